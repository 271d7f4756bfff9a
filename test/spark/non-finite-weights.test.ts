import { PCAModel } from "pipeport";
import { expect, test } from "vitest";
import { answersIn } from "../support/forms.js";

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
