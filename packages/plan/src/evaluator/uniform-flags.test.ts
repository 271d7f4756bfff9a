import fc from "fast-check";
import { expect, test } from "vitest";
import { slotwise } from "./slotwise.js";
import { numbers, shared, sharedFlag } from "./values.js";

const RULES = [
  [{ kind: "test", test: "nan" }, (a) => Number.isNaN(a)],
  [{ kind: "compare", operator: "equal" }, (a, b) => a === b],
  [{ kind: "compare", operator: "less" }, (a, b) => a < b],
  [{ kind: "compare", operator: "lessOrEqual" }, (a, b) => a <= b],
];

test.each(RULES)("%o gives each row its own flag, shared or not", (node, rule) => {
  const number = fc.constantFrom(0, -0, 1, 2, Infinity, -Infinity, Number.NaN);
  let timesShared = 0;
  const property = fc.property(fc.array(fc.tuple(number, number), { minLength: 1 }), (rows) => {
    const inputs = [0, 1].map((at) => numbers(Float64Array.from(rows, (row) => row[at])));
    const { values } = slotwise(node, inputs, rows.length);
    expect([...values]).toEqual(rows.map((row) => +rule(...row)));
    timesShared += +(sharedFlag(values) !== undefined);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
  expect(timesShared).toBeGreaterThan(0);
});

test.each([
  ["not", [true], 0],
  ["not", [false], 1],
  ["and", [true, true], 1],
  ["and", [true, false], 0],
  ["or", [false, false], 0],
  ["or", [false, true], 1],
])("%s of the shared flags %j is %d", (operator, flags, expected) => {
  const inputs = flags.map((flag) => numbers(shared(flag, 2)));
  const { values } = slotwise({ kind: "logic", operator }, inputs, 2);
  expect([...values]).toEqual([expected, expected]);
});

test.each([
  [{ kind: "logic", operator: "and" }, true, [0, 1]],
  [{ kind: "logic", operator: "and" }, false, [0, 0]],
  [{ kind: "logic", operator: "or" }, true, [1, 1]],
  [{ kind: "logic", operator: "or" }, false, [0, 1]],
  [{ kind: "choose" }, true, [0, 1]],
  [{ kind: "choose" }, false, [7, 8]],
  [{ kind: "choose", width: 2 }, false, [7, 7, 8, 8]],
])("%o of a shared %s and others is %j", (node, flag, expected) => {
  const others =
    node.kind === "choose"
      ? [
          [0, 1],
          [7, 8],
        ]
      : [[0, 1]];
  const inputs = [shared(flag, 2), ...others.map((own) => Float64Array.from(own))];
  const { values } = slotwise(
    node,
    inputs.map((own) => numbers(own)),
    2,
  );
  expect([...values]).toEqual(expected);
});
