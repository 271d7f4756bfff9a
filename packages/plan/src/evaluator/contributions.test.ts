import fc from "fast-check";
import { expect, test } from "vitest";
import { expectedValue } from "../nodes/branches.js";
import { upTo } from "../nodes/facts.js";
import { addend, goesLeft, isLeaf, leavesOf } from "../nodes/tree.js";
import * as ops from "../ops/index.js";
import { compute } from "./compute.js";
import { contributions } from "./contributions.js";
import { multiplyAdd, plainMultiplyAdd } from "./multiply-add.js";
import { dense, numbers } from "./values.js";

const SLOTS = 5;
const VECTOR = ops.input("x", { kind: "vector", size: SLOTS });

function forests(cover) {
  const value = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 2, maxLength: 2 });
  const { tree } = fc.letrec((tie) => {
    const fork = { slot: fc.nat(SLOTS - 1), left: tie("tree"), right: tie("tree") };
    const threshold = fc.constantFrom(0, 0.5, 1.5);
    return {
      tree: fc.oneof(
        { maxDepth: 7, depthSize: "large" },
        fc.record({ value, cover }),
        fc.record({ ...fork, threshold, nanGoesLeft: fc.boolean() }),
        fc.record({ ...fork, members: fc.subarray([0, 1, 2]) }),
      ),
    };
  });
  return fc.array(
    tree.filter((root) => coverOf(root) > 0),
    { minLength: 1, maxLength: 3 },
  );
}

function coverOf(tree) {
  return leavesOf([tree]).reduce((sum, { cover }) => sum + cover, 0);
}

/** Shapley's own formula, over every set of features. `known` has a bit for each. */
function byDefinition(ensemble, row, featureOf = (slot) => slot) {
  const ofTree = (tree, known) => {
    if (isLeaf(tree)) return addend(ensemble, tree)[1];
    const sides = [tree.left, tree.right];
    if ((known >> featureOf(tree.slot)) & 1)
      return ofTree(sides[+!goesLeft(tree, row[tree.slot])], known);
    return (
      sides.reduce((sum, side) => sum + coverOf(side) * ofTree(side, known), 0) /
      (coverOf(tree) || 1)
    );
  };
  const divisor = ensemble.aggregate === "average" ? ensemble.trees.length : 1;
  const worth = upTo(2 ** SLOTS).map(
    (known) => ensemble.trees.reduce((sum, tree) => sum + ofTree(tree, known), 0) / divisor,
  );
  const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
  const values = upTo(SLOTS).map((feature) =>
    worth.reduce((sum, without, known) => {
      const size = upTo(SLOTS).filter((bit) => (known >> bit) & 1).length;
      const weight = (factorial(size) * factorial(SLOTS - size - 1)) / factorial(SLOTS);
      return sum + weight * (worth[known | (1 << feature)] - without);
    }, 0),
  );
  return { base: worth[0], values };
}

const near = (values) => values.map((value) => expect.closeTo(value, 11));

test.each([
  ["WebAssembly", multiplyAdd],
  ["JavaScript", plainMultiplyAdd],
])("in %s, contributions are Shapley's values", (_, start) => {
  const cases = fc.record({
    trees: forests(fc.constantFrom(0, 0.25, 1, 7, 300)),
    aggregate: fc.constantFrom("sum", "average", "shares"),
    features: fc.constantFrom(undefined, [7, 3, 7, 4, 3]),
    cells: fc.array(fc.constantFrom(0, 1, 2, Number.NaN), { minLength: 11, maxLength: 11 }),
    rows: fc.constantFrom(1, 2, 259),
  });
  const property = fc.property(cases, ({ cells, rows, ...ensemble }) => {
    const given = Float64Array.from({ length: rows * SLOTS }, (_, at) => cells[at % cells.length]);
    const node = ops.contributions(VECTOR, ensemble, 1);
    const found = dense(contributions(node, numbers(given, SLOTS), rows, start), rows, SLOTS);
    const featureOf = (slot) => ensemble.features?.indexOf(ensemble.features[slot]) ?? slot;
    for (const first of [0, (rows - 1) * SLOTS]) {
      const { base, values } = byDefinition(ensemble, given.subarray(first), featureOf);
      expect([expectedValue(ensemble, 1), ...found.subarray(first, first + SLOTS)]).toEqual(
        near([base, ...values]),
      );
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("a path through 300 features, which all play the same part, gives each the same", () => {
  const [depth, rows] = [300, 51];
  const root = upTo(depth).reduce(
    (right, slot) => ({
      slot,
      threshold: 0,
      nanGoesLeft: false,
      left: { value: [0], cover: 2 ** slot },
      right,
    }),
    { value: [depth], cover: 1 },
  );
  const node = ops.contributions(ops.input("x", { kind: "vector", size: depth }), {
    trees: [root],
    aggregate: "sum",
  });
  const found = compute(node, [numbers(new Float64Array(rows * depth).fill(1), depth)], rows);
  expect(found.values.every((value) => Math.abs(value - 1) < 1e-9)).toBe(true);
});

test("each slot of a one-hot vector stays a feature of its own", () => {
  const index = ops.input("index", { kind: "double" });
  const leaf = (value, cover) => ({ value: [0, value], cover });
  const split = (slot, left, right) => ({ slot, threshold: 0.5, nanGoesLeft: false, left, right });
  const root = split(
    0,
    split(2, split(1, leaf(1, 5), leaf(4, 2)), split(1, leaf(9, 1), leaf(2, 6))),
    leaf(7, 3),
  );
  const ensemble = { trees: [root], aggregate: "sum" };
  const node = ops.trees(ops.concat([ops.oneHot(index, 2), ops.slot(VECTOR, 0)]), ensemble, 2);
  expect(node.inputs[0].width).toBe(2);
  const found = compute(
    ops.contributions(node.inputs[0], node, 1),
    [numbers(Float64Array.of(1, 1), 2)],
    1,
  );
  const { values } = byDefinition(ensemble, [0, 1, 1]);
  expect([...found.values]).toEqual(near([values[0] + values[1], values[2]]));
});
