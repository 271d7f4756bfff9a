import { InputError, LIMITS } from "@pipeport/errors";
import type { ReadOptions } from "../read-options.js";
import { ByteReader } from "./byte-reader.js";
import { checkUtf8, inUtf8 } from "./encoding.js";
import type { Input } from "./input.js";
import { quickCount } from "./quick-count.js";

export const LF = 0x0a;
export const CR = 0x0d;

/** Small enough that the strings and objects made of a block die young. */
const BLOCK_BYTES = 1 << 18;
/** Each block has a cost of its own, so one that may grow does until it has this many. */
const ENOUGH_LINES = 8192;

/** A text file, whatever its encoding and its line ends. */
export interface Text {
  readonly source: string;
  readonly bytes: ByteReader;
  /** Its first lines, to learn its layout from. They are still ahead in `bytes`. */
  readonly head: Buffer;
  readonly isAllHead: boolean;
}

/** Whole records in UTF-8. */
export interface TextBlock {
  readonly bytes: Uint8Array;
  /** The line on which they start, from 1. */
  readonly line: number;
}

export function asBuffer({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

export async function openText(input: Input, options: ReadOptions): Promise<Text> {
  const { sampleBytes = BLOCK_BYTES } = options;
  let bytes = await inUtf8(input.bytes, input.source, options.encoding);
  let ahead = await bytes.gather(1, sampleBytes);
  while (!bytes.isEnded && !ahead.includes(LF) && !ahead.subarray(0, -1).includes(CR)) {
    ahead = await moreThan(ahead, bytes, `${input.source}, line 1`);
  }
  if (!ahead.includes(LF) && ahead.includes(CR)) {
    bytes = ByteReader.of(withLineFeeds(bytes), bytes.isLive);
    ahead = await bytes.peek(ahead.length + (bytes.isLive ? 0 : 1));
  }
  const head = bytes.isEnded ? ahead : ahead.subarray(0, afterLastLine(ahead));
  checkUtf8(head, 1, input.source);
  return { source: input.source, bytes, head, isAllHead: bytes.isEnded };
}

/** Old Macs, and Excel on them, end a line with a carriage return alone. */
async function* withLineFeeds(bytes: ByteReader): AsyncGenerator<Uint8Array> {
  for await (const chunk of bytes.rest()) yield chunk.map((byte) => (byte === CR ? LF : byte));
}

export function afterLastLine(bytes: Buffer): number {
  return bytes.lastIndexOf(LF) + 1;
}

/**
 * Cuts a text into blocks, each of which lasts until the next is asked for. `cut` gives the end of
 * the last whole record in some bytes, or 0.
 */
export async function* textBlocks(
  text: Text,
  cut: (bytes: Buffer) => number = afterLastLine,
  mostBytes = BLOCK_BYTES,
): AsyncGenerator<TextBlock & { readonly isLast: boolean }> {
  const { bytes, source } = text;
  bytes.reuseMemory();
  let line = 1;
  let ahead = await bytes.gather(1, BLOCK_BYTES);
  for (let window = BLOCK_BYTES; ahead.length > 0; ) {
    const isLast = bytes.isEnded && ahead.length <= window;
    const end = isLast ? ahead.length : cut(ahead.subarray(0, window));
    if (end > 0) {
      const block = bytes.take(end);
      checkUtf8(block, line, source);
      yield { bytes: block, line, isLast };
      if (isLast) return;
      const lines = quickCount(block, LF) ?? countLines(block);
      line += lines;
      const wanted = Math.ceil((ENOUGH_LINES * end) / Math.max(lines, 1));
      window = Math.min(Math.max(wanted, BLOCK_BYTES), mostBytes);
      ahead = await bytes.gather(1, window);
    } else if (Math.min(window, ahead.length) > LIMITS.record.most)
      throw endless(`${source}, line ${line}`);
    else if (ahead.length > window) window = Math.min(2 * window, LIMITS.record.most + 1);
    else ahead = await moreThan(ahead, bytes, `${source}, line ${line}`);
  }
}

function moreThan(ahead: Buffer, bytes: ByteReader, place: string): Promise<Buffer> {
  if (ahead.length > LIMITS.record.most) throw endless(place);
  return bytes.gather(ahead.length + 1, Math.min(2 * ahead.length, LIMITS.record.most) + 1);
}

function endless(place: string): InputError {
  return new InputError(`${place}: no row ends within 256 MB of here. Is a quote left open?`);
}

export function countLines(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) count++;
  return count;
}

/** The trimmed lines with their numbers, less blank lines, comments and Markdown's fences. */
export function linesOf({ bytes, line }: TextBlock): [string, number][] {
  return asBuffer(bytes)
    .toString()
    .split("\n")
    .map((text, at): [string, number] => [text.trim(), line + at])
    .filter(([text]) => !/^($|#|\/\/|```)/.test(text));
}
