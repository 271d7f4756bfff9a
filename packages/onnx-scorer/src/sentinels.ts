/** What a scorer that has the row itself puts into a converted file's tensors, where they cannot hold it. */
import type { Sentinels } from "@pipeport/contract";
import { quote } from "@pipeport/errors";
import { unsupportedFault } from "@pipeport/plan";
import type { Cell, Column, RowFault } from "@pipeport/table";

export type NumericColumn = Extract<Column, { kind: "number" | "dense" | "sparse" }>;

/** Changes the items that have been made of one row. */
export function putSentinels(
  items: Float64Array,
  column: NumericColumn,
  row: number,
  sentinels: Sentinels,
): void {
  const { null: ofNull, nan, lastNaN, omitted } = sentinels;
  if (column.nulls?.[row]) {
    if (typeof ofNull === "number") items.fill(ofNull);
    return;
  }
  if (nan !== undefined) items.set(items.map((item) => (Number.isNaN(item) ? nan : item)));
  if (column.kind === "number") return;
  const last = items.length - 1;
  if (lastNaN !== undefined && Number.isNaN(items[last]) && !column.wrongSizes?.has(row))
    items[last] = lastNaN;
  if (omitted === undefined || column.kind !== "sparse") return;
  const stored = new Set(column.indices.subarray(column.offsets[row], column.offsets[row + 1]));
  for (let slot = 0; slot <= last; slot++) if (!stored.has(slot)) items[slot] = omitted;
}

/** The same, for an array or a feature. */
export function withSentinels(cell: Cell, sentinels: Sentinels): Cell {
  const { null: ofNull, nan, nullItem = null } = sentinels;
  const item = (value: Cell): Cell => {
    if (Array.isArray(value)) return value.map(item);
    return Number.isNaN(value) ? (nan ?? value) : (value ?? nullItem);
  };
  if (cell === null) return ofNull === undefined ? null : [ofNull];
  return item(cell);
}

/** The rows in which a column has what the file would take for something else. */
export function unheldRows(
  name: string,
  column: Column,
  {
    nullString,
    sentinels,
    hasFeatures,
  }: { nullString: string; sentinels: Sentinels; hasFeatures: boolean },
): [number, RowFault][] {
  const reserved: unknown[] = [nullString, ...Object.values(sentinels)].filter(Boolean);
  const fault = (row: number, problem: string): [number, RowFault] => [
    row,
    unsupportedFault(`${quote(name)} ${problem}`),
  ];
  const isReserved = (value: unknown): boolean => reserved.includes(value);
  const RESERVED = "holds a value that the file keeps for its own use";
  if (column.kind === "text")
    return column.values.flatMap((text, row) =>
      text === nullString && text ? [fault(row, RESERVED)] : [],
    );
  if (column.kind === "list") {
    const dropsNulls = sentinels.nullItem === undefined && !hasFeatures;
    return column.values.flatMap((cell, row) => {
      if (!Array.isArray(cell)) return [];
      if (cell.some(isReserved)) return [fault(row, RESERVED)];
      return dropsNulls && cell.includes(null) ? [fault(row, "has a null among its items")] : [];
    });
  }
  const found = reserved.some(
    (value) => typeof value === "number" && column.values.includes(value),
  );
  const places = found
    ? [...column.values.keys()].filter((at) => isReserved(column.values[at]))
    : [];
  return places.map((at) => fault(rowOf(column, at), RESERVED));
}

function rowOf(column: NumericColumn, at: number): number {
  if (column.kind === "sparse") return column.offsets.findIndex((end) => end > at) - 1;
  return column.kind === "dense" ? Math.floor(at / column.size) : at;
}
