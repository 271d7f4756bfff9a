/**
 * Codes for bushy trees: a leaf's turns from the root, with 1 for left. All splits of a level then
 * set the same bit, which stays in registers. A step takes a band of two levels, so that the rows
 * that reach the second need not be stored either.
 */
import { type Code, doWhile, get, i32, set, v128, when } from "@pipeport/wasm";
import { depthOf, isLeaf, type Leaf, type Tree } from "../../nodes/tree.js";
import {
  ALL,
  FIRST_FREE,
  type LeafCodes,
  MASK_BYTES,
  NONE,
  PARTS,
  type StepLocals,
} from "./layout.js";

/** The codes of so many levels fit the planes. */
export const DEEPEST = 12;

/**
 * A step is its first plane and its first free mask, and then two lists of forks: those that store
 * the rows which reach their four ends, and those whose ends are all leaves. A fork is the rows that
 * reach it, its test, and the tests of its right and left sides.
 */
const FORK = ["rows", "test", "low", "high"] as const;
const END_OF_LIST = 0;

interface Reached {
  readonly tree: Tree;
  readonly rows: number;
  readonly code: number;
}

/** Right, then left. At a leaf, every row goes on to the right. */
function sidesOf(tree: Tree | undefined): (Tree | undefined)[] {
  return !tree || isLeaf(tree) ? [tree, undefined] : [tree.right, tree.left];
}

export const pathCodes: LeafCodes = {
  addSteps(root, plane, steps, tests) {
    const testOf = (tree?: Tree): number => (!tree || isLeaf(tree) ? NONE : tests.maskOf(tree));
    const leaves = new Map<number, Leaf>();
    let band: Reached[] = [{ tree: root, rows: ALL, code: 0 }];
    let free = FIRST_FREE;
    // The last band has most of the splits, so of an odd depth it is the first that has one level.
    const depth = Math.max(2, depthOf([root]));
    for (let levels = depth; levels > 0; levels -= 2 - (levels % 2)) {
      const bit = 2 * Math.ceil(levels / 2) - 2;
      const [storing, ending, next]: [number[], number[], Reached[]] = [[], [], []];
      steps.push(plane + bit, free);
      for (const { tree, rows, code } of band) {
        const top = levels % 2 === 0 ? tree : undefined;
        const sides = top ? sidesOf(top) : [tree, undefined];
        const ends = sides.flatMap(sidesOf);
        const goesOn = ends.some((end) => end && !isLeaf(end));
        (goesOn ? storing : ending).push(rows, testOf(top), ...sides.map(testOf));
        for (const [turns, end] of ends.entries()) {
          const own = code + (turns << bit);
          if (end && isLeaf(end)) leaves.set(own, end);
          else if (end) next.push({ tree: end, rows: free + turns, code: own });
        }
        if (goesOn) free += ends.length;
      }
      steps.push(...storing, END_OF_LIST, ...ending, END_OF_LIST);
      band = next;
    }
    return leaves;
  },

  step(locals) {
    const { read, write, advance, vector } = locals;
    const planes = [0, MASK_BYTES].flatMap((plane) => PARTS.map((part) => plane + part));
    return [
      write("plane", i32.load(read("step"))),
      write("out", i32.load(read("step"), 4)),
      advance("step", i32.constant(8)),
      ...planes.map((_, at) => set(vector(at), v128.repeated(i32.constant(0)))),
      ...forks(locals, true),
      ...forks(locals, false),
      ...planes.map((offset, at) => v128.store(read("plane"), offset, get(vector(at)))),
    ];
  },
};

/** Runs one list. The first vectors gather the second level's bit, and the next the first's. */
function forks({ read, write, advance, vector }: StepLocals, stores: boolean): Code[] {
  const [right, left, rightLeft, leftLeft] = [0, 1, 2, 3].map((at) =>
    vector(2 * PARTS.length + at),
  );
  const onPart = (offset: number, part: number): Code[] => {
    const [rows, test, rightTest, leftTest] = FORK.map((name) => v128.load(read(name), offset));
    const [second, first] = [vector(part), vector(PARTS.length + part)];
    const ends = [
      v128.xor(get(right), get(rightLeft)),
      get(rightLeft),
      v128.xor(get(left), get(leftLeft)),
      get(leftLeft),
    ];
    return [
      set(right, rows),
      set(left, v128.and(get(right), test)),
      set(right, v128.xor(get(right), get(left))),
      set(rightLeft, v128.and(get(right), rightTest)),
      set(leftLeft, v128.and(get(left), leftTest)),
      set(first, v128.or(get(first), get(left))),
      set(second, v128.or(get(second), v128.or(get(rightLeft), get(leftLeft)))),
      ...(stores ? ends : []).map((end, at) =>
        v128.store(read("out"), at * MASK_BYTES + offset, end),
      ),
    ];
  };
  const fork = [
    ...FORK.map((name, at) => write(name, i32.load(read("step"), 4 * at))),
    ...PARTS.flatMap(onPart),
    ...(stores ? [advance("out", i32.constant(4 * MASK_BYTES))] : []),
    advance("step", i32.constant(4 * FORK.length)),
  ];
  const hasMore = i32.load(read("step"));
  return [when(hasMore, [doWhile(fork, hasMore)]), advance("step", i32.constant(4))];
}
