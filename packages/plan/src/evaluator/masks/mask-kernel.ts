/**
 * The loops of `masked-trees.ts`, in WebAssembly. The program is the same for every model: the
 * trees are data in its memory.
 */
import {
  type Code,
  doWhile,
  f32,
  f64,
  f64x2,
  get,
  i32,
  i32x4,
  named,
  program,
  set,
  v128,
} from "@pipeport/wasm";
import { upTo } from "../../nodes/facts.js";
import { BLOCK_ROWS, GROUP_TREES, type LeafCodes, MASK_BYTES, PARTS, PLANES } from "./layout.js";

const TREE_BYTES = PLANES * MASK_BYTES;

/** A group's steps follow the last one's. Each tree's leaves are a table for each output. */
const GROUP = { bytes: 4 + 8 * GROUP_TREES, stepsEnd: 0, leaves: 4, tableBytes: 8 };

/**
 * How one slot's values are ranked. A value's cell in the `grid` has the address of a bound, from
 * which a search goes on by `half` bytes, and then by half of that. The value sets its row in the
 * mask whose address lies `masks` bytes after the first bound that is not below it.
 */
const RANKING = { bytes: 24, values: 0, rowBytes: 4, grid: 8, cells: 12, half: 16, masks: 20 };
/** The doubles of a grid, in the order of `rank-grid.ts`. */
const GRID = ["origin", "scale", "first", "last", "nan", "rounder"] as const;
/** The addresses of two masks: `out |= test`. */
export const UNION = { bytes: 8, out: 0, test: 4 };

/** Addresses, in the order in which `run` takes them. The sums are a block's for each output. */
const PARAMETERS = [
  "ranking",
  "rankingsEnd",
  "union",
  "unionsEnd",
  "group",
  "groupsEnd",
  "step",
  "sums",
  "sumsEnd",
] as const;
const MASKS = ["rows", "low", "high", "test", "out", "plane"] as const;
/** So many rows are ranked side by side, so that the processor need not wait for each bound. */
const FOUND = ["found0", "found1", "found2", "found3"] as const;
const VALUES = ["value0", "value1", "value2", "value3"] as const;
const TABLES = ["table0", "table1", "table2", "table3"] as const;
const OTHERS = [
  "row",
  "lane",
  "bit",
  "rowBytes",
  "toMasks",
  "half",
  "stepsEnd",
  "cells",
  "sum",
  "place",
] as const;
const VARIABLES = [...PARAMETERS, ...MASKS, ...FOUND, ...VALUES, ...TABLES, ...OTHERS] as const;

const { read, write, advance } = named(VARIABLES);
const vectorLocal = (at: number): number => VARIABLES.length + at;
const SPARE = vectorLocal(PLANES);
const ZERO = i32.constant(0);

function rankRows(): Code {
  const field = (offset: number): Code => i32.load(read("ranking"), offset);
  const [origin, scale, first, last, nan, rounder] = GRID.map((_, at) => get(vectorLocal(at)));
  const startPair = (at: number): Code[] => {
    const values = f64x2.load(read(VALUES[at]), read(VALUES[at + 1]));
    const place = f64x2.multiply(f64x2.subtract(values, origin), scale);
    const cell = f64x2.most(nan, f64x2.least(f64x2.most(place, first), last));
    const start = (half: number): Code => {
      const offset = i32.shiftLeft(i32x4.lane(get(SPARE), 2 * half), i32.constant(2));
      return write(FOUND[at + half], i32.load(i32.add(read("cells"), offset)));
    };
    return [set(SPARE, f64x2.add(cell, rounder)), start(0), start(1)];
  };
  const narrow = (found: (typeof FOUND)[number], at: number): Code => {
    // `found` stays one double behind the bounds that are left.
    const bound = f64.load(i32.add(read(found), read("half")));
    const isBelow = f64.less(bound, f64.load(read(VALUES[at])));
    return advance(found, i32.multiply(isBelow, read("half")));
  };
  const mark = (found: (typeof FOUND)[number], at: number): Code[] => {
    const mask = i32.load(i32.add(read(found), read("toMasks")), 8);
    return [
      write("out", i32.add(mask, read("lane"))),
      i32.store16(read("out"), 2 * at, i32.or(i32.load16(read("out"), 2 * at), read("bit"))),
    ];
  };
  const halve = write("half", i32.shiftRight(read("half"), i32.constant(1)));
  const rows = [
    ...VALUES.flatMap((value) => [write(value, read("place")), advance("place", read("rowBytes"))]),
    ...[0, 2].flatMap(startPair),
    write("half", field(RANKING.half)),
    doWhile([...FOUND.map(narrow), halve], i32.less(i32.constant(4), read("half"))),
    write("lane", i32.shiftLeft(i32.and(read("row"), i32.constant(31)), i32.constant(1))),
    write("bit", i32.shiftLeft(i32.constant(1), i32.shiftRight(read("row"), i32.constant(5)))),
    ...FOUND.flatMap(mark),
    advance("row", i32.constant(FOUND.length)),
  ];
  const ranking = [
    write("row", ZERO),
    write("place", field(RANKING.values)),
    write("rowBytes", field(RANKING.rowBytes)),
    write("toMasks", field(RANKING.masks)),
    write("cells", field(RANKING.cells)),
    ...GRID.map((_, at) => set(vectorLocal(at), f64x2.repeated(field(RANKING.grid), 8 * at))),
    doWhile(rows, i32.less(read("row"), i32.constant(BLOCK_ROWS))),
    advance("ranking", i32.constant(RANKING.bytes)),
  ];
  return doWhile(ranking, i32.less(read("ranking"), read("rankingsEnd")));
}

function unite(): Code {
  const onPart = (offset: number): Code =>
    v128.store(
      read("out"),
      offset,
      v128.or(v128.load(read("out"), offset), v128.load(read("test"), offset)),
    );
  const union = [
    write("out", i32.load(read("union"), UNION.out)),
    write("test", i32.load(read("union"), UNION.test)),
    ...PARTS.map(onPart),
    advance("union", i32.constant(UNION.bytes)),
  ];
  return doWhile(union, i32.less(read("union"), read("unionsEnd")));
}

function clearPlanes(): Code[] {
  const tree = [
    ...upTo(TREE_BYTES / v128.bytes).map((at) =>
      v128.store(read("plane"), at * v128.bytes, v128.repeated(ZERO)),
    ),
    advance("plane", i32.constant(TREE_BYTES)),
  ];
  return [write("plane", ZERO), doWhile(tree, isInPlanes())];
}

function isInPlanes(): Code {
  return i32.less(read("plane"), i32.constant(GROUP_TREES * TREE_BYTES));
}

function runSteps(codes: LeafCodes): Code[] {
  const step = codes.step({ read, write, advance, vector: vectorLocal });
  return [
    write("stepsEnd", i32.load(read("group"), GROUP.stepsEnd)),
    doWhile(step, i32.less(read("step"), read("stepsEnd"))),
  ];
}

/** Transposes each 16 by 16 square of bits, by swapping corners of half the size each time. */
function turnPlanes(): Code {
  const planes = upTo(PLANES);
  const swaps = [0x00ff, 0x0f0f, 0x3333, 0x5555].flatMap((lowBits, round) => {
    const size = 8 >> round;
    const [by, kept] = [i32.constant(size), v128.repeated(i32.constant(lowBits))];
    const swap = (a: number, b: number): Code[] => [
      set(SPARE, v128.and(v128.xor(v128.shiftRight(get(a), by), get(b)), kept)),
      set(b, v128.xor(get(b), get(SPARE))),
      set(a, v128.xor(get(a), v128.shiftLeft(get(SPARE), by))),
    ];
    const firsts = planes.filter((plane) => (plane & size) === 0);
    return firsts.flatMap((plane) => swap(vectorLocal(plane), vectorLocal(plane + size)));
  });
  const part = [
    ...planes.map((at) => set(vectorLocal(at), v128.load(read("plane"), at * MASK_BYTES))),
    ...swaps,
    ...planes.map((at) => v128.store(read("plane"), at * MASK_BYTES, get(vectorLocal(at)))),
    advance("plane", i32.constant(v128.bytes)),
  ];
  const tree = [
    write("out", i32.add(read("plane"), i32.constant(MASK_BYTES))),
    doWhile(part, i32.less(read("plane"), read("out"))),
    advance("plane", i32.constant(TREE_BYTES - MASK_BYTES)),
  ];
  return [...write("plane", ZERO), ...doWhile(tree, isInPlanes())];
}

function addLeaves({ bytes, load, store, add: plus }: typeof f32): Code[] {
  const rowsAtOnce = 8;
  const field = (offset: number, tree: number): Code => i32.load(read("group"), offset + 8 * tree);
  const add = (row: number): Code => {
    const total = TABLES.reduce(
      (soFar, table, tree) => {
        const place = i32.load16(read("place"), tree * TREE_BYTES + 2 * row);
        return plus(soFar, load(i32.add(read(table), place)));
      },
      load(read("sum"), bytes * row),
    );
    return store(read("sum"), bytes * row, total);
  };
  const rows = [
    ...upTo(rowsAtOnce).map(add),
    advance("place", i32.constant(2 * rowsAtOnce)),
    advance("sum", i32.constant(bytes * rowsAtOnce)),
  ];
  const output = [
    write("place", ZERO),
    doWhile(rows, i32.less(read("place"), i32.constant(2 * BLOCK_ROWS))),
    ...TABLES.map((table, tree) => advance(table, field(GROUP.tableBytes, tree))),
  ];
  return [
    write("sum", read("sums")),
    ...TABLES.map((table, tree) => write(table, field(GROUP.leaves, tree))),
    doWhile(output, i32.less(read("sum"), read("sumsEnd"))),
  ];
}

/** Adds each tree's leaves to each row's sums, in the order of the trees. */
function addTrees(codes: LeafCodes, sums: typeof f32): Code {
  const group = [
    ...clearPlanes(),
    ...runSteps(codes),
    turnPlanes(),
    ...addLeaves(sums),
    advance("group", i32.constant(GROUP.bytes)),
  ];
  return doWhile(group, i32.less(read("group"), read("groupsEnd")));
}

const LOCALS = {
  parameters: PARAMETERS.length,
  others: VARIABLES.length - PARAMETERS.length,
  vectors: PLANES + 1,
};

/** The means to start a kernel, by the type that it adds in. */
export function maskKernels(codes: LeafCodes): Record<"f32" | "f64", ReturnType<typeof program>> {
  const adding = (sums: typeof f32): ReturnType<typeof program> =>
    program(LOCALS, () => [rankRows(), unite(), addTrees(codes, sums)].flat());
  return { f32: adding(f32), f64: adding(f64) };
}
