/**
 * The walk of `flat-trees.ts`, in WebAssembly. A step takes no branch, and eight rows walk a tree
 * side by side, so that the processor has work while it waits for a node. The program is the same
 * for every model: the trees are data in its memory.
 */
import { type Code, doWhile, f64, get, i32, named, program, set } from "@pipeport/wasm";

/** The rows of a group. A column of a group holds a double for each, and so one line of cache. */
export const LANES = 8;
export const COLUMN_BYTES = 8 * LANES;

/**
 * Nodes lie from address 0. One leads to the address `right`, or to the node before that if the
 * value in its `column` is at most its `threshold`. A leaf is its own right child. Its threshold is
 * a NaN, whose low half is the address of what it `adds` to each output.
 */
export const NODE = { bytes: 16, threshold: 0, adds: 0, column: 8, right: 12 };
export const TREE = { bytes: 16, root: 0, end: 4, depth: 8, spare: 12 };

/**
 * Addresses and sizes in bytes, in the order in which `run` takes them. A group of rows is their
 * sums, a column for each output, and then the columns that nodes read. A tree is first read through
 * at a `stride`, which brings it into the cache far sooner than the walks would.
 */
const PARAMETERS = [
  "trees",
  "treesEnd",
  "stride",
  "addendBytes",
  "groups",
  "groupBytes",
  "groupsEnd",
] as const;

const VARIABLES = [
  ...PARAMETERS,
  "group",
  "levels",
  "before",
  "after",
  "addend",
  "sum",
  "ahead",
] as const;

const { read, write, advance } = named(VARIABLES);
const lanes = Array.from({ length: LANES }, (_, lane) => lane);
/** The local that holds the node which a lane has reached. */
const nodeOf = (lane: number): number => VARIABLES.length + lane;

function step(lane: number): Code {
  const node = get(nodeOf(lane));
  const value = f64.load(i32.add(read("group"), i32.load(node, NODE.column)), 8 * lane);
  const goesLeft = f64.atMost(value, f64.load(node, NODE.threshold));
  const back = i32.shiftLeft(goesLeft, i32.constant(Math.log2(NODE.bytes)));
  return set(nodeOf(lane), i32.subtract(i32.load(node, NODE.right), back));
}

/** Down to the tree's depth, or until no lane moves: a child lies after its parent. */
function walk(): Code[] {
  const level = [
    ...lanes.map(step),
    write("before", read("after")),
    write("after", lanes.map((lane) => get(nodeOf(lane))).reduce(i32.add)),
    write("levels", i32.subtract(read("levels"), i32.constant(1))),
  ];
  const hasMoved = i32.differs(read("before"), read("after"));
  return [
    ...lanes.map((lane) => set(nodeOf(lane), i32.load(read("trees"), TREE.root))),
    write("levels", i32.load(read("trees"), TREE.depth)),
    write("after", i32.constant(0)),
    doWhile(level, i32.and(hasMoved, i32.differs(read("levels"), i32.constant(0)))),
  ];
}

function readThrough(): Code[] {
  const line = [advance("sum", i32.load(read("ahead"))), advance("ahead", read("stride"))];
  return [
    write("ahead", i32.load(read("trees"), TREE.root)),
    doWhile(line, i32.less(read("ahead"), i32.load(read("trees"), TREE.end))),
    // A load whose value goes nowhere could be compiled away.
    i32.store(read("trees"), TREE.spare, read("sum")),
  ];
}

function addLeaves(isFloat: boolean): Code[] {
  const add = (lane: number): Code => {
    const own = i32.add(read("addend"), i32.load(get(nodeOf(lane)), NODE.adds));
    const sum = f64.add(f64.load(read("sum"), 8 * lane), f64.load(own));
    return f64.store(read("sum"), 8 * lane, isFloat ? f64.narrowed(sum) : sum);
  };
  const output = [
    ...lanes.map(add),
    advance("sum", i32.constant(COLUMN_BYTES)),
    advance("addend", i32.constant(8)),
  ];
  return [
    write("sum", read("group")),
    write("addend", i32.constant(0)),
    doWhile(output, i32.less(read("addend"), read("addendBytes"))),
  ];
}

/** Adds each tree's leaves to each row's sums, in the order of the trees. */
function addTrees(isFloat: boolean): Code {
  const group = [...walk(), ...addLeaves(isFloat), advance("group", read("groupBytes"))];
  const tree = [
    ...readThrough(),
    write("group", read("groups")),
    doWhile(group, i32.less(read("group"), read("groupsEnd"))),
    advance("trees", i32.constant(TREE.bytes)),
  ];
  return doWhile(tree, i32.less(read("trees"), read("treesEnd")));
}

const LOCALS = {
  parameters: PARAMETERS.length,
  others: VARIABLES.length - PARAMETERS.length + LANES,
};

export const [startTreeKernel, startFloatKernel] = [false, true].map((isFloat) =>
  program(LOCALS, () => addTrees(isFloat)),
);
