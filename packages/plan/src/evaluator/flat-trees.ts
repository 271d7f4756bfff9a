/**
 * The fast path of `trees.ts`. An ensemble is laid out flat for `tree-kernel.ts`, with every split
 * as one comparison: what else a split asks of a value is worked out beforehand, once for each row.
 */

import type { Column } from "@pipeport/table";
import type { NodeOf } from "../nodes/node.js";
import { addend, isLeaf, type Leaf, type Split, type Tree } from "../nodes/tree.js";
import {
  COLUMN_BYTES,
  LANES,
  NODE,
  startFloatKernel,
  startTreeKernel,
  TREE,
} from "./tree-kernel.js";
import { dense, numbers } from "./values.js";

type Trees = NodeOf<"trees">;
type Walker = (features: Float64Array, rows: number) => Float64Array;

/** Fewer are not worth a memory of their own. */
const LEAST_TREES = 4;
/** With more sets of categories than this, testing a row for them all costs more than it saves. */
const MOST_COLUMNS = 4096;
/** The rows that walk one tree before the next is begun. They and it fit the processor's cache. */
const [BLOCK_BYTES, LEAST_BLOCK_ROWS] = [1 << 19, 256];
/** A row that walks a tree meets about so many lines of cache that no other has. */
const LINES_FOR_A_ROW = 16;

const walkers = new WeakMap<Trees, Walker | undefined>();

/** Undefined where the ensemble has no flat form. */
export function flatTrees(node: Trees, input: Column, rows: number): Column | undefined {
  if (node.trees.length < LEAST_TREES || node.width === 0) return undefined;
  if (!walkers.has(node)) walkers.set(node, walkerOf(node));
  const out = walkers.get(node)?.(dense(input, rows, node.inputs[0].width ?? 0), rows);
  if (out && node.aggregate === "average") {
    for (let at = 0; at < out.length; at++) out[at] /= node.trees.length;
  }
  return out && numbers(out, node.width);
}

function walkerOf(node: Trees): Walker | undefined {
  const [slots, width] = [node.inputs[0].width ?? 0, node.width ?? 1];
  const { nodes, roots, depths } = breadthFirst(node.trees);
  const tests = new Tests(width);
  const columns = nodes.map((each) => (isLeaf(each) ? 0 : tests.columnOf(each)));
  if (tests.columnCount > MOST_COLUMNS) return undefined;

  const trees = nodes.length * NODE.bytes;
  const addends = trees + roots.length * TREE.bytes;
  const places = placesOfLeaves(nodes, addends, 8 * width);
  const groups = Math.ceil((addends + 8 * width * places.size) / COLUMN_BYTES) * COLUMN_BYTES;
  const groupBytes = tests.columnCount * COLUMN_BYTES;
  const blockRows = Math.max(LEAST_BLOCK_ROWS, LANES * Math.floor(BLOCK_BYTES / groupBytes));
  const start = node.aggregate === "floatSum" ? startFloatKernel : startTreeKernel;
  const machine = start(groups + (blockRows / LANES) * groupBytes);
  if (!machine) return undefined;

  const view = new DataView(machine.memory);
  for (let n = 0, tree = 0, lastChild = 0; n < nodes.length; n++) {
    if (n === roots[tree]) {
      const own = trees + tree * TREE.bytes;
      view.setUint32(own + TREE.root, n * NODE.bytes, true);
      view.setUint32(own + TREE.end, (roots[tree + 1] ?? nodes.length) * NODE.bytes, true);
      view.setUint32(own + TREE.depth, Math.max(1, depths[tree]), true);
      lastChild = roots[tree++];
    }
    const each = nodes[n];
    const at = n * NODE.bytes;
    view.setUint32(at + NODE.column, columns[n] * COLUMN_BYTES, true);
    if (isLeaf(each)) {
      view.setFloat64(at + NODE.threshold, Number.NaN, true);
      view.setUint32(at + NODE.right, at, true);
      view.setUint32(at + NODE.adds, places.get(each.value) ?? 0, true);
      continue;
    }
    const threshold = "members" in each ? -1 : each.threshold;
    if (Number.isNaN(threshold)) return undefined;
    lastChild += 2;
    view.setFloat64(at + NODE.threshold, threshold, true);
    view.setUint32(at + NODE.right, lastChild * NODE.bytes, true);
  }

  const doubles = new Float64Array(machine.memory);
  for (const [value, place] of places) doubles.set(addend(node, { value }), place / 8);

  const linesOfTree = trees / roots.length / COLUMN_BYTES;
  const block = new Float64Array(machine.memory, groups);
  return (features, rows) => {
    const out = new Float64Array(rows * width);
    for (let first = 0; first < rows; first += blockRows) {
      const count = Math.min(blockRows, rows - first);
      const bytes = Math.ceil(count / LANES) * groupBytes;
      block.fill(0, 0, bytes / 8);
      tests.fill(block, features.subarray(first * slots), slots, count);
      const stride = count * LINES_FOR_A_ROW > linesOfTree ? COLUMN_BYTES : trees;
      machine.run(trees, addends, stride, 8 * width, groups, groupBytes, groups + bytes);
      for (let row = 0; row < count; row++) {
        const start = tests.startOf(row);
        for (let slot = 0; slot < width; slot++) {
          out[(first + row) * width + slot] = block[start + slot * LANES];
        }
      }
    }
    return out;
  };
}

/** Where each leaf's numbers lie. The pure leaves of an unpruned tree share theirs. */
function placesOfLeaves(
  nodes: readonly Tree[],
  start: number,
  bytes: number,
): Map<Leaf["value"], number> {
  const places = new Map<Leaf["value"], number>();
  for (const each of nodes)
    if (isLeaf(each) && !places.has(each.value))
      places.set(each.value, start + places.size * bytes);
  return places;
}

/** Tree after tree, in the order that puts the two children of a split side by side. */
function breadthFirst(trees: readonly Tree[]): {
  nodes: Tree[];
  roots: number[];
  depths: number[];
} {
  const nodes: Tree[] = [];
  const roots: number[] = [];
  const depths = trees.map((root) => {
    roots.push(nodes.length);
    let depth = -1;
    for (let at = nodes.push(root) - 1; at < nodes.length; depth++) {
      for (const levelEnd = nodes.length; at < levelEnd; at++) {
        const each = nodes[at];
        if (!isLeaf(each)) nodes.push(each.left, each.right);
      }
    }
    return depth;
  });
  return { nodes, roots, depths };
}

/** The columns that are made from one slot of the input. */
interface SlotColumns {
  /** The value itself. NaN is at most no threshold, and goes right. */
  plain?: number;
  /** The value, with NaN as -Infinity. */
  nanFirst?: number;
  /** Columns that are -1 for a member of a set and else 0: by the set, and by each member. */
  readonly bySet: Map<string | number, number>;
  readonly byMember: Map<number, number[]>;
}

/** The columns that the splits compare with their thresholds. */
class Tests {
  readonly #slots = new Map<number, SlotColumns>();

  /** The first columns are the sums'. */
  constructor(public columnCount: number) {}

  columnOf(split: Split): number {
    let own = this.#slots.get(split.slot);
    if (!own) {
      own = { bySet: new Map(), byMember: new Map() };
      this.#slots.set(split.slot, own);
    }
    if (!("members" in split)) {
      const kind = split.nanGoesLeft ? "nanFirst" : "plain";
      own[kind] ??= this.columnCount++;
      return own[kind];
    }
    const { members } = split;
    const key = members.length === 1 ? members[0] : members.join();
    const known = own.bySet.get(key);
    if (known !== undefined) return known;
    own.bySet.set(key, this.columnCount);
    for (const member of members) {
      const sets = own.byMember.get(member) ?? [];
      own.byMember.set(member, sets);
      sets.push(this.columnCount);
    }
    return this.columnCount++;
  }

  /** Where a row's first column lies in a block. Each next one is `LANES` further. */
  startOf(row: number): number {
    const lane = row % LANES;
    return (row - lane) * this.columnCount + lane;
  }

  /** The block must hold zeros. */
  fill(block: Float64Array, features: Float64Array, slots: number, rows: number): void {
    for (const [slot, { plain, nanFirst, byMember }] of this.#slots) {
      const hasSets = byMember.size > 0;
      for (let row = 0; row < rows; row++) {
        const start = this.startOf(row);
        const value = features[row * slots + slot];
        if (plain !== undefined) block[start + plain * LANES] = value;
        if (nanFirst !== undefined) {
          block[start + nanFirst * LANES] = Number.isNaN(value) ? -Infinity : value;
        }
        const sets = hasSets ? byMember.get(value) : undefined;
        if (sets) for (const column of sets) block[start + column * LANES] = -1;
      }
    }
  }
}
