/** A table's cells, as the values that Parquet stores for them. */

import { InputError, quote } from "@pipeport/errors";
import { unconvertDecimal } from "hyparquet-writer/src/unconvert.js";
import { cellAt, filledIn, isSparse } from "../../cell.js";
import type { Cell, Column } from "../../column.js";
import { microsOf, parseDate, parseTimestamp } from "../../dates.js";
import { unitsOf } from "../../exact.js";
import { type DataType, describeType, type Field } from "../../schema.js";
import { decimalText } from "../decimals.js";
import { decimalElement, isWideVector } from "./schema.js";

/** `blank` has the rows that are to be null. */
export function storedCells(
  column: Column,
  { name, type }: Field,
  length: number,
  blank: ReadonlySet<number>,
): Cell[] {
  return Array.from({ length }, (_, row) => {
    const cell = blank.has(row) ? null : cellAt(column, type, row);
    const exact = cell !== null && column.kind === "number" ? column.exact?.get(row) : undefined;
    return stored(exact ?? cell, type, name);
  });
}

/** A bigint is the exact count of a long's, a decimal's or a timestamp's last digit. */
function stored(cell: Cell, type: DataType, name: string): Cell {
  if (cell === null) return null;
  switch (type.kind) {
    case "vector":
      if (!isWideVector(type)) return isSparse(cell) ? filledIn(cell) : cell;
      return isSparse(cell) ? [0, cell.size, cell.indices, cell.values] : [1, null, null, cell];
    case "array":
      return Array.isArray(cell) ? cell.map((item) => stored(item, type.element, name)) : cell;
    case "long":
      return typeof cell === "number" ? BigInt(cell) : cell;
    case "decimal": {
      if (typeof cell === "number" && !Number.isFinite(cell)) return null;
      const units = typeof cell === "bigint" ? cell : unitsOf(Number(cell), type);
      if (String(units).replace("-", "").length <= type.precision)
        return decimalBytes(units, type.precision, type.scale);
      const value = decimalText(units, type.scale);
      throw new InputError(
        `The column ${quote(name)} has ${value}, which is no ${describeType(type)}.`,
      );
    }
    case "date":
      return parseDate(String(cell)) ?? null;
    case "timestamp": {
      if (typeof cell !== "string") return cell;
      const seconds = Math.floor(parseTimestamp(cell) ?? Number.NaN);
      return BigInt(seconds) * 1_000_000n + BigInt(microsOf(cell));
    }
    default:
      return cell;
  }
}

export function decimalBytes(units: bigint, precision: number, scale: number): Cell {
  return unconvertDecimal({ name: "", ...decimalElement(precision, scale) }, units);
}
