import { loadOnnxRuntime } from "@pipeport/onnx-scorer";
import { runPasses, sizeOf, tensor } from "@pipeport/onnx-tools";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkSteps, recordBaseline } from "../../packages/convert/src/optimize/check.js";
import { float, floats, modelOf, type TestGraph, turn } from "../support/onnx-graph.js";

/* Random graphs around each rewrite, with the shapes, offsets and attributes that are rarely met. */

const runtime = await loadOnnxRuntime();

type Pick = <Choice>(...choices: Choice[]) => Choice;

interface Family {
  readonly input: string;
  /** The sizes that its symbols may have. */
  readonly dims: number[][];
  write(g: TestGraph, pick: Pick, offset: number): string | string[];
}

const OFFSETS = [0, 3, 5e4, 1.7e9];
const one = (g: TestGraph, pick: Pick, value: number) =>
  g.constant("float", [value], pick([], [1]));
const shapeOf = (g: TestGraph, value: string) => g.op("Shape", [value]);

/** Takes an offset away and scales, in either order. */
function standardized(g: TestGraph, pick: Pick, value: string, offset: number) {
  const by = pick(1000, 3, 1e-3);
  return pick(
    () => g.op("Div", [g.op("Sub", [value, one(g, pick, offset)]), one(g, pick, by)]),
    () => g.op("Sub", [g.op("Div", [value, one(g, pick, by)]), one(g, pick, offset / by)]),
    () => g.op("Mul", [value, one(g, pick, by)]),
  )();
}

const FAMILIES: Record<string, Family> = {
  "bounds between transposes": {
    input: "x: float[N, 2, 3]",
    dims: [[2, 2, 3]],
    write(g, pick) {
      const bounds = [pick("", one(g, pick, 0)), one(g, pick, 1)];
      return turn(
        g,
        g.op("Clip", [turn(g, "x", 0, 2, 1), ...bounds]),
        ...pick([0, 2, 1], [1, 0, 2]),
      );
    },
  },
  "a product and an offset": {
    input: "x: float[N, 2]",
    dims: [[3, 2]],
    write(g, pick, offset) {
      const weights = g.constant("float", [1, 0], [2, 1]);
      const bias = g.constant("float", [pick(1, Infinity, Number.NaN, -offset)]);
      const product = pick(
        () => g.op("MatMul", ["x", weights]),
        () => g.op("Gemm", ["x", weights, bias], { beta: float(pick(0, 1, 0.5)) }),
      )();
      return standardized(g, pick, product, offset);
    },
  },
  "a convolution and an offset": {
    input: "x: float[N, 1, 4]",
    dims: [[2, 1, 4]],
    write: (g, pick, offset) =>
      standardized(g, pick, g.op("Conv", ["x", g.constant("float", [1], [1, 1, 1])]), offset),
  },
  "the size after a window": {
    input: "x: float[1, 1, 8]",
    dims: [[1, 1, 8]],
    write(g, pick) {
      const pooled = g.op(pick("MaxPool", "AveragePool", "LpPool"), ["x"], {
        kernel_shape: [pick(1, 2, 3)],
        dilations: [pick(1, 2)],
        strides: [pick(1, 2, 3)],
        ceil_mode: pick(0, 1),
        ...pick(
          { auto_pad: "SAME_UPPER" },
          { auto_pad: "SAME_LOWER" },
          { auto_pad: "VALID" },
          { pads: [1, 0] },
        ),
      });
      return shapeOf(g, pooled);
    },
  },
  "a scaler and a linear model": {
    input: "x: float[N, 2]",
    dims: [[2, 2]],
    write(g, pick) {
      const scaling = pick(
        { offset: floats(1), scale: floats(2) },
        { offset: floats(1, -1), scale: floats(2, 3) },
      );
      return g.op("ai.onnx.ml.LinearRegressor", [g.op("ai.onnx.ml.Scaler", ["x"], scaling)], {
        targets: pick(1, 2),
        coefficients: floats(1, 2, 3, 4),
        intercepts: pick(floats(1), floats(1, 2), floats(1, 2, 3, 4)),
      });
    },
  },
  "a computed size that may be 0": {
    input: "x: float[A, B]",
    dims: [
      [2, 3],
      [2, 0],
      [0, 3],
    ],
    write(g, pick) {
      const size = () => g.op("Gather", [shapeOf(g, "x"), g.ints(pick(0, 1))]);
      const target = pick(
        [size(), g.ints(-1)],
        [g.ints(-1), size()],
        [size(), size()],
        [size(), g.ints(1, -1)],
      );
      const reshaped = g.op("Reshape", ["x", g.op("Concat", target, { axis: 0 })]);
      const picked = g.op("Gather", [shapeOf(g, reshaped), g.ints(pick(0, 1))]);
      return [reshaped, g.op("Equal", [picked, size()]), g.op("Expand", [g.weights(1), picked])];
    },
  },
  "the sign of a zero": {
    input: "x: float[N, 1]",
    dims: [[3, 1]],
    write(g, pick) {
      const zeros = pick(g.op("Neg", ["x"]), g.constant("float", [-0]));
      const kept = pick(
        () => g.op("Where", [g.constant("bool", [1]), zeros, one(g, pick, 5)]),
        () => g.op("Where", [g.constant("bool", [0]), one(g, pick, 5), zeros]),
        () => g.op(pick("Add", "Sub"), [zeros, one(g, pick, pick(0, -0))]),
        () => g.op("ReduceSum", [zeros, g.ints(-1)]),
      )();
      const later = pick(kept, g.op("Mul", [kept, one(g, pick, 2)]));
      return pick(g.op("Reciprocal", [later]), g.op("Div", [one(g, pick, 1), later]));
    },
  },
};

test.each(Object.entries(FAMILIES))("%s keeps its answers", async (_, { input, dims, write }) => {
  const numbers = fc.noShrink(fc.infiniteStream(fc.noBias(fc.nat(419))));
  const holds = fc.asyncProperty(numbers, async (stream) => {
    const pick: Pick = (...choices) => choices[stream.next().value % choices.length];
    const offset = pick(...OFFSETS);
    const model = modelOf([input], (g) => write(g, pick, offset), 19);
    const { steps } = runPasses(model);
    let runs = 0;
    for (const sizes of dims) {
      const items = Array.from(
        { length: sizeOf(sizes) },
        (_, at) => offset * (1 + at * 2e-7) + at / 2,
      );
      const feed = new Map([["x", tensor("float", items, sizes)]]);
      // A graph that the runtime refuses has no answers to keep.
      const baseline = await recordBaseline(runtime, model, [feed]).catch(() => undefined);
      if (!baseline) continue;
      expect(await checkSteps(runtime, model, steps, baseline, 1e-5)).toBeLessThanOrEqual(1e-5);
      runs++;
    }
    fc.pre(runs > 0);
  });
  await fc.assert(holds, {
    seed: Number(process.env.FUZZ_SEED ?? 1),
    numRuns: Number(process.env.FUZZ_RUNS ?? 50),
  });
});
