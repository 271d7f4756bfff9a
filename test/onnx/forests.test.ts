import { allNodes } from "@pipeport/onnx-tools";
import { stageClass } from "@pipeport/pipeline-model";
import { nextDouble, ops, upTo } from "@pipeport/plan";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../bench/random.js";
import { onnxModel } from "../../packages/onnx-builder/src/model.js";
import { PLAIN_RULES } from "../../packages/pipeline-model/src/engine-rules.js";
import { answersIn } from "../support/forms.js";

const OPTIONS = { schema: "x double, z double, k double" };

function forestOf(trees, width) {
  const Forest = stageClass(PLAIN_RULES, {
    name: "Forest",
    params: {},
    lower(_params, _fitted, columns) {
      const features = ops.concat(["x", "z", "k"].map((name) => columns.number(name).value));
      return { y: ops.trees(features, { trees, aggregate: "sum" }, width) };
    },
  });
  return new Forest();
}

function treeOperatorsIn(forest) {
  const { graph } = onnxModel(forest.compile(OPTIONS).plan);
  return allNodes(graph).filter(({ opType }) => opType.startsWith("Tree")).length;
}

const addend = (tree, leaf, slot) => 1 / (3 + tree + 7 * leaf + 11 * slot);

/** It gives each whole number below `count` a leaf of its own, and its left side that share of them. */
function grown(tree, width, share, from = 0, count = 128) {
  if (count === 1) return { value: upTo(width).map((slot) => addend(tree, from, slot)) };
  const onLeft = Math.ceil(count * share);
  const left = grown(tree, width, share, from, onLeft);
  const right = grown(tree, width, share, from + onLeft, count - onLeft);
  return { slot: 0, threshold: from + onLeft - 0.5, nanGoesLeft: false, left, right };
}

describe.each([
  { shape: "lopsided", share: 0.1, operators: 2 },
  { shape: "bushy", share: 0.5, operators: 0 },
])("$shape trees, too many for one group", ({ share, operators }) => {
  test.each([1, 2, 5])("add leaves of width %i in their order, to the last bit", async (width) => {
    const numbers = upTo(140);
    const forest = forestOf(
      numbers.map((tree) => grown(tree, width, share)),
      width,
    );
    const rows = [0, 1, 100, 127].map((x) => ({ x }));
    const sumOf = (x, slot) => numbers.reduce((sum, tree) => sum + addend(tree, x, slot), 0);
    expect(treeOperatorsIn(forest)).toBe(operators);
    expect(await answersIn("onnx", forest, OPTIONS, rows)).toEqual(
      rows.map(({ x }) => ({ y: upTo(width).map((slot) => sumOf(x, slot)) })),
    );
  });
});

describe("the walk by levels", () => {
  const random = seededRandom();
  const anyOf = (values) => values[Math.floor(random() * values.length)];
  const THRESHOLDS = [-Infinity, -1.5, -0, 0, 5e-324, 0.1, 1 / 3, 7, 1e300, Infinity];
  const VALUES = [NaN, ...THRESHOLDS.flatMap((x) => [x, nextDouble(x, 1), nextDouble(x, -1)])];

  function drawnTree(depth, thresholdOf = (slot) => anyOf(THRESHOLDS.slice(7 * slot))) {
    if (depth === 0 || random() < 0.1) return { value: [random()] };
    const [left, right] = upTo(2).map(() => drawnTree(depth - 1, thresholdOf));
    const slot = anyOf([0, 1, 2]);
    if (slot === 2) return { slot, members: anyOf([[0], [1, 3], [0, 2, 4]]), left, right };
    return { slot, threshold: thresholdOf(slot), nanGoesLeft: random() < 0.5, left, right };
  }

  test.each([0, 1, 600])("gives the plain answers to %i rows, at every edge", async (count) => {
    const forest = forestOf([{ value: [0.25] }, ...upTo(50).map(() => drawnTree(5))]);
    const rows = upTo(count).map(() => ({
      x: anyOf(VALUES),
      z: anyOf(VALUES),
      k: anyOf([NaN, -1, 0, 1, 1.5, 2, 3, 4, 5]),
    }));
    expect(treeOperatorsIn(forest)).toBe(0);
    expect(await answersIn("onnx", forest, OPTIONS, rows)).toEqual(
      await answersIn("pipeline", forest, OPTIONS, rows),
    );
  });

  test("leaves a few trees, and those that share few tests, to the tree operator", () => {
    expect(treeOperatorsIn(forestOf(upTo(20).map(() => drawnTree(5))))).toBe(1);
    expect(treeOperatorsIn(forestOf(upTo(50).map(() => drawnTree(8, random))))).toBe(1);
  });
});
