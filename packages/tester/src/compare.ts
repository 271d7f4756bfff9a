/** What it means for a cell of ours to be the engine's. */
import type { Mismatch } from "@pipeport/conformance";
import {
  type Cell,
  type DataType,
  describeType,
  isSparse,
  parseExactJson,
  parseTimestamp,
  toJson,
} from "@pipeport/table";

/** A column of nothing but NULL is given as doubles, and Spark's vectors have no size. */
export function isSameType(theirs: DataType, ours: DataType): boolean {
  if (theirs.kind === "vector") return ours.kind === "vector";
  return describeType(theirs) === "void" || describeType(theirs) === describeType(ours);
}

export function isSameCell(theirs: Cell, ours: Cell, type: DataType): boolean {
  if (isSame(theirs, ours)) return true;
  // A map from JSON can hold a key twice, and the object in which Spark's answer comes cannot.
  return "key" in type && typeof ours === "string" && isSame(theirs, toJson(parseExactJson(ours)));
}

/** Exactly, but for the last digits of a number that is not whole. */
function isSame(a: Cell, b: Cell): boolean {
  if (typeof a === "number" && typeof b === "number") {
    const areWhole = Number.isSafeInteger(a) && Number.isSafeInteger(b);
    const isClose = Number.isFinite(a) && Math.abs(a - b) <= 1e-9 * Math.max(1, Math.abs(a));
    return a === b || Object.is(a, b) || (!areWhole && isClose);
  }
  const [x, y] = [dense(a), dense(b)];
  if (!Array.isArray(x) || !Array.isArray(y)) return inKeyOrder(x) === inKeyOrder(y);
  return x.length === y.length && x.every((item, at) => isSame(item, y[at]));
}

function dense(cell: Cell): Cell {
  if (!isSparse(cell)) return cell;
  const { size, indices, values } = cell;
  return Array.from({ length: size }, (_, slot) => values[indices.indexOf(slot)] ?? 0);
}

/** JavaScript puts the keys of an object that are whole numbers first, so a map's order is not compared. */
function inKeyOrder(cell: Cell): string {
  const hasNumberKey = typeof cell === "string" && /^\{.*"-?\d+":/s.test(cell);
  return toJson(hasNumberKey ? (parseExactJson(cell) ?? cell) : cell);
}

/** A file gives a timestamp as a double of seconds, which far from 1970 has no room for microseconds. */
export function isOnlyRounded({ expected, actual }: Mismatch, type: DataType): boolean {
  const [a = 0, b = Infinity] = [expected, actual].map((cell) => parseTimestamp(String(cell)));
  return type.kind === "timestamp" && Math.abs(a - b) <= 2 * Math.abs(a) * Number.EPSILON;
}
