import fc from "fast-check";
import { expect, test } from "vitest";
import type { NodeOf } from "../nodes/node.js";
import type { Ensemble, Tree } from "../nodes/tree.js";
import * as ops from "../ops/index.js";
import { concat } from "./concat.js";
import { flatTrees } from "./flat-trees.js";
import { maskedTrees } from "./masks/masked-trees.js";
import { trees } from "./trees.js";
import { numbers } from "./values.js";

const SLOTS = 3;
const EDGES = [-Infinity, -1.5, -0, 0, Number.MIN_VALUE, 1, 2, 2.5, 3, Infinity];

function ensembleOf(ensemble: Ensemble, width?: number): NodeOf<"trees"> {
  const inputs = [ops.input("x", { kind: "vector", size: SLOTS })];
  return { ...ensemble, kind: "trees", type: "number", width, inputs };
}

function treesOf(width: number, number = fc.double) {
  const value = fc.array(number({ min: 0, max: 9, noNaN: true }), {
    minLength: width,
    maxLength: width,
  });
  const { tree } = fc.letrec((tie) => {
    const fork = { slot: fc.nat(SLOTS - 1), left: tie("tree"), right: tie("tree") };
    return {
      tree: fc.oneof(
        { maxDepth: 5 },
        fc.record({ value }),
        fc.record({ ...fork, threshold: fc.constantFrom(...EDGES), nanGoesLeft: fc.boolean() }),
        fc.record({ ...fork, members: fc.subarray([0, 1, 2, 3]) }),
      ),
    };
  });
  return fc.record({
    width: fc.constant(width),
    roots: fc.array(tree, { minLength: 4, maxLength: 9 }),
  });
}

test.each([
  ["flat", flatTrees, [0, 1, 7, 8, 9, 300]],
  ["masked", (node, input, rows) => maskedTrees(node, [input], rows), [200, 512, 1100]],
])("%s trees give the plain walk's sums, to the last bit", (_, fast, counts) => {
  const forests = fc
    .tuple(fc.integer({ min: 1, max: 3 }), fc.constantFrom("sum", "average", "shares", "floatSum"))
    .chain(([width, aggregate]) =>
      treesOf(width, aggregate === "floatSum" ? fc.float : fc.double).map((own) => ({
        ...own,
        aggregate,
      })),
    );
  const cases = fc.record({
    forest: forests,
    rows: fc.constantFrom(...counts),
    cells: fc.array(fc.constantFrom(...EDGES, Number.NaN), { minLength: 31, maxLength: 31 }),
  });
  const property = fc.property(cases, ({ forest: { width, roots, aggregate }, rows, cells }) => {
    fc.pre(roots.some((root) => "slot" in root));
    const node = ensembleOf({ trees: roots, aggregate }, width > 1 ? width : undefined);
    const values = Float64Array.from({ length: rows * SLOTS }, (_, at) => cells[at % cells.length]);
    const input = numbers(values, SLOTS);
    expect(fast(node, input, rows)).toEqual(trees(node, input, rows));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("an ensemble with a threshold of NaN is left to the plain walk", () => {
  const [left, right] = [{ value: [1] }, { value: [2] }];
  const tree: Tree = { slot: 0, threshold: Number.NaN, nanGoesLeft: true, left, right };
  const node = ensembleOf({ trees: [tree, tree, tree, tree], aggregate: "sum" });
  expect(flatTrees(node, numbers(new Float64Array(SLOTS), SLOTS), 1)).toBeUndefined();
});

/** A tree with a leaf for each whole number from `low` up to `high`, cut where `cutOf` says. */
function ladder(low, high, cutOf): Tree {
  if (high - low === 1) return { value: [Math.fround(Math.sqrt(low))] };
  const cut = cutOf(low, high);
  const [left, right] = [ladder(low, cut, cutOf), ladder(cut, high, cutOf)];
  return { slot: 1, threshold: cut - 1, nanGoesLeft: cut % 2 === 0, left, right };
}

test("masks reach every leaf of wide and of deep trees, and leave larger ones to the walk", () => {
  const half = (low, high) => (low + high) >> 1;
  const deep = [ladder(0, 700, (low) => low + 1), ladder(0, 700, (_, high) => high - 1)];
  const roots = [ladder(0, 2048, half), ladder(0, 1500, half), ...deep];
  const values = Float64Array.from({ length: 2100 * SLOTS }, (_, at) => Math.floor(at / SLOTS));
  const input = numbers(values, SLOTS);
  const node = ensembleOf({ trees: roots, aggregate: "sum" });
  expect(maskedTrees(node, [input], 2100)).toEqual(trees(node, input, 2100));
  const larger = ensembleOf({ trees: [...roots, ladder(0, 2049, half)], aggregate: "sum" });
  expect(maskedTrees(larger, [input], 2100)).toBeUndefined();
});

test.each(["sum", "floatSum"])(
  "a %s of trees of each depth finds each leaf by its path",
  (aggregate) => {
    const half = (low, high) => (low + high) >> 1;
    const sizes = [1, 2, 3, 4, 7, 9, 31, 33, 100, 256, 300, 1000, 2048];
    const twelveDeep = ladder(0, 2000, (low, high) =>
      low === 0 && high > 1999 ? 1 : half(low, high),
    );
    const node = ensembleOf({
      trees: [...sizes.map((size) => ladder(0, size, half)), twelveDeep],
      aggregate,
    });
    const values = Float64Array.from({ length: 2100 * SLOTS }, (_, at) => Math.floor(at / SLOTS));
    const input = numbers(values, SLOTS);
    expect(maskedTrees(node, [input], 2100)).toEqual(trees(node, input, 2100));
  },
);

test("masks rank a value rightly beside each threshold, however those are spread", () => {
  const spreads = fc.oneof(
    fc.double({ noNaN: true }),
    fc.integer({ min: -40, max: 40 }).map((power) => 1.5 ** power),
    fc.integer({ min: -9, max: 9 }).map((step) => 1e9 + step * 1e-7),
  );
  const property = fc.property(
    fc.array(spreads, { minLength: 4, maxLength: 150, size: "max" }),
    (cuts) => {
      const roots = cuts.map((threshold, at) => ({
        slot: 0,
        threshold,
        left: { value: [at + 1] },
        right: { value: [0] },
      }));
      const near = cuts.flatMap((cut) => [cut, cut * (1 + 2 ** -52), cut * (1 - 2 ** -52), -cut]);
      const values = Float64Array.from(
        { length: 600 * SLOTS },
        (_, at) => near[Math.floor(at / SLOTS)] ?? Number.NaN,
      );
      const [node, input] = [
        ensembleOf({ trees: roots, aggregate: "sum" }),
        numbers(values, SLOTS),
      ];
      expect(maskedTrees(node, [input], 600)).toEqual(trees(node, input, 600));
    },
  );
  fc.assert(property, { seed: 1 });
});

test("masks read a vector's parts where they lie", () => {
  const vector = ops.concat([
    ops.input("a", { kind: "double" }),
    ops.input("b", { kind: "vector", size: 2 }),
  ]);
  const roots = [0, 1, 2, 1].map((slot) => ({
    ...ladder(0, 9, (low) => low + 1),
    slot,
    threshold: 3,
  }));
  const node = { ...ensembleOf({ trees: roots, aggregate: "sum" }), inputs: [vector] };
  const cycling = (length: number) => Float64Array.from({ length }, (_, at) => (at * at) % 11);
  const parts = [numbers(cycling(700)), numbers(cycling(1400), 2)];
  expect(maskedTrees(node, parts, 700)).toEqual(trees(node, concat(vector, parts, 700), 700));
});
