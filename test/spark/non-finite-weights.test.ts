import { HashingTF, PCAModel, Tokenizer } from "pipeport";
import { expect, test } from "vitest";
import { answersIn, pipelineOf } from "../support/forms.js";

const pc = { rows: [Float64Array.of(Number.NaN), Float64Array.of(2)] };
const model = new PCAModel({ pc }).setInputCol("v").setOutputCol("y");
const schema = "v vector(2)";
const sparse = (indices, values) => ({ v: { size: 2, indices, values } });

test("a weight of NaN meets the slots that a vector stores, and no others", async () => {
  const rows = [sparse([], []), sparse([1], [3]), sparse([0], [1]), { v: [0, 3] }];
  const answers = await answersIn("pipeline", model, { schema }, rows);
  expect(answers.map(({ y }) => y[0])).toEqual([0, 6, Number.NaN, Number.NaN]);
});

test.each([
  ["sparse", 6],
  ["dense", Number.NaN],
])("so it does in an ONNX file for %s vectors", async (inputVectors, expected) => {
  const [{ y }] = await answersIn("onnx", model, { schema, inputVectors }, [{ v: [0, 3] }]);
  expect(y).toEqual([expected]);
});

test("infinite weights of both signs give each infinity, and NaN together", async () => {
  const rows = [Infinity, -Infinity].map((weight) => Float64Array.of(weight));
  const ends = new PCAModel({ pc: { rows } }).setInputCol("v").setOutputCol("y");
  const given = [
    sparse([0], [2]),
    sparse([0], [-2]),
    sparse([1], [Infinity]),
    { v: [1, -1] },
    { v: [1, 1] },
  ];
  const answers = await answersIn("pipeline", ends, { schema }, given);
  expect(answers.map(({ y }) => y[0])).toEqual([
    Infinity,
    -Infinity,
    -Infinity,
    Infinity,
    Number.NaN,
  ]);
});

test("a wide sparse vector is not filled in to meet them", async () => {
  const pc = { rows: Array.from({ length: 1 << 18 }, () => Float64Array.of(-Infinity)) };
  const words = pipelineOf(
    new Tokenizer().setInputCol("s").setOutputCol("w"),
    new HashingTF().setInputCol("w").setOutputCol("v"),
    new PCAModel({ pc }).setInputCol("v").setOutputCol("y"),
  );
  // Dense, these would be more than an array can hold.
  const rows = Array.from({ length: 40_000 }, () => ({ s: "a b" }));
  const answers = await answersIn("pipeline", words, { schema: "s string" }, rows);
  expect(answers.at(-1)).toEqual({ y: [-Infinity] });
});
