/**
 * The fast path of `trees.ts` for many rows. No row walks: a set of rows is a mask of bits, and each
 * split is a few operations on masks, for 512 rows at once. They leave each row with a code
 * of its leaf in each tree. The leaves' values are then added in the order of the trees.
 */

import type { Column } from "@pipeport/table";
import { Image } from "@pipeport/wasm";
import { partsOf, upTo } from "../../nodes/facts.js";
import type { NodeOf } from "../../nodes/node.js";
import { addend, depthOf, type Leaf, nodeCount } from "../../nodes/tree.js";
import { dense, numbers } from "../values.js";
import { grayCodes } from "./gray-codes.js";
import {
  ALL,
  BLOCK_ROWS,
  FIRST_TEST,
  GROUP_TREES,
  MASK_BYTES,
  MOST_LEAVES,
  NONE,
  PLANES,
} from "./layout.js";
import { maskKernels } from "./mask-kernel.js";
import { DEEPEST, pathCodes } from "./path-codes.js";
import { SplitMasks } from "./split-masks.js";

type Trees = NodeOf<"trees">;
type Adder = (parts: readonly Column[], rows: number) => Float64Array;

/** A block costs the same however few rows it has, and every split is paid for. */
const LEAST_ROWS = 192;
const LEAST_TREES = 4;
/** A tree has a table with room for each of its paths, which may be so many times its leaves. */
const MOST_PATHS_FOR_LEAF = 8;

const [BY_PATH, BY_GRAY_CODE] = [pathCodes, grayCodes].map((codes) => ({
  codes,
  kernels: maskKernels(codes),
}));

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
  const way = wayFor(node);
  if (!way) return undefined;
  const isFloat = node.aggregate === "floatSum";
  const Sums = isFloat ? Float32Array : Float64Array;
  const bytes = Sums.BYTES_PER_ELEMENT;
  const tests = new SplitMasks(FIRST_TEST);
  const steps: number[] = [];
  const shapes = node.trees.map((root, at) => {
    // A leaf's place is its code times the size of a number.
    const plane = (at % GROUP_TREES) * PLANES + Math.log2(bytes);
    return { leaves: way.codes.addSteps(root, plane, steps, tests), stepsEnd: 4 * steps.length };
  });
  tests.close();

  if (tests.rankings.length === 0) return undefined;

  // The masks come first, then what is written for each block, then what is written once.
  const sums = tests.end * MASK_BYTES;
  const block = sums + bytes * width * BLOCK_ROWS;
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
  const [nothing] = image.add(Sums.of(-0));
  const groups = upTo(Math.ceil(shapes.length / GROUP_TREES)).flatMap((group) => {
    const own = shapes.slice(group * GROUP_TREES, (group + 1) * GROUP_TREES);
    const tables = upTo(GROUP_TREES).flatMap((at) => {
      const [start, end] = own[at]
        ? image.add(new Sums(leafTables(node, own[at].leaves)))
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
  const machine = image.loaded(isFloat ? way.kernels.f32 : way.kernels.f64);
  if (!machine) return undefined;

  const doubles = new Float64Array(machine.memory);
  const totals = new Sums(machine.memory, sums, width * BLOCK_ROWS);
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
        const own = slot * BLOCK_ROWS;
        for (let row = 0; row < count; row++) {
          out[(first + row) * width + slot] = totals[own + row] / divisor;
        }
      }
    }
    return out;
  };
}

function wayFor({ trees }: Trees): typeof BY_PATH | undefined {
  const leaves = trees.map((root) => (nodeCount([root]) + 1) / 2);
  if (leaves.some((count) => count > MOST_LEAVES)) return undefined;
  const depths = trees.map((root) => depthOf([root]));
  const spare = depths.reduce(
    (sum, depth, at) => sum + MOST_PATHS_FOR_LEAF * leaves[at] - 2 ** depth,
    0,
  );
  return spare >= 0 && depths.every((depth) => depth <= DEEPEST) ? BY_PATH : BY_GRAY_CODE;
}

/** For each output, what each leaf adds, by the leaf's code. */
function leafTables(node: Trees, leaves: ReadonlyMap<number, Leaf>): Float64Array {
  const [width, codes] = [node.width ?? 1, Math.max(...leaves.keys()) + 1];
  const tables = new Float64Array(width * codes);
  for (const [code, leaf] of leaves) {
    const values = addend(node, leaf);
    for (let slot = 0; slot < width; slot++) tables[slot * codes + code] = values[slot];
  }
  return tables;
}
