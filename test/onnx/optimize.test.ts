import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { allNodes, saveModel, writeModel } from "@pipeport/onnx-tools";
import { optimizeOnnx, validate } from "pipeport";
import { describe, expect, test } from "vitest";
import { loadModel } from "../../packages/onnx-tools/src/weights.js";
import { modelOf, onnx, port, saved } from "../support/onnx-graph.js";
import { fixture, pipeport, scratch, succeed } from "../support/pipeport.js";

const operators = (path: string) => allNodes(loadModel(path).graph).map(({ opType }) => opType);

async function optimized(name: string, options = {}) {
  const path = scratch()("out.onnx");
  const report = await optimizeOnnx(onnx(name), path, options);
  return { path, report, model: loadModel(path) };
}

describe("optimize", () => {
  test("keeps each exporter's answers and interface, in fewer nodes", async () => {
    let nodes = 0;
    for (const name of readdirSync(fixture("onnx"))) {
      const { path, report, model } = await optimized(name, {
        feeds: fixture("onnx", name, "feeds.json"),
      });
      const { graph, metadata } = loadModel(onnx(name));
      expect(report.check?.runs, name).toBe(2);
      expect(report.after.bytes, name).toBeLessThanOrEqual(report.before.bytes);
      expect((await validate(path)).faults, name).toEqual([]);
      expect([model.graph.inputs, model.graph.outputs, model.metadata], name).toEqual([
        graph.inputs,
        graph.outputs,
        metadata,
      ]);
      nodes += report.after.nodes;
    }
    expect(nodes).toBeLessThanOrEqual(349);
  });

  test("prints a table, and writes the same bytes each time", () => {
    const at = scratch();
    const [printed] = ["a.onnx", "b.onnx"].map((name) =>
      succeed("optimize", onnx("torch-resnet-unfolded"), "-o", at(name)),
    );
    expect(printed).toMatch(
      /BatchNormalization +4 +0\n.*nodes +48 +11\n.*3 runs on seeded inputs/s,
    );
    expect(readFileSync(at("a.onnx"))).toEqual(readFileSync(at("b.onnx")));
  });

  test("on a difference it names the pass, writes nothing and exits 1", () => {
    const output = scratch()("out.onnx");
    const words = ["optimize", onnx("torch-resnet-unfolded"), "-o", output, "--tolerance", "0"];
    expect(pipeport(...words)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("After the pass fuse-conv"),
    });
    expect(existsSync(output)).toBe(false);
    succeed(...words, "--skip", "fuse-conv");
  });

  test("a constant Concat is folded for both of its readers", async () => {
    const { model } = await optimized("trap-shared-constant-concat");
    expect(
      model.graph.nodes.filter(({ opType }) => opType === "Reshape").map(({ inputs }) => inputs[1]),
    ).toEqual(["shape", "shape"]);
    expect([...model.graph.initializers.get("shape").data]).toEqual([-1n, 3n, 4n]);
  });

  test("a branch is rewired, and what only it reads is kept", async () => {
    const { model } = await optimized("trap-if-outer-identity");
    expect(allNodes(model.graph).find(({ opType }) => opType === "Add").inputs).toEqual([
      "positive",
      "only_read_inside",
    ]);
  });

  test("a huge Tile stays, and a small one is folded if there is room", async () => {
    expect(operators((await optimized("trap-huge-tile", { check: false })).path)).toEqual([
      "Tile",
      "GatherND",
    ]);
    const tiling = (size: number) =>
      saved(
        modelOf(["x: float[1]"], (g) =>
          g.op("Add", ["x", g.op("Tile", [g.weights(1, 1), g.ints(size, size)])]),
        ),
      );
    const output = scratch()("out.onnx");
    // No machine could allocate the second, so it is judged beforehand.
    for (const [size, left] of [
      [100, ["Add"]],
      [1e7, ["Tile", "Add"]],
    ] as const) {
      succeed("optimize", tiling(size), "-o", output, "--no-check", "--max-growth", "1e5");
      expect(operators(output)).toEqual(left);
    }
  });

  test("weights stay outside, and go there where the file would be too large", async () => {
    const { path, report, model } = await optimized("trap-external-data");
    expect(report.after.weights).toEqual({ path: `${path}.data`, cause: "asked" });
    expect(statSync(path).size).toBeLessThan(1000);
    const at = scratch();
    expect(saveModel(model, at("one.onnx")).weights).toBeUndefined();
    expect(saveModel(model, at("two.onnx"), { mostBytes: 5000 }).weights?.cause).toBe("size");
    expect(writeModel(loadModel(at("two.onnx")))).toEqual(readFileSync(at("one.onnx")));
    expect(() => saveModel(model, at("none.onnx"), { mostBytes: 100 })).toThrow(
      "a file can hold 100",
    );
    expect(readdirSync(at()).sort()).toEqual(["one.onnx", "two.onnx", "two.onnx.data"]);
  });

  test("inlines functions with their attributes, and keeps the metadata of nodes", async () => {
    const { model } = await optimized("trap-local-functions");
    expect(model.functions).toEqual([]);
    expect(model.graph.nodes.map(({ attributes }) => attributes.alpha?.value)).toEqual([
      Math.fround(0.1),
      Math.fround(0.7),
      0.5,
      undefined,
    ]);
    const text = readFileSync((await optimized("trap-node-metadata")).path, "latin1");
    expect(text).toContain("gelu_3");
    expect(text.split("should survive a rewrite")).toHaveLength(4);
  });

  test("--strip-zipmap gives a tensor, and says which class each column is", async () => {
    const { path, report, model } = await optimized("skl2onnx-columns-zipmap", {
      stripZipMap: true,
    });
    expect(operators(path)).not.toContain("ZipMap");
    expect(report.labels).toEqual({ [model.graph.outputs[1].name]: ["no", "yes"] });
    expect(await validate(path)).toEqual({ faults: [], warnings: [] });
  });

  test("--input-shape reaches the outputs, and lets shapes fold", () => {
    const [path, output] = [onnx("torch-transformer"), scratch()("out.onnx")];
    succeed(
      "optimize",
      path,
      "-o",
      output,
      "--input-shape",
      `${loadModel(path).graph.inputs[0].name}=2,7`,
    );
    expect(loadModel(output).graph.outputs[0].type).toMatchObject({ shape: [2, 7, 16] });
    expect(operators(output)).not.toContain("Shape");
  });

  test("--select cuts to typed values, and drops the inputs that they do not need", () => {
    const output = scratch()("out.onnx");
    succeed("optimize", onnx("trap-if-outer-identity"), "-o", output, "--select", "alias");
    expect(loadModel(output).graph).toMatchObject({
      inputs: [port("x: float[N, 3]")],
      outputs: [port("alias: float[N, 3]")],
      nodes: [{ opType: "Relu" }],
    });
  });

  test("--select takes from a run the type that no rule gives", async () => {
    const { outputs } = allNodes(loadModel(onnx("skl2onnx-text")).graph).find(
      ({ opType }) => opType === "Tokenizer",
    );
    const { path, model } = await optimized("skl2onnx-text", { select: outputs });
    expect(model.graph.outputs[0].type).toMatchObject({
      element: "string",
      shape: [undefined, undefined],
    });
    expect((await validate(path)).faults).toEqual([]);
  });

  test("says so where the original cannot run", () => {
    const { status, stdout, stderr } = pipeport(
      "optimize",
      fixture("onnx-invalid/custom-op-without-body.onnx"),
      "-o",
      scratch()("out.onnx"),
    );
    expect([status, stdout.trim().endsWith("Not checked.")]).toEqual([0, true]);
    expect(stderr).toMatch(/NOT checked.*Mystery/);
  });

  test("checks an output of a type that Node cannot be given", async () => {
    const path = saved(
      modelOf(["x: float[N]"], (g) => g.op("Identity", [g.cast("x", "bfloat16")])),
    );
    expect((await optimizeOnnx(path, `${path}.out`)).check?.runs).toBe(3);
  });
});

describe("bad input", () => {
  function expectRefusal(path: string, message: string | RegExp, ...more: string[]) {
    const output = scratch()("out.onnx");
    expect(pipeport("optimize", path, "-o", output, ...more)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
    expect(existsSync(output)).toBe(false);
  }

  test("a file that is cut off, foreign, or damaged", () => {
    expectRefusal(fixture("onnx-invalid/truncated-file.onnx"), "is cut off");
    expectRefusal(fixture("onnx-invalid/verdicts.json"), "not an ONNX model");
    expectRefusal(fixture("onnx-invalid/tensor-data-too-short.onnx"), '"w" has 4 bytes');
    expectRefusal(fixture("onnx-invalid/undefined-input.onnx"), '"ghost", which nothing defines');
  });

  test("a cycle", async () => {
    const path = saved(modelOf(["x: float[N]"], (g) => g.op("Neg", [g.op("Add", ["x", "Neg"])])));
    expectRefusal(path, /has a cycle: the Add node .* reads from the Neg node/);
    expect((await validate(path)).faults).toContainEqual(expect.stringContaining("has a cycle"));
  });

  test("external data that is outside, cut off, a link, or missing", () => {
    expectRefusal(
      fixture("onnx-invalid/external-data-outside-folder.onnx"),
      "outside the model's folder",
    );
    const at = scratch();
    cpSync(fixture("onnx/trap-external-data"), at(), { recursive: true });
    truncateSync(at("weights.bin"), 100);
    expectRefusal(at("model.onnx"), '"weights.bin", which is cut off');
    rmSync(at("weights.bin"));
    expectRefusal(at("model.onnx"), '"weights.bin", which is missing');
    expect(pipeport("inspect", at("model.onnx")).status).toBe(2);
    symlinkSync(fixture("onnx/trap-external-data/weights.bin"), at("weights.bin"));
    expectRefusal(at("model.onnx"), "is a symbolic link");
  });

  test("flags and feeds that do not fit", () => {
    const [path, feeds] = [onnx("trap-node-metadata"), scratch()("feeds.json")];
    expectRefusal(path, 'Did you mean "biased"', "--select", "biassed");
    expectRefusal(path, 'Did you mean "fuse-gemm"', "--skip", "fuse-gem");
    expectRefusal(path, "cannot multiply", "--input-shape", "x=1,5");
    expectRefusal(path, "--max-growth takes a number", "--max-growth", "lots");
    writeFileSync(feeds, '{"x": [[1, 2, "three", 4]]}');
    expectRefusal(path, '"three", which is no float', "--feeds", feeds);
    writeFileSync(feeds, '{"x": [[1, 2]]}');
    expectRefusal(path, "cannot run the model on the given feeds", "--feeds", feeds);
  });
});
