/**
 * Codes for trees of any shape. Number the leaves from the left, and let `before(k)` be the rows
 * that end before leaf `k`. A split over the leaves from `low` to `high`, whose right side starts at
 * `k`, gives `before(k) = before(low) | (before(high) & goesLeft)`. In a Gray code, the numbers of
 * leaves `k - 1` and `k` differ in one bit, so flipping that bit for `before(k)` leaves each row with
 * a code of its leaf.
 */
import { type Code, get, i32, set, v128 } from "@pipeport/wasm";
import { isLeaf, type Leaf, type Tree } from "../../nodes/tree.js";
import { ALL, FIRST_FREE, type LeafCodes, NONE, PARTS } from "./layout.js";

/** A step's masks: `out = low | (high & test)`, and then `plane ^= out`. */
const STEP = ["low", "high", "test", "out", "plane"] as const;

const gray = (k: number): number => k ^ (k >> 1);

export const grayCodes: LeafCodes = {
  addSteps(root, plane, steps, tests) {
    const leaves: Leaf[] = [];
    const visit = (tree: Tree, low: number, high: number, out: number): void => {
      if (isLeaf(tree)) {
        leaves.push(tree);
        return;
      }
      const last = steps.push(low, high, tests.maskOf(tree), out, 0) - 1;
      visit(tree.left, low, out, out + 1);
      const k = leaves.length;
      steps[last] = plane + Math.log2(k & -k);
      visit(tree.right, out, high, out + 1);
    };
    // The kernel takes at least one step, so a lone leaf gets one that does nothing.
    if (isLeaf(root)) steps.push(...STEP.map(() => NONE));
    visit(root, NONE, ALL, FIRST_FREE);
    return new Map(leaves.map((leaf, k) => [gray(k) ^ gray(leaves.length - 1), leaf]));
  },

  step({ read, write, advance, vector }) {
    const onPart = (offset: number): Code[] => {
      const [low, high, test, , plane] = STEP.map((name) => v128.load(read(name), offset));
      return [
        set(vector(0), v128.or(low, v128.and(high, test))),
        v128.store(read("out"), offset, get(vector(0))),
        v128.store(read("plane"), offset, v128.xor(plane, get(vector(0)))),
      ];
    };
    return [
      ...STEP.map((name, at) => write(name, i32.load(read("step"), 4 * at))),
      ...PARTS.flatMap(onPart),
      advance("step", i32.constant(4 * STEP.length)),
    ];
  },
};
