/** Stored values from the levels of their leaves, and back: Dremel's encoding. */

import type { Cell } from "../../column.js";
import { leavesOf, type StoredType } from "../../stored/type.js";
import type { Values } from "./encodings.js";
import type { Slice } from "./leaf-reader.js";

/** A leaf's levels, with a value or a null for each. */
export interface Shredded {
  readonly definitionLevels: number[];
  readonly repetitionLevels: number[];
  readonly values: Cell[];
}

/** A place in a leaf's levels. */
interface Position {
  readonly slice: Slice;
  readonly values: readonly Cell[];
  at: number;
}

/** `slices` has one for each leaf of the type. */
export function assemble(type: StoredType, slices: readonly Slice[], rows: number): Cell[] {
  const positions = leavesOf(type).map((leaf, at) => ({
    slice: slices[at],
    values: cellsOf(slices[at], leaf.meaning.kind === "boolean"),
    at: 0,
  }));
  const next = readerOf(type, positions, 0, 0);
  const cells = Array.from({ length: rows }, next);
  if (positions.some(({ slice, at }) => at !== slice.count))
    throw new RangeError("its parts do not fit together");
  return cells;
}

/** A value or a null for each level. */
export function cellsOf({ count, definitions, present, runs }: Slice, isBoolean = false): Cell[] {
  const cells = new Array<Cell>(count).fill(null);
  let level = 0;
  for (const { values, codes, first, count: stored } of runs) {
    for (let at = 0; at < stored; at++) {
      while (definitions && definitions[level] !== present) level++;
      const value = valueAt(values, codes ? codes[at] : first + at);
      cells[level++] = isBoolean ? value === 1 : value;
    }
  }
  return cells;
}

export function valueAt(values: Values, at: number): Cell {
  if (!("width" in values)) return values[at];
  return values.bytes.subarray(at * values.width, (at + 1) * values.width);
}

/** `outer` is the definition level at which the value has a place, and `depth` the lists around it. */
function readerOf(
  type: StoredType,
  positions: readonly Position[],
  outer: number,
  depth: number,
): () => Cell {
  const [first] = positions;
  if (type.kind === "leaf") return () => first.values[first.at++];
  const { definitions, repetitions, present } = first.slice;
  const own = outer + (type.isRequired ? 0 : 1);
  const level = (): number => definitions?.[first.at] ?? present;
  const passOver = (cell: Cell): Cell => {
    for (const position of positions) position.at++;
    return cell;
  };
  if (type.kind === "struct") {
    const readers = byField(type.fields, positions, (inner, leaves) =>
      readerOf(inner, leaves, own, depth),
    );
    return () => (level() < own ? passOver(null) : readers.map((read) => read()));
  }
  const readItem = readerOf(type.item, positions, own + 1, depth + 1);
  return () => {
    if (level() <= own) return passOver(level() < own ? null : []);
    const items = [readItem()];
    while (repetitions?.[first.at] === depth + 1) items.push(readItem());
    return items;
  };
}

/** Gives each field of a struct its own share of the struct's leaves. */
function byField<Leaf, Result>(
  fields: readonly { readonly type: StoredType }[],
  leaves: readonly Leaf[],
  make: (type: StoredType, own: readonly Leaf[]) => Result,
): Result[] {
  const left = [...leaves];
  return fields.map(({ type }) => make(type, left.splice(0, leavesOf(type).length)));
}

/** One for each leaf of the type. */
export function shred(type: StoredType, cells: readonly Cell[]): Shredded[] {
  const leaves = leavesOf(type).map(
    (): Shredded => ({ definitionLevels: [], repetitionLevels: [], values: [] }),
  );
  const write = writerOf(type, leaves, 0, 0);
  for (const cell of cells) write(cell, 0);
  return leaves;
}

type Writer = (cell: Cell, repetition: number) => void;

function writerOf(
  type: StoredType,
  leaves: readonly Shredded[],
  outer: number,
  depth: number,
): Writer {
  const own = outer + (type.isRequired ? 0 : 1);
  const add = (value: Cell, definition: number, repetition: number): void => {
    for (const leaf of leaves) {
      leaf.values.push(value);
      leaf.definitionLevels.push(definition);
      leaf.repetitionLevels.push(repetition);
    }
  };
  if (type.kind === "leaf")
    return (cell, repetition) => add(cell, cell === null ? outer : own, repetition);
  const writers =
    type.kind === "struct"
      ? byField(type.fields, leaves, (inner, its) => writerOf(inner, its, own, depth))
      : [writerOf(type.item, leaves, own + 1, depth + 1)];
  return (cell, repetition) => {
    if (!Array.isArray(cell)) return add(null, outer, repetition);
    if (cell.length === 0) return add(null, own, repetition);
    for (let at = 0; at < cell.length; at++) {
      if (type.kind === "struct") writers[at](cell[at], repetition);
      else writers[0](cell[at], at === 0 ? repetition : depth + 1);
    }
  };
}
