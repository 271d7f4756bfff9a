/**
 * The fast path of `trees.ts` for many rows. No row walks: a set of rows is a mask of bits, and each
 * split is a few operations on masks, for 512 rows at once.
 *
 * Number a tree's leaves from the left, and let `before(k)` be the rows that end before leaf `k`.
 * A split over the leaves from `low` to `high`, whose right side starts at `k`, gives
 * `before(k) = before(low) | (before(high) & goesLeft)`. In a Gray code, the numbers of leaves
 * `k - 1` and `k` differ in one bit, so flipping that bit for `before(k)` leaves each row with a
 * code of its leaf. The leaves' values are then added in the order of the trees.
 */

import type { Column } from "@pipeport/table";
import { Image } from "@pipeport/wasm";
import { partsOf, upTo } from "../nodes/facts.js";
import type { NodeOf } from "../nodes/node.js";
import { addend, isLeaf, type Leaf, type Tree } from "../nodes/tree.js";
import {
  BLOCK_ROWS,
  GROUP_TREES,
  MASK_BYTES,
  PLANES,
  STEP,
  startFloatMaskKernel,
  startMaskKernel,
} from "./mask-kernel.js";
import { SplitMasks } from "./split-masks.js";
import { dense, numbers } from "./values.js";

type Trees = NodeOf<"trees">;
type Adder = (parts: readonly Column[], rows: number) => Float64Array;

/** A block costs the same however few rows it has, and every split is paid for. */
const LEAST_ROWS = 192;
const LEAST_TREES = 4;
/** Beyond this, walking to one leaf is quicker than testing every split. */
const MOST_LEAVES = 2048;

/** A leaf's place is its code times the size of a double. */
const FIRST_PLANE = 3;
/** After the planes come no rows, all rows, and a `before` for each depth. */
const [NONE, ALL, BEFORE] = upTo(3).map((at) => GROUP_TREES * PLANES + at);
const FIRST_TEST = BEFORE + MOST_LEAVES;

const adders = new WeakMap<Trees, Adder | undefined>();

/** `parts` are the columns of `partsOf` its input. Undefined where masks would not pay. */
export function maskedTrees(
  node: Trees,
  parts: readonly Column[],
  rows: number,
): Column | undefined {
  if (rows < LEAST_ROWS || node.trees.length < LEAST_TREES || node.width === 0) return undefined;
  if (!adders.has(node)) adders.set(node, adderOf(node));
  const out = adders.get(node)?.(parts, rows);
  return out && numbers(out, node.width);
}

function adderOf(node: Trees): Adder | undefined {
  const [slots, width] = [node.inputs[0].width ?? 0, node.width ?? 1];
  const tests = new SplitMasks(FIRST_TEST);
  const steps: number[] = [];
  const shapes: { leaves: Leaf[]; stepsEnd: number }[] = [];
  for (const [at, root] of node.trees.entries()) {
    const leaves = addSteps(root, (at % GROUP_TREES) * PLANES, steps, tests);
    if (!leaves) return undefined;
    shapes.push({ leaves, stepsEnd: 4 * steps.length });
  }
  tests.close();

  if (tests.rankings.length === 0) return undefined;

  // The masks come first, then what is written for each block, then what is written once.
  const sums = tests.end * MASK_BYTES;
  const block = sums + 8 * width * BLOCK_ROWS;
  const image = new Image(block + 8 * slots * BLOCK_ROWS);
  const addresses = (masks: readonly number[]): Int32Array =>
    new Int32Array(masks).map((mask) => mask * MASK_BYTES);
  const [step] = image.add(addresses(steps));
  const unions = image.add(addresses(tests.unions));
  // A block holds one part's rows after another's.
  const widths = partsOf(node.inputs[0]).map((part) => part.width ?? 1);
  let next = block;
  const places = widths.flatMap((own) => {
    const start = next;
    next += 8 * own * BLOCK_ROWS;
    return upTo(own).map((slot) => [start + 8 * slot, 8 * own]);
  });
  const rankings = tests.rankings.flatMap(({ slot, measures, starts, window, bounds, masks }) => {
    const [first, end] = image.add(bounds);
    image.add(addresses([...masks].flatMap((mask) => [mask, NONE])));
    // A search stays one double behind the bounds that are left.
    const [cells] = image.add(starts.map((start) => first + 8 * (start - 1)));
    return [...places[slot], image.add(measures)[0], cells, 4 * window, end - first];
  });
  // Adding -0 changes no sum, so it fills up the last group.
  const [nothing] = image.add(Float64Array.of(-0));
  const groups = upTo(Math.ceil(shapes.length / GROUP_TREES)).flatMap((group) => {
    const own = shapes.slice(group * GROUP_TREES, (group + 1) * GROUP_TREES);
    const tables = upTo(GROUP_TREES).flatMap((at) => {
      const [start, end] = own[at]
        ? image.add(leafTables(node, own[at].leaves))
        : [nothing, nothing];
      return [start, (end - start) / width];
    });
    return [step + own[own.length - 1].stepsEnd, ...tables];
  });
  const layout = [
    ...image.add(new Int32Array(rankings)),
    ...unions,
    ...image.add(new Int32Array(groups)),
    ...[step, sums, block],
  ];
  const machine = image.loaded(
    node.aggregate === "floatSum" ? startFloatMaskKernel : startMaskKernel,
  );
  if (!machine) return undefined;

  const doubles = new Float64Array(machine.memory);
  new Uint8Array(machine.memory, ALL * MASK_BYTES, MASK_BYTES).fill(0xff);
  const divisor = node.aggregate === "average" ? node.trees.length : 1;
  return (parts, rows) => {
    const values = parts.map((part, at) => dense(part, rows, widths[at]));
    const out = new Float64Array(rows * width);
    for (let first = 0; first < rows; first += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, rows - first);
      doubles.fill(0, (FIRST_TEST * MASK_BYTES) / 8, block / 8);
      for (let part = 0, to = block / 8; part < values.length; to += widths[part++] * BLOCK_ROWS) {
        doubles.set(
          values[part].subarray(first * widths[part], (first + count) * widths[part]),
          to,
        );
      }
      machine.run(...layout);
      for (let slot = 0; slot < width; slot++) {
        const own = sums / 8 + slot * BLOCK_ROWS;
        for (let row = 0; row < count; row++) {
          out[(first + row) * width + slot] = doubles[own + row] / divisor;
        }
      }
    }
    return out;
  };
}

/** For each output, what each leaf adds, by the leaf's code. */
function leafTables(node: Trees, leaves: readonly Leaf[]): Float64Array {
  const gray = (k: number): number => k ^ (k >> 1);
  const [width, codes] = [node.width ?? 1, 2 ** Math.ceil(Math.log2(leaves.length))];
  const tables = new Float64Array(width * codes);
  leaves.forEach((leaf, k) => {
    const code = gray(k) ^ gray(leaves.length - 1);
    const values = addend(node, leaf);
    for (let slot = 0; slot < width; slot++) tables[slot * codes + code] = values[slot];
  });
  return tables;
}

/** Adds the masks of each step, in the order of `STEP`. Gives the leaves, unless they are too many. */
function addSteps(
  root: Tree,
  planes: number,
  steps: number[],
  tests: SplitMasks,
): Leaf[] | undefined {
  const leaves: Leaf[] = [];
  const visit = (tree: Tree, low: number, high: number, out: number): boolean => {
    if (isLeaf(tree)) return leaves.push(tree) <= MOST_LEAVES;
    if (out === FIRST_TEST) return false;
    const plane = steps.push(low, high, tests.maskOf(tree), out, 0) - 1;
    if (!visit(tree.left, low, out, out + 1)) return false;
    const k = leaves.length;
    steps[plane] = planes + FIRST_PLANE + Math.log2(k & -k);
    return visit(tree.right, out, high, out + 1);
  };
  // The kernel takes at least one step, so a lone leaf gets one that does nothing.
  if (isLeaf(root)) steps.push(...new Array<number>(STEP.bytes / 4).fill(NONE));
  return visit(root, NONE, ALL, BEFORE) ? leaves : undefined;
}
