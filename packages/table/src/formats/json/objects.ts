import { asBuffer, LF, type TextBlock } from "../../io/text.js";

const [QUOTE, BACKSLASH, OPEN, CLOSE, OPEN_ARRAY, CLOSE_ARRAY] = Buffer.from('"\\{}[]');
const BETWEEN = new Set(Buffer.from("[], \t\r\n"));

interface Span {
  readonly start: number;
  readonly end: number;
  /** The lines before it. */
  readonly lines: number;
  readonly isWhole: boolean;
}

/** The outermost objects of a JSON array, and whatever is astray between them. */
function* spansOf(bytes: Buffer): Generator<Span> {
  let [depth, start, startLines, lines] = [0, -1, 0, 0];
  let isInString = false;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === LF) lines++;
    if (start < 0) {
      if (BETWEEN.has(byte)) continue;
      [start, startLines] = [at, lines];
    }
    if (isInString && byte === BACKSLASH) at++;
    else if (byte === QUOTE) isInString = !isInString;
    else if (!isInString) {
      if (byte === OPEN) depth++;
      if (byte === CLOSE && depth > 0) depth--;
      if (depth > 0 || !(byte === CLOSE || BETWEEN.has(byte))) continue;
      yield { start, end: byte === CLOSE ? at + 1 : at, lines: startLines, isWhole: true };
      start = -1;
    }
  }
  if (start >= 0) yield { start, end: bytes.length, lines: startLines, isWhole: false };
}

export function afterLastObject(bytes: Buffer): number {
  return [...spansOf(bytes)].findLast(({ isWhole }) => isWhole)?.end ?? 0;
}

/** The text of each object, with the line on which it starts. */
export function objectsOf(block: TextBlock): [string, number][] {
  const bytes = asBuffer(block.bytes);
  return [...spansOf(bytes)].map(({ start, end, lines }) => [
    bytes.toString("utf8", start, end),
    block.line + lines,
  ]);
}

/** How many more arrays these bytes open than they close, outside their objects. */
export function arraysOpened(bytes: Buffer): number {
  let [count, from] = [0, 0];
  const last = { start: bytes.length, end: bytes.length };
  for (const { start, end } of [...spansOf(bytes), last]) {
    for (const byte of bytes.subarray(from, start))
      count += Number(byte === OPEN_ARRAY) - Number(byte === CLOSE_ARRAY);
    from = end;
  }
  return count;
}
