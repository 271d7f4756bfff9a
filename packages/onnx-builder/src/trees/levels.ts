/**
 * The fast path for bushy trees. ONNX Runtime's tree operator branches at each node, and the
 * processor guesses half of those wrong. Here all trees and rows go down a level at once, by look-ups.
 */
import {
  depthOf,
  isLeaf,
  type Leaf,
  leavesOf,
  type Split,
  splitsOf,
  type Tree,
  upTo,
} from "@pipeport/plan";
import type { Emitter } from "../emitter.js";
import type { Features } from "./features.js";
import type { LeafNumbers } from "./leaf-numbers.js";
import { SplitTests } from "./split-tests.js";

/** In levels of trees. A smaller walk saves less on a batch than its operators cost a single row. */
const FEWEST_STEPS = 200;
/** Every tree is filled out to the full depth, which may multiply the leaves by this much. */
const MOST_FILLING = 8;
/** Each test is made for every row, and takes a small part of a step's time. */
const MOST_TESTS_FOR_STEP = 4;
/** Bounds the memory that a row takes. */
const TREES_IN_GROUP = 128;
/** So few numbers for each place take little more room than its leaf's number, and save a look-up. */
const WIDEST_BY_PLACE = 2;
/** Near the root, choosing among every node's outcome is quicker than two look-ups. */
const LEVELS_BY_CHOICE = 3;

/** The leaves of each group of trees, in order. Undefined where the tree operator does better. */
export function leafNumbersByLevel(
  trees: readonly Tree[],
  features: Features,
  emitter: Emitter,
): LeafNumbers[] | undefined {
  const [depth, splits] = [depthOf(trees), splitsOf(trees)];
  const [steps, leaves] = [trees.length * depth, trees.length + splits.length];
  if (steps < FEWEST_STEPS || trees.length * 2 ** depth > MOST_FILLING * leaves) return undefined;
  const tests = new SplitTests(splits, features);
  if (tests.count > MOST_TESTS_FOR_STEP * steps) return undefined;

  const outcomes = tests.outcomes(emitter);
  const groups: LeafNumbers[] = [];
  for (let first = 0; first < trees.length; first += TREES_IN_GROUP) {
    const group = trees.slice(first, first + TREES_IN_GROUP);
    groups.push(walk(group, depth, (split) => tests.rowOf(split), outcomes, emitter));
  }
  return groups;
}

/** A row's place in a level is its turns so far, as bits, with 1 for left. */
function walk(
  roots: readonly Tree[],
  depth: number,
  rowOf: (split: Split) => number,
  outcomes: string,
  emitter: Emitter,
): LeafNumbers {
  const testOf = (node: Tree): number => (isLeaf(node) ? 0 : rowOf(node));
  const lookUp = (table: readonly number[][], places: string): string => {
    const items = emitter.graph.constant("int32", table.flat(), [table.length, table[0].length]);
    return emitter.op("GatherElements", [items, places], { axis: 1 });
  };
  // ONNX Runtime widens a byte several times as fast as a flag.
  const bytes = (): string =>
    emitter.once(`${outcomes} as bytes`, () => emitter.cast(outcomes, "uint8"));
  const chosen: string[] = [];
  const byChoice = (tests: readonly number[][]): string => {
    const all = tests[0].map((_, place) =>
      emitter.op("Gather", [outcomes, emitter.ints(tests.map((own) => own[place]))]),
    );
    const [turns] = chosen.reduceRight((left, turn) => halved(left, turn, emitter), all);
    chosen.push(turns);
    return emitter.cast(turns, "uint8");
  };
  let places = emitter.cast(byChoice(roots.map((root) => [testOf(root)])), "int32");
  let level = roots.map(childrenOf);
  for (let passed = 1; passed < depth; passed++) {
    const tests = level.map((nodes) => nodes.map(testOf));
    const turns =
      passed < LEVELS_BY_CHOICE
        ? byChoice(tests)
        : emitter.op("GatherElements", [bytes(), lookUp(tests, places)]);
    const doubled = emitter.op("Add", [places, places]);
    places = emitter.op("Add", [doubled, emitter.cast(turns, "int32")]);
    level = level.map((nodes) => nodes.flatMap(childrenOf));
  }
  const leaves = roots.map((root) => leavesOf([root]));
  if (leaves[0][0].value.length <= WIDEST_BY_PLACE)
    return { leaves: level.map((ends) => ends.filter(isLeaf)), numbers: places };
  const numbers = level.map((ends, tree) => positionsAmong(leaves[tree], ends));
  return { leaves, numbers: lookUp(numbers, places) };
}

/** Of each pair of flags, the second where the turn is left, and else the first. Where is far slower. */
function halved(flags: readonly string[], turn: string, emitter: Emitter): string[] {
  return upTo(flags.length / 2).map((pair) => {
    const [right, left] = flags.slice(2 * pair);
    const change = emitter.op("And", [turn, emitter.op("Xor", [right, left])]);
    return emitter.op("Xor", [right, change]);
  });
}

/** Right, then left. A leaf that comes early goes on as both. */
function childrenOf(node: Tree): Tree[] {
  return isLeaf(node) ? [node, node] : [node.right, node.left];
}

function positionsAmong(leaves: readonly Leaf[], ends: readonly Tree[]): number[] {
  const positions = new Map<Tree, number>(leaves.map((leaf, at) => [leaf, at]));
  return ends.map((end) => positions.get(end) ?? 0);
}
