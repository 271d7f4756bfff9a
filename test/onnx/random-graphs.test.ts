import { loadOnnxRuntime } from "@pipeport/onnx-scorer";
import { runPasses } from "@pipeport/onnx-tools";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkSteps, recordBaseline } from "../../packages/convert/src/optimize/check.js";
import { modelOf, relu, slice, type TestGraph, turn } from "../support/onnx-graph.js";

const runtime = await loadOnnxRuntime();

/** Each takes a tensor of rank 3 and a source of small numbers, and gives a tensor of rank 3. */
const MOVES: ((g: TestGraph, value: string, n: (below: number) => number) => string)[] = [
  (g, value) => relu(g, value),
  (g, value) => g.op("Neg", [value]),
  (g, value) => g.op("Identity", [value]),
  (g, value, n) =>
    turn(
      g,
      value,
      ...[
        [0, 2, 1],
        [1, 0, 2],
        [1, 2, 0],
        [2, 0, 1],
      ][n(4)],
    ),
  (g, value, n) =>
    slice(g, value, n(7) - 3, [-9, -1, 2, 3, 2 ** 40][n(5)], n(6) - 3, [1, 1, 2, -1][n(4)]),
  (g, value, n) =>
    g.op("Reshape", [
      value,
      g.ints(
        ...[
          [0, -1, 1],
          [-1, 1, 1],
          [1, 0, -1],
        ][n(3)],
      ),
    ]),
  (g, value, n) => g.op("Unsqueeze", [g.op("Flatten", [value], { axis: n(4) }), g.ints(n(3))]),
  (g, value, n) => g.op("Concat", [value, g.op("Neg", [value])], { axis: n(6) - 3 }),
  (g, value, n) => g.op("Gather", [value, g.ints(0, -1)], { axis: n(3) }),
  (g, value, n) =>
    g.op(["Add", "Mul", "Sub"][n(3)], [
      value,
      g.constant("float", [n(3)], [[], [1], [1, 1]][n(3)]),
    ]),
  (g, value, n) => g.op(["ReduceSum", "Tile"][n(2)], [value, g.ints(1, 2, 1)]),
  (g, value, n) => g.op("Pad", [value, g.ints(n(2), 0, n(2), 0, n(2), 0)]),
  (g, value, n) => g.cast(g.cast(value, (["double", "int32", "float16"] as const)[n(3)]), "float"),
  (g, value, n) =>
    g.op("Reshape", [
      value,
      g.op("Gather", [
        g.op("Shape", [value]),
        g.ints(
          ...[
            [0, 2, 1],
            [2, 1, 0],
          ][n(2)],
        ),
      ]),
    ]),
  (g, value, n) => g.op("Expand", [value, g.ints(1, 1 + n(2), 1)]),
];

test("random chains of operators keep their answers", async () => {
  const move = fc.tuple(
    fc.nat(MOVES.length - 1),
    fc.array(fc.nat(419), { minLength: 4, maxLength: 4 }),
  );
  const chain = fc.array(move, { minLength: 2, maxLength: 7 });
  const holds = fc.asyncProperty(
    chain,
    fc.nat(2),
    fc.nat(7),
    fc.boolean(),
    async (moves, source, tapped, exact) => {
      const model = modelOf([source === 0 ? "x: float[N, M, 3]" : "x: float[N, 2, 3]"], (g) => {
        const values = [source === 2 ? g.weights(2, 2, 3) : "x"];
        for (const [kind, [...numbers]] of moves)
          values.push(MOVES[kind](g, values.at(-1), (below) => numbers.pop() % below));
        return [...new Set([values.at(-1), values[tapped + 1] ?? values.at(-1)])];
      });
      const baseline = await recordBaseline(runtime, model);
      fc.pre(baseline.trials.length > 0);
      const { steps } = runPasses(model, { exact, maxGrowth: 1e6 });
      expect(await checkSteps(runtime, model, steps, baseline, 0)).toBe(0);
    },
  );
  await fc.assert(holds, {
    seed: Number(process.env.FUZZ_SEED ?? 1),
    numRuns: Number(process.env.FUZZ_RUNS ?? 200),
  });
});
