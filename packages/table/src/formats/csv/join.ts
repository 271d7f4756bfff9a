import { LONGEST_DOUBLE, writeDouble } from "../../digits.js";
import { LF } from "../../io/text.js";

/** One column of a CSV file: texts that are ready, or one slot of each row's doubles. */
export type Fields =
  | { readonly texts: readonly string[] }
  | { readonly doubles: Float64Array; readonly size: number; readonly slot: number };

/** Fresh memory of this size would cost a page fault for each few rows. */
let scratch = Buffer.alloc(0);
let view = new DataView(scratch.buffer);

/** The rows' bytes. No double becomes a string on the way. */
export function joinFields(
  columns: readonly Fields[],
  rows: number,
  delimiter: number,
): Uint8Array {
  const roomFor = (column: Fields): number =>
    "texts" in column
      ? column.texts.reduce((sum, text) => sum + 3 * text.length, rows)
      : rows * (LONGEST_DOUBLE + 1);
  const room = columns.reduce((sum, column) => sum + roomFor(column), 0);
  if (room > scratch.length) {
    scratch = Buffer.allocUnsafeSlow(Math.ceil(1.25 * room));
    view = new DataView(scratch.buffer);
  }
  let end = 0;
  for (let row = 0; row < rows; row++) end = writeRow(end, columns, row, delimiter);
  return new Uint8Array(scratch.subarray(0, end));
}

/** The loop stands alone: as an inner one, V8 may leave its compiled code at the end of each row. */
function writeRow(
  start: number,
  columns: readonly Fields[],
  row: number,
  delimiter: number,
): number {
  let at = start;
  for (let position = 0; position < columns.length; position++) {
    const column = columns[position];
    at =
      "texts" in column
        ? writeText(scratch, at, column.texts[row])
        : writeDouble(view, at, column.doubles[row * column.size + column.slot]);
    scratch[at++] = delimiter;
  }
  scratch[at - 1] = LF;
  return at;
}

/** A call to `write` costs as much as copying this many letters. */
const SHORT = 24;

function writeText(out: Buffer, start: number, text: string): number {
  let at = 0;
  for (; at < text.length && text.length <= SHORT && text.charCodeAt(at) < 0x80; at++) {
    out[start + at] = text.charCodeAt(at);
  }
  return start + (at === text.length ? at : out.write(text, start));
}
