import { expect, test } from "vitest";
import { types } from "../../schema.js";
import { layoutOf } from "./layout.js";

test.each([
  [["1.234", "12", "1.5", "2.5"], "."],
  [["1.234", "12", "1,5"], ","],
  [["1.234", "12"], undefined],
  [["1.5", "2.5", "3", "1,5"], undefined],
  [["1.5", "2.5", "1.234.567"], undefined],
])("the numbers %j show the decimal mark %s", (numbers, mark) => {
  const head = Buffer.from(`name;x\n${numbers.map((number) => `a;${number}\n`).join("")}`);
  const text = { source: "rows.csv", head, isAllHead: true };
  expect(layoutOf(text, [{ name: "x", type: types.double }], {}).notation.decimal).toBe(mark);
});
