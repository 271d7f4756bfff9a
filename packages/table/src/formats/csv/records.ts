import { afterLastLine, CR, LF } from "../../io/text.js";
import { quickSplit } from "./quick-split.js";

// The CSV libraries make a string of every field, and do not say whether it was quoted, which is
// all that tells null from the empty string in what Spark writes. So fields are found here.

const QUOTE = 0x22;
const SPACE = 0x20;
const BACKSLASH = 0x5c;

export interface Dialect {
  /** A byte. */
  readonly delimiter: number;
  /** Absent where a field may follow either RFC 4180 (`""`) or Spark (`\"`). */
  readonly escape?: '"' | "\\";
  /** Whether spaces after a delimiter are part of it. */
  readonly isPadded?: boolean;
}

/** Where each field of some whole CSV records lies. No field is copied until it is asked for. */
export class Records {
  /** For each record, the number of its first field; and last, the number of fields. */
  readonly firsts: Int32Array;
  /** For each record, the lines before it. */
  readonly lines: number[] = [];
  /** The records in which a quote is left open, or is followed by more of its field. */
  readonly broken = new Set<number>();
  /** For each field, its start and its end, inside any quotes. */
  bounds: Int32Array;
  /** For each field, its value if that is plain already, and else NaN. */
  readonly numbers?: Float64Array;

  /** With `mark`, the byte that starts a fraction or -1, the fields last only until the next such. */
  constructor(
    readonly bytes: Buffer,
    readonly dialect: Dialect,
    readonly mark?: number,
  ) {
    const quick =
      mark === undefined || dialect.isPadded
        ? undefined
        : quickSplit(bytes, dialect.delimiter, mark);
    if (quick) {
      ({ firsts: this.firsts, bounds: this.bounds, numbers: this.numbers } = quick);
      this.lines = ascending(quick.firsts.length - 1);
      return;
    }
    this.bounds = new Int32Array(2 * (16 + (bytes.length >> 2)));
    this.firsts = new Int32Array(this.#split());
  }

  get count(): number {
    return this.lines.length;
  }

  /** Whether each record has this many fields, and none is broken or starts with this byte. */
  isGrid(width: number, strayByte: number): boolean {
    const { firsts, bounds, bytes, count } = this;
    for (let record = 0; record < count; record++) {
      if (firsts[record + 1] - firsts[record] !== width) return false;
      if (bytes[bounds[2 * firsts[record]]] === strayByte) return false;
    }
    return this.broken.size === 0;
  }

  width(record: number): number {
    return this.firsts[record + 1] - this.firsts[record];
  }

  isQuoted(field: number): boolean {
    return this.bytes[this.bounds[2 * field] - 1] === QUOTE;
  }

  /** An empty field is null; a quoted empty field is the empty string. */
  text(field: number): string | null {
    const text = this.bytes.toString("utf8", this.bounds[2 * field], this.bounds[2 * field + 1]);
    if (!this.isQuoted(field)) return text === "" ? null : text;
    const hasLoneQuote = text.includes('\\"') && text.replaceAll('""', "").includes('"');
    const isSparks = this.dialect.escape ? this.dialect.escape === "\\" : hasLoneQuote;
    return isSparks ? text.replace(/\\(["\\])/g, "$1") : text.replaceAll('""', '"');
  }

  texts(record: number): (string | null)[] {
    const first = this.firsts[record];
    return Array.from({ length: this.width(record) }, (_, at) => this.text(first + at));
  }

  /** Gives `firsts`. */
  #split(): number[] {
    const firsts = [0];
    const { bytes, dialect } = this;
    const { delimiter, isPadded } = dialect;
    const size = bytes.length;
    let filled = 0;
    for (let at = 0, line = 0; at < size; line++) {
      this.lines.push(line);
      do {
        if (filled === this.bounds.length) this.#grow();
        let start = at;
        while (bytes[at] === SPACE && delimiter !== SPACE) at++;
        if (isPadded) start = at;
        let end = -1;
        if (bytes[at] === QUOTE) {
          end = closingQuote(bytes, at, dialect);
          if (end < 0) this.broken.add(this.lines.length - 1);
          else {
            start = at + 1;
            for (; at < end; at++) if (bytes[at] === LF) line++;
          }
        }
        while (at < size && bytes[at] !== delimiter && bytes[at] !== LF) at++;
        if (end < 0) {
          end = at;
          while (end > start && bytes[end - 1] === CR) end--;
        }
        this.bounds[filled++] = start;
        this.bounds[filled++] = end;
      } while (bytes[at++] === delimiter);
      firsts.push(filled / 2);
    }
    return firsts;
  }

  #grow(): void {
    const wider = new Int32Array(this.bounds.length * 2);
    wider.set(this.bounds);
    this.bounds = wider;
  }
}

export function ascending(count: number): number[] {
  const numbers = new Array<number>(count);
  for (let at = 0; at < count; at++) numbers[at] = at;
  return numbers;
}

const UNCLOSED = -1;
const MISPLACED = -2;

/** The position of the quote that ends the field which opens at `open`, if one does. */
function closingQuote(bytes: Buffer, open: number, dialect: Dialect): number {
  const close = scanQuoted(bytes, open, dialect.delimiter, dialect.escape === "\\");
  if (close >= 0 || dialect.escape) return close;
  const asSparks = scanQuoted(bytes, open, dialect.delimiter, true);
  return asSparks === MISPLACED ? close : asSparks;
}

function scanQuoted(bytes: Buffer, open: number, delimiter: number, backslashes: boolean): number {
  for (let at = open + 1; at < bytes.length; at++) {
    if (backslashes && bytes[at] === BACKSLASH) at++;
    else if (bytes[at] === QUOTE) {
      if (!backslashes && bytes[at + 1] === QUOTE) at++;
      else return endsField(bytes, at + 1, delimiter) ? at : MISPLACED;
    }
  }
  return UNCLOSED;
}

function endsField(bytes: Buffer, from: number, delimiter: number): boolean {
  let at = from;
  while (bytes[at] !== delimiter && (bytes[at] === SPACE || bytes[at] === CR)) at++;
  return at === bytes.length || bytes[at] === delimiter || bytes[at] === LF;
}

/** The end of the last line that is not inside quotes. */
export function afterLastRecord(ahead: Buffer, dialect: Dialect): number {
  const bytes = ahead.subarray(0, afterLastLine(ahead));
  for (let at = bytes.indexOf(QUOTE); at >= 0; at = bytes.indexOf(QUOTE, at + 1)) {
    let before = at - 1;
    while (bytes[before] === SPACE && dialect.delimiter !== SPACE) before--;
    if (before >= 0 && bytes[before] !== dialect.delimiter && bytes[before] !== LF) continue;
    const close = closingQuote(bytes, at, dialect);
    if (close === UNCLOSED) return afterLastRecord(bytes.subarray(0, at), dialect);
    at = Math.max(at, close);
  }
  return bytes.length;
}
