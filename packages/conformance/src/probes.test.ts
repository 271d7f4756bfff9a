import { columnOf, inputColumn, nextDouble, ops } from "@pipeport/plan";
import { types } from "@pipeport/table";
import { expect, test } from "vitest";
import { probeRows } from "./probes.js";

const inputs = [
  { name: "x", type: types.double },
  { name: "colour", type: types.string },
];
const [x, colour] = inputs.map((field) => inputColumn(field).value);
const y = ops.add(ops.bucket(ops.multiply(x, 2), [7]), ops.indexOf(colour, ["red", "blue"], 2));
const outputs = [{ name: "y", ...columnOf(y) }];
const plan = { inputs, outputs, columns: outputs, guards: [], origins: new Map(), targets: [] };
const valuesOf = (name: string) =>
  probeRows(plan)
    .toRows()
    .map((row) => row[name]);

test("a threshold is traced back to the input, and tried on both sides", () => {
  const around = [nextDouble(3.5, -1), 3.5, nextDouble(3.5, 1), null];
  expect(valuesOf("x")).toEqual(expect.arrayContaining(around));
});

test("each category is tried, and so are an unseen one and null", () => {
  const tried = ["red", "blue", expect.stringContaining("unseen"), null];
  expect(valuesOf("colour")).toEqual(expect.arrayContaining(tried));
});

test("the same plan gives the same rows", () => {
  expect(probeRows(plan).toRows()).toEqual(probeRows(plan).toRows());
});
