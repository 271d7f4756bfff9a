import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { cellAt, filledIn, isSparse } from "../../cell.js";
import type { Cell, Column } from "../../column.js";
import { parseDate, parseTimestamp } from "../../dates.js";
import { unitsOf } from "../../exact.js";
import type { DataType, Schema } from "../../schema.js";
import { isWideDecimal } from "../decimals.js";
import type { Encoder, Marking } from "../format.js";
import { blankRows, MARKS, markColumns } from "../marks.js";
import { elementsOf, isWideVector } from "./types.js";
import {
  type ColumnChunk,
  type DoublePage,
  doublePage,
  holdsDoubles,
  writeDoubles,
} from "./write-doubles.js";

/** A row group is held in memory until it has this many numbers and texts. */
const VALUES_IN_GROUP = 1 << 19;

export function parquetEncoder(given: Schema, marking: Marking): Encoder {
  const schema = [...given, ...(marking.marks ? MARKS : [])];
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({
    writer: bytes,
    schema: [
      { name: "root", num_children: schema.length },
      ...schema.flatMap(({ name, type }) => elementsOf(name, type)),
    ],
  });
  let [pages, cells] = [schema.map((): DoublePage[] => []), schema.map((): unknown[] => [])];
  let [held, rows] = [0, 0];
  // The library writes whole row groups, so each of its columns is taken from a group of its own.
  const writeCells = (name: string, data: unknown[]): ColumnChunk[] => {
    writer.write({ columnData: [{ name, data }], rowGroupSize: rows });
    writer.num_rows -= BigInt(rows);
    return writer.row_groups.pop()?.columns ?? [];
  };
  const writeGroup = (): void => {
    if (rows === 0) return;
    const columns = schema.flatMap((field, at) =>
      holdsDoubles(field.type)
        ? writeDoubles(bytes, field, pages[at])
        : writeCells(field.name, cells[at]),
    );
    const sizes = columns.map(({ meta_data }) => meta_data?.total_uncompressed_size ?? 0n);
    const size = sizes.reduce((sum, each) => sum + each, 0n);
    writer.row_groups.push({ columns, total_byte_size: size, num_rows: BigInt(rows) });
    writer.num_rows += BigInt(rows);
    [pages, cells] = [schema.map(() => []), schema.map(() => [])];
    [held, rows] = [0, 0];
  };
  const drain = (): Uint8Array => {
    const written = bytes.getBytes();
    bytes.index = 0;
    return written;
  };
  return {
    encode(table) {
      if (table.rowCount === 0) return drain();
      rows += table.rowCount;
      const marks = marking.marks ? markColumns(table) : [];
      schema.forEach(({ name, type }, at) => {
        const isMark = at >= given.length;
        const column = isMark ? marks[at - given.length] : table.column(name);
        const blank = new Set(isMark ? [] : blankRows(table, name, marking));
        if (holdsDoubles(type)) {
          const page = doublePage(column, table.rowCount, nullsOf(column, blank, table.rowCount));
          pages[at].push(page);
          held += page.count;
          return;
        }
        for (let row = 0; row < table.rowCount; row++) {
          const cell = blank.has(row) ? null : cellAt(column, type, row);
          const exact =
            cell !== null && column.kind === "number" ? column.exact?.get(row) : undefined;
          cells[at].push(exact !== undefined && isWideDecimal(type) ? exact : stored(cell, type));
          held += 1 + sizeOf(cell);
        }
      });
      if (held >= VALUES_IN_GROUP) writeGroup();
      return drain();
    },
    finish() {
      writeGroup();
      writer.finish();
      return drain();
    },
  };
}

function nullsOf(column: Column, blank: ReadonlySet<number>, rows: number): Uint8Array | undefined {
  const own = "nulls" in column ? column.nulls : undefined;
  if (blank.size === 0) return own;
  return Uint8Array.from({ length: rows }, (_, row) => own?.[row] || +blank.has(row));
}

function sizeOf(cell: Cell): number {
  if (isSparse(cell)) return cell.values.length;
  return Array.isArray(cell) ? cell.length * (1 + sizeOf(cell[0] ?? null)) : 0;
}

function stored(cell: Cell, type: DataType): unknown {
  if (cell === null) return null;
  if (isWideVector(type)) {
    return isSparse(cell)
      ? { type: 0, ...cell }
      : { type: 1, size: null, indices: null, values: cell };
  }
  if (isSparse(cell)) return filledIn(cell);
  if (type.kind === "array" && Array.isArray(cell)) {
    return cell.map((item) => stored(item, type.element));
  }
  if (type.kind === "long" && typeof cell === "number") return BigInt(cell);
  if (isWideDecimal(type) && typeof cell === "number") {
    return Number.isFinite(cell) ? unitsOf(cell, type) : null;
  }
  if (type.kind === "date") return parseDate(String(cell));
  if (type.kind !== "timestamp") return cell;
  return BigInt(Math.round((parseTimestamp(String(cell)) ?? Number.NaN) * 1e6));
}
