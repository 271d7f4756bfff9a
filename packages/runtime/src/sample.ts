/** What the first rows of a file show of their columns' types, and what they leave open. */

import { statSync } from "node:fs";
import { SOME_DECIMAL } from "@pipeport/pipeline-model";
import { javaFloat, type SampledField } from "@pipeport/plan";
import {
  type DataType,
  type Field,
  isIntegral,
  parseDate,
  parseTimestamp,
  type ReadOptions,
  Rows,
  type Table,
  types,
} from "@pipeport/table";

/** The formats whose files state their columns' types. */
const TYPED = ["parquet", "arrow"];
const MAX_ROWS = 1000;

interface SampleOptions extends ReadOptions {
  /** Whether the file was given for its types, so that `7` is an integer as it is written. */
  readonly isForTypes?: boolean;
}

/** Undefined for a pipe, which can be read only once. */
export async function sampleOfFile(
  path: string,
  options: SampleOptions,
): Promise<SampledField[] | undefined> {
  const stats = statSync(path, { throwIfNoEntry: false });
  const isStored = stats && !stats.isFIFO() && !path.startsWith("/dev/");
  return isStored || options.isForTypes ? sample(path, options) : undefined;
}

async function sample(path: string, options: SampleOptions): Promise<SampledField[]> {
  // Whoever reads the rows themselves is told of what is odd in them.
  const rows = await Rows.open(path, [], { ...options, warn: undefined, isGlimpse: true });
  try {
    const fields = rows.sampled();
    const isTyped = TYPED.includes(rows.format);
    const telling = fields.filter(
      ({ type }) => type.kind === "double" || (type.kind === "string" && rows.format === "jsonl"),
    );
    const first = telling.length > 0 ? (await rows.tables(telling).next()).value : undefined;
    return fields.map((field) => {
      const cells = cellsOf(field, first);
      if (field.type.kind === "double") return ofDoubles(field, cells, isTyped);
      if (isTyped || (options.isForTypes && field.type.kind !== "string")) return field;
      return ofText(field, cells, rows.format !== "jsonl");
    });
  } finally {
    rows.close();
  }
}

function cellsOf({ name }: Field, table: Table | undefined): unknown[] {
  if (!table?.has(name)) return [];
  const length = Math.min(table.rowCount, MAX_ROWS);
  return Array.from({ length }, (_, row) => table.cell(name, row)).filter((cell) => cell !== null);
}

/** pandas writes a column of integers as doubles once it has a null, even to Parquet. */
function ofDoubles(field: Field, cells: readonly unknown[], isTyped: boolean): SampledField {
  const numbers = cells.map(Number).filter((value) => !Number.isNaN(value));
  const isFloat = (value: number): boolean => Number(javaFloat(Math.fround(value))) === value;
  const isLong = numbers.some((value) => Math.abs(value) >= 2 ** 31);
  const mayBe: DataType[] = [
    ...(numbers.every(Number.isInteger) ? [isLong ? types.long : types.integer] : []),
    ...(isTyped ? [] : [SOME_DECIMAL]),
    ...(!isTyped && numbers.every(isFloat) ? [types.float] : []),
  ];
  return { ...field, mayBe };
}

/** `isBare` is for a format in which a text need not stand in quotes. */
function ofText(field: Field, cells: readonly unknown[], isBare: boolean): SampledField {
  const { name, type } = field;
  if (isIntegral(type)) {
    // Excel and JavaScript write a whole double with no point.
    const mayBe = [type, types.float, SOME_DECIMAL, ...(isBare ? [types.string] : [])];
    return type.kind === "long" && !isBare ? field : { name, type: types.double, mayBe };
  }
  if (type.kind === "vector")
    return { name, type, mayBe: [{ kind: "array", element: types.double }] };
  if (type.kind !== "string") return isBare ? { name, type, mayBe: [types.string] } : field;
  const spell = (parse: (text: string) => number | undefined): boolean =>
    cells.length > 0 && cells.every((cell) => parse(String(cell)) !== undefined);
  const time = spell(parseDate) ? types.date : spell(parseTimestamp) ? types.timestamp : undefined;
  return time ? { name, type: time, mayBe: [type] } : field;
}
