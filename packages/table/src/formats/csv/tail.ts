/** The rows that end a spreadsheet and may not be data: empty ones, and one of totals. */

import { CR, countLines, LF } from "../../io/text.js";
import { EMPTY_ROW, isTotalsLabel, TOTALS_ROW } from "../doubtful-rows.js";
import type { Dialect } from "./records.js";

const SPACE = 0x20;

/** Where the empty rows begin, and where a row of totals before them does, or else the same. */
export function tailOf(bytes: Buffer, { delimiter }: Dialect): { totals: number; empty: number } {
  let last = bytes.length - 1;
  while ([delimiter, SPACE, CR, LF].includes(bytes[last])) last--;
  if (last < 0) return { totals: 0, empty: 0 };
  const [start, empty] = [
    bytes.lastIndexOf(LF, last) + 1,
    bytes.indexOf(LF, last) + 1 || bytes.length,
  ];
  const fields = bytes
    .toString("latin1", start, Math.min(empty, start + 64))
    .split(String.fromCharCode(delimiter));
  const label = fields.length > 1 ? fields.find((field) => field.trim()) : undefined;
  return { totals: isTotalsLabel(label?.replaceAll('"', "") ?? "") ? start : empty, empty };
}

/** Whether an empty row has others after it, which shows that such rows are data. */
export function hasEmptyRow(bytes: Buffer, dialect: Dialect, width: number): boolean {
  const row = `\n${String.fromCharCode(dialect.delimiter).repeat(width - 1)}`;
  const before = bytes.subarray(0, tailOf(bytes, dialect).empty);
  return before.includes(`${row}\n`) || before.includes(`${row}\r\n`);
}

/** What is in doubt about each row of a file's last block, by its line. `line` is the block's first. */
export function doubtsOf(
  last: Buffer,
  line: number,
  dialect: Dialect,
  areEmptyRowsData: boolean,
): Map<number, string> {
  const { totals, empty } = tailOf(last, dialect);
  const lineAt = (at: number): number => line + countLines(last.subarray(0, at));
  const doubts = new Map<number, string>(totals < empty ? [[lineAt(totals), TOTALS_ROW]] : []);
  if (areEmptyRowsData || empty === last.length) return doubts;
  for (let at = lineAt(empty), end = lineAt(last.length); at <= end; at++)
    doubts.set(at, EMPTY_ROW);
  return doubts;
}
