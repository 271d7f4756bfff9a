import type { Sentinels } from "@pipeport/contract";
import { quote } from "@pipeport/errors";
import { type Cell, isSparse, scalarsOf, type Table } from "@pipeport/table";
import { anyOverflows, type Element, type Item } from "./elements.js";
import { fixedSize, mayBeWhole, type Port } from "./ports.js";
import { type NumericColumn, putSentinels, withSentinels } from "./sentinels.js";

/** A table's rows, as one input takes them. */
export interface Feed {
  /** Why a row cannot be fed. */
  readonly problems: ReadonlyMap<number, string>;
  /** Rows may run together where this is the same. Absent where all may. */
  groupOf?(row: number): string;
  /** These rows' items, and the shape of one row. */
  take(rows: readonly number[]): { items: ArrayLike<Item>; shape: readonly number[] };
}

/** Whether a table's rows fit an input only if each is all of it, with no batch axis. */
export function feedsWhole(port: Port, table: Table): boolean {
  const { columns, fullShape, shape, isShared } = port;
  if (columns.length > 1) {
    return (
      !isShared && columns.length === fixedSize(fullShape) && columns.length !== fixedSize(shape)
    );
  }
  if (!mayBeWhole(port, table.field(columns[0]).type)) return false;
  const problemCount = (as: Port): number => cellFeed(as, table).problems.size;
  return problemCount(port) > problemCount({ ...port, shape: fullShape, isShared: true });
}

export function feedOf(port: Port, table: Table): Feed {
  const { columns, declared, shape, element } = port;
  const [name] = columns;
  const column = table.column(name);
  const width = "size" in column ? column.size : 1;
  const isUniform = columns.length === 1 && !port.isShared && fixedSize(shape) === width;
  const sizes = shape?.map(Number) ?? [];
  if (isUniform && column.kind === "text" && declared) {
    const take = (rows: readonly number[]): string[] =>
      rows.map((row) => column.values[row] ?? declared.nullString);
    return { problems: new Map(), take: (rows) => ({ items: take(rows), shape: sizes }) };
  }
  const takesAnyNumber = !element.range && element.name !== "string";
  if (!isUniform || !takesAnyNumber || column.kind === "text" || column.kind === "list") {
    return cellFeed(port, table);
  }
  const problems = new Map<number, string>();
  if (!declared && anyOverflows(column.values, element)) return cellFeed(port, table);
  if (!declared && column.kind !== "number") {
    column.nulls?.forEach((isNull, row) => {
      if (isNull) problems.set(row, `column ${quote(name)} is null`);
    });
  }
  return {
    problems,
    take: (rows) => ({ items: numbersOf(column, width, rows, declared?.sentinels), shape: sizes }),
  };
}

/** The fast path: a column of floats goes in with no cell being made. */
function numbersOf(
  column: NumericColumn,
  width: number,
  rows: readonly number[],
  sentinels: Sentinels = {},
): Float64Array {
  const { values, nulls } = column;
  const hasSentinels = Object.keys(sentinels).length > 0;
  const items = new Float64Array(rows.length * width);
  for (let at = 0; at < rows.length; at++) {
    const [row, start] = [rows[at], at * width];
    if (nulls?.[row]) items.fill(Number.NaN, start, start + width);
    else if (column.kind !== "sparse") {
      for (let slot = 0; slot < width; slot++) items[start + slot] = values[row * width + slot];
    } else {
      for (let entry = column.offsets[row]; entry < column.offsets[row + 1]; entry++) {
        items[start + column.indices[entry]] = values[entry];
      }
    }
    if (hasSentinels) putSentinels(items.subarray(start, start + width), column, row, sentinels);
  }
  return items;
}

/** Completes "column X ...". */
class Unfeedable extends Error {}

interface Value {
  readonly items: readonly Item[];
  readonly shape: readonly number[];
}

function cellFeed(port: Port, table: Table): Feed {
  const { columns, declared, isShared } = port;
  const problems = new Map<number, string>();
  const values = Array.from({ length: table.rowCount }, (_, row): Value => {
    const cells = columns.map((name) => rawCell(table, name, row));
    try {
      const cell = columns.length === 1 ? cells[0] : cells;
      return valueIn(declared ? withSentinels(cell, declared.sentinels) : cell, port);
    } catch (error) {
      if (!(error instanceof Unfeedable)) throw error;
      problems.set(row, `column ${columns.map(quote).join(", ")} ${error.message}`);
      return { items: [], shape: [] };
    }
  });
  if (declared?.type.kind === "array" && fixedSize(port.shape) === undefined) {
    return {
      problems,
      take: (rows) =>
        padded(
          rows.map((row) => values[row]),
          port,
        ),
    };
  }
  return {
    problems,
    groupOf: (row) =>
      JSON.stringify([values[row].shape, isShared && values[row].items.map(String)]),
    take: (rows) => ({
      items: (isShared ? rows.slice(0, 1) : rows).flatMap((row) => values[row].items),
      shape: values[rows[0]].shape,
    }),
  };
}

/** A date is fed as its number, and not as the text that its cell has. */
function rawCell(table: Table, name: string, row: number): Cell {
  const [column, cell] = [table.column(name), table.cell(name, row)];
  return column.kind === "number" && typeof cell === "string" ? column.values[row] : cell;
}

/** A converted file passes over the nulls that pad its arrays to one length. */
function padded(values: readonly Value[], port: Port): Value {
  const length = values.reduce((longest, { items }) => Math.max(longest, items.length), 1);
  const filler = itemOf(null, port);
  const filled = ({ items }: Value): Item[] =>
    Array.from({ length }, (_, at) => items[at] ?? filler);
  return { items: values.flatMap(filled), shape: [length] };
}

function valueIn(cell: Cell, port: Port): Value {
  const { shape: wanted, declared } = port;
  const size = fixedSize(wanted);
  if (cell === null && size !== 1 && !declared) throw new Unfeedable("is null");
  const items: Item[] = [];
  const found = flatten(cell ?? new Array(size ?? 0).fill(null), port, items);
  if (!wanted) return { items, shape: found };
  if (size === items.length && (found.length <= 1 || size === 1 || declared?.hasFeatures)) {
    return { items, shape: wanted.map(Number) };
  }
  const fits = (length: number, axis: number): boolean =>
    typeof wanted[axis] !== "number" || wanted[axis] === length;
  if (found.length === wanted.length && found.every(fits)) return { items, shape: found };
  // A flat list fills the one axis that is open, and a feature is flat however it is nested.
  const isFlat = found.length === 1 || declared?.hasFeatures;
  const fixed = wanted.filter((length) => typeof length === "number");
  const open = items.length / (fixedSize(fixed) ?? 1);
  if (isFlat && fixed.length === wanted.length - 1 && Number.isInteger(open)) {
    return { items, shape: wanted.map((length) => (typeof length === "number" ? length : open)) };
  }
  const spelled = wanted.map((length) => length ?? "?").join(", ");
  throw new Unfeedable(`has the shape [${found.join(", ")}], but the model takes [${spelled}]`);
}

/** Appends a cell's items, and gives its shape. */
function flatten(cell: Cell, port: Port, items: Item[]): number[] {
  if (isSparse(cell)) return flatten(scalarsOf(cell), port, items);
  if (cell instanceof Uint8Array) return flatten(fromBytes(cell, port.element), port, items);
  if (typeof cell !== "object" || cell === null) {
    items.push(itemOf(cell, port));
    return [];
  }
  let inner: number[] | undefined;
  for (const part of cell) {
    const shape = flatten(part, port, items);
    inner ??= shape;
    if (shape.length !== inner.length || shape.some((size, axis) => size !== inner?.[axis])) {
      throw new Unfeedable("holds arrays of unequal lengths");
    }
  }
  return [cell.length, ...(inner ?? [])];
}

function fromBytes(bytes: Uint8Array, { name }: Element): Cell {
  if (name !== "string") return Array.from(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw new Unfeedable("holds bytes that are not UTF-8, and the runtime takes only text");
  }
}

function itemOf(cell: null | number | bigint | boolean | string, port: Port): Item {
  const { name, range } = port.element;
  if (cell === null) {
    if (name === "string" && port.declared) return port.declared.nullString;
    if (name !== "string" && !range) return Number.NaN;
    throw new Unfeedable(`holds a null, which a tensor of ${name} cannot`);
  }
  if (name === "string") {
    if (port.declared || !/\p{Surrogate}/u.test(String(cell))) return String(cell);
    throw new Unfeedable("holds half of a surrogate pair, which UTF-8 cannot");
  }
  // JSON has no other way to write these.
  const isSpelled = typeof cell === "string" && /^(NaN|-?Infinity)$/.test(cell);
  const number = typeof cell === "boolean" || isSpelled ? Number(cell) : cell;
  if (typeof number !== "string") {
    if (!range && (port.declared || !anyOverflows([Number(number)], port.element))) return number;
    const isWhole = typeof number === "bigint" || Number.isInteger(number);
    if (range && isWhole && number >= range[0] && number <= range[1]) return number;
  }
  const shown = typeof cell === "string" ? quote(cell) : cell;
  throw new Unfeedable(`holds ${shown}, which a tensor of ${name} cannot`);
}
