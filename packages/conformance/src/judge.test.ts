import { Table } from "@pipeport/table";
import { expect, test } from "vitest";
import { describeMismatch, judge } from "./judge.js";

const rows = Table.fromRows([{ x: 1 }, { x: 2 }, { x: 3 }], "x double");

function verdictOn(given: number[], wanted: number[], tolerance?: number) {
  const scores = Table.fromRows(
    given.map((y) => ({ y })),
    "y double",
  );
  const scorer = {
    inputs: rows.schema,
    outputs: scores.schema,
    score: async () => scores,
    trace: async () => ({}),
  };
  const expected = wanted.map((y) => ({ y }));
  return judge(scorer, { rows, expected, columns: ["y"], tolerance, isFile: false });
}

test("equal answers agree on every row", async () => {
  expect(await verdictOn([1, 2, 3], [1, 2, 3])).toMatchObject({ agrees: true, rows: 3 });
});

test("the default tolerance is 1e-9", async () => {
  expect((await verdictOn([1 + 5e-10, 2, 3], [1, 2, 3])).agrees).toBe(true);
  expect((await verdictOn([1 + 2e-9, 2, 3], [1, 2, 3])).agrees).toBe(false);
});

test("the first row that differs is shown, with the tolerance that every row would pass", async () => {
  const verdict = await verdictOn([1, 2.5, 6], [1, 2, 3]);
  expect(verdict).toMatchObject({
    rowsThatDiffer: 2,
    mismatch: { row: 2, input: { x: 2 }, expected: 2, actual: 2.5, passingTolerance: 1 },
  });
  expect(describeMismatch(verdict)).toContain('row 2, column "y": expected 2, got 2.5');
  expect((await verdictOn([1, 2.5, 6], [1, 2, 3], 1)).agrees).toBe(true);
});

test("too few expected answers are an error, and no pass", async () => {
  await expect(verdictOn([1, 2, 3], [1, 2])).rejects.toThrow("2 expected answers for 3 rows");
});
