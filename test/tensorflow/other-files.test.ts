import { mkdirSync, writeFileSync } from "node:fs";
import { maskedCrc32c } from "@pipeport/files";
import AdmZip from "adm-zip";
import { compose, openScorer, PipelineModel, scoreRows, Table, VectorAssembler } from "pipeport";
import { describe, expect, test } from "vitest";
import { readSortedTable } from "../../packages/engines/tensorflow/src/format/sorted-table.js";
import { parsePattern } from "../../packages/engines/tensorflow/src/text/pattern.js";
import { modelOf, saved } from "../support/onnx-graph.js";
import { expectAnswers, fixture, readJsonLines, scratch, succeed } from "../support/pipeport.js";

const own = (name: string) => fixture("tensorflow", "keras-frozen", name);
const rows = readJsonLines(own("input.jsonl"));
const answers = readJsonLines(own("expected.jsonl")).map(({ output_0 }) => output_0);
const firstColumn = (table: Table) => table.toRows().map((row) => Object.values(row)[0]);

test("a frozen graph is inspected, scored and converted", async () => {
  const file = scratch()("model.onnx");
  expect(succeed("inspect", own("frozen.pb"))).toContain("float32[?, 4]");
  succeed("convert", own("frozen.pb"), "-o", file);
  for (const path of [own("frozen.pb"), file]) {
    const scorer = await openScorer(path);
    expect(scorer.outputs.map(({ name }) => name)).toEqual(["Identity"]);
    expectAnswers(firstColumn(await scorer.score(Table.fromRows(rows))), answers, 1e-5);
  }
  await expect(openScorer(own("frozen.pb"), { select: ["Identty"] })).rejects.toThrow('"Identity"');
});

test.each(["columns-hashed", "keras-string-lookups", "keras-text-vectorization"])(
  "%s is scored in batches, though it finds its longest row",
  async (name) => {
    const at = (file: string) => fixture("tensorflow", name, file);
    const warnings: string[] = [];
    const options = { warn: (text: string) => warnings.push(text) };
    await scoreRows(
      await openScorer(at("model.zip")),
      at("input.jsonl"),
      scratch()("out.jsonl"),
      options,
    );
    expect(warnings).toEqual([]);
  },
);

describe("compose", () => {
  const names = ["a", "b", "c", "d"];
  const pipeline = PipelineModel.create([
    new VectorAssembler().setInputCols(names).setOutputCol("v"),
  ]);
  const columns = Table.fromRows(
    rows.map(({ x }) => Object.fromEntries(names.map((name, at) => [name, x[at]]))),
  );

  test.each(["model.zip", "frozen.pb"])("takes TensorFlow's %s", async (name) => {
    const file = scratch()("model.onnx");
    await compose(pipeline, own(name), file);
    expectAnswers(firstColumn(await (await openScorer(file)).score(columns)), answers, 1e-5);
  });

  test("gives each row alone to a network that works across a batch", async () => {
    const file = scratch()("model.onnx");
    const network = modelOf(["x: float[N, 4]"], (g) =>
      g.op("Sub", ["x", g.op("ReduceMean", ["x"], { axes: [0] })]),
    );
    await compose(pipeline, saved(network), file);
    const scorer = await openScorer(file, { miniBatcher: { kind: "fixed", batchSize: 5 } });
    expect(firstColumn(await scorer.score(columns))).toEqual(rows.map(() => [0, 0, 0, 0]));
  });

  test("refuses the argmax of one score without a threshold", async () => {
    const file = scratch()("model.onnx");
    const network = modelOf(["x: float[N, 4]"], (g) =>
      g.op("Gather", ["x", g.ints(0)], { axis: 1 }),
    );
    const options = { argMaxDict: { Gather: "class" }, select: ["class"] };
    await expect(compose(pipeline, saved(network), file, options)).rejects.toThrow("--threshold");
    await compose(pipeline, saved(network), file, { ...options, threshold: 0.1 });
    expect(firstColumn(await (await openScorer(file)).score(columns))).toEqual(
      rows.map(({ x }) => Number(x[0] > 0.1)),
    );
  });
});

test("a Keras file is named as such, with the line that exports it", async () => {
  const at = scratch();
  const zip = new AdmZip();
  mkdirSync(at("unzipped"));
  for (const name of ["metadata.json", "config.json", "model.weights.h5"]) {
    zip.addFile(name, Buffer.from("{}"));
    writeFileSync(at("unzipped", name), "{}");
  }
  writeFileSync(at("m.keras"), zip.toBuffer());
  writeFileSync(at("m.h5"), Buffer.from("\x89HDF\r\n\x1a\n", "latin1"));
  for (const name of ["m.keras", "m.h5", "unzipped"]) {
    await expect(openScorer(at(name))).rejects.toThrow(/is a Keras model.*model\.export\(/s);
  }
});

test("an index may have blocks that are packed with Snappy", () => {
  const sealed = (bytes: number[], type: number) => {
    const block = Buffer.from([...bytes, type, 0, 0, 0, 0]);
    block.writeUInt32LE(maskedCrc32c(block.subarray(0, -4)), block.length - 4);
    return block;
  };
  const end = [0, 0, 0, 0, 1, 0, 0, 0];
  // The key "k" and nine times "v": five plain bytes, a copy of eight from one back, eight plain.
  const packed = [21, 4 << 2, 0, 1, 9, 0x6b, 0x76, (7 << 2) | 2, 1, 0, 7 << 2, ...end];
  const index = [0, 1, 2, 0x6c, 0, packed.length, ...end];
  const footer = Buffer.alloc(48);
  const handle = [packed.length + 5, index.length];
  footer.set([...handle, ...handle]);
  footer.writeBigUInt64LE(0xdb4775248b80fb57n, 40);
  const table = (type: number) =>
    readSortedTable(Buffer.concat([sealed(packed, type), sealed(index, 0), footer]));
  expect(String(table(1).get("k"))).toBe("v".repeat(9));
  expect(() => table(2)).toThrow("cannot be unpacked");
});

test.each([
  "a|b",
  "a*",
  "^a",
  "aa",
  "aba",
  "ab+",
  String.raw`\bx`,
  String.raw`\pL`,
  "(?i)a",
  "(a)(b)",
])("the pattern %s is refused, and not converted as another", (source) =>
  expect(() => parsePattern(source)).toThrow("has the pattern"),
);
