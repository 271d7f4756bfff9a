import { basename } from "node:path";
import { findCases, readCase, verify } from "@pipeport/conformance";
import { scalarsOf, Table } from "@pipeport/table";
import { expect, test } from "vitest";
import { VectorAssembler } from "../../packages/engines/spark/src/stages/feature/vector-assembler.js";
import { fixture } from "../support/pipeport.js";

const REFUSED_WHOLE: Record<string, string> = {
  "sql-collated-column": "has the collation",
  "sql-variable-in-literal": "a setting of its session",
};

/** Every refusal of a file that is expected, with words of its cause. Any other is a failure. */
const REFUSALS: [RegExp, RegExp, string][] = [
  [/^hasher-/, /pmml/, "no hash function"],
  [/^(fp-growth|tokenizer-final|vocabulary|sql-split$)/, /pmml/, "no arrays"],
  [/^indexer-keep-interaction/, /pmml|onnx/, "where it is sparse"],
  [/^fp-growth/, /onnx/, "beyond 2^53"],
  [/^sql-regexp-repeated/, /onnx/, "a group that repeats"],
  [/^sql-(array|lambdas|string-arrays)/, /pmml/, "no arrays"],
  [/^sql-text-shape/, /pmml/, "no loops"],
  [/^sql-array-building/, /onnx/, "may hold a null"],
  [/^sql-split$/, /onnx/, "no null array"],
  [/^sql-(hashing|json|structs|text-pairs|try)/, /pmml|onnx/, "row by row"],
];

const cases = ["spark-faults", "spark-wanted"].flatMap((folder) => findCases(fixture(folder)));

test.each(cases.map((path) => [basename(path), path]))(
  "%s gives Spark's answers, or a refusal",
  async (name, path) => {
    if (name in REFUSED_WHOLE)
      return expect(verify(...readCase(path))).rejects.toThrow(REFUSED_WHOLE[name]);
    const expected = ["pipeline", "pmml", "onnx"].map((subject) => {
      const cause = REFUSALS.find(
        ([names, formats]) => formats.test(subject) && names.test(name),
      )?.[2];
      return cause
        ? { subject, refusal: expect.stringContaining(cause) }
        : { subject, verdict: { agrees: true } };
    });
    expect((await verify(...readCase(path))).checks).toMatchObject(expected);
  },
);

test("VectorAssembler keeps a null vector as NaN, among sparse rows too", () => {
  const assembler = new VectorAssembler()
    .setInputCols(["v"])
    .setOutputCol("y")
    .setHandleInvalid("keep");
  const rows = Table.fromRows(
    [{ v: { size: 2, indices: [1], values: [3] } }, { v: null }],
    "v vector(2)",
  );
  expect(
    assembler
      .transform(rows)
      .toRows()
      .map(({ y }) => scalarsOf(y)),
  ).toEqual([
    [0, 3],
    [NaN, NaN],
  ]);
});
