/** Where the masks lie in the kernel's memory, and what a way of numbering leaves must do there. */
import { type Code, v128 } from "@pipeport/wasm";
import { upTo } from "../../nodes/facts.js";
import type { Leaf, Tree } from "../../nodes/tree.js";
import type { SplitMasks } from "./split-masks.js";

/** A mask is a set of a block's rows. Row `r` is bit `r >> 5` of its 16-bit lane `r & 31`. */
export const BLOCK_ROWS = 512;
export const MASK_BYTES = BLOCK_ROWS / 8;
/** Where each vector of a mask starts. */
export const PARTS = upTo(MASK_BYTES / v128.bytes).map((at) => at * v128.bytes);

/**
 * The masks from address 0, for each tree of a group. Mask `b` holds the rows whose leaf's place has
 * bit `b` set. Turned over, the same bytes are each row's place, as 16 bits.
 */
export const PLANES = 16;
/** So many trees are added to a sum before it is stored again. */
export const GROUP_TREES = 4;
/** Beyond this, walking to one leaf is quicker than testing every split. */
export const MOST_LEAVES = 2048;

/** After the planes come no rows, all rows, the masks that a tree works with, and the tests. */
export const [NONE, ALL, FIRST_FREE] = upTo(3).map((at) => GROUP_TREES * PLANES + at);
export const FIRST_TEST = FIRST_FREE + MOST_LEAVES;

/** Gives each leaf a code, and sets the bits of each row's code in a tree's planes. */
export interface LeafCodes {
  /** Adds a tree's steps, which are numbers of masks. `plane` is that of a code's lowest bit. */
  addSteps(root: Tree, plane: number, steps: number[], tests: SplitMasks): Map<number, Leaf>;
  /** The kernel's code for the next step. */
  step(locals: StepLocals): Code[];
}

export type StepLocal = "step" | "rows" | "low" | "high" | "test" | "out" | "plane";

export interface StepLocals {
  read(name: StepLocal): Code;
  write(name: StepLocal, value: Code): Code;
  advance(name: StepLocal, by: Code): Code;
  /** The number of a vector local. There are more than `PLANES`. */
  vector(at: number): number;
}
