/**
 * The fast path of `records.ts`, for rows in which quotes hide no delimiter, line end or quote.
 * It reads each short plain number on the way.
 */

import type { Machine } from "@pipeport/wasm";
import { POWERS_OF_TEN } from "../../digits.js";
import { LF } from "../../io/text.js";
import { SHAPES, startSplitKernel, TABLES } from "./split-kernel.js";

/** As `Records` has them. They last until the next split. */
export interface Split {
  readonly firsts: Int32Array;
  readonly bounds: Int32Array;
  readonly numbers: Float64Array;
}

const MOST_BYTES = 1 << 21;
/** Addresses, with room for a field at every byte. The kernel reads a little before and after the text. */
const TEXT = TABLES.end + 16;
const BOUNDS = TEXT + MOST_BYTES + 32;
const NUMBERS = BOUNDS + 8 * MOST_BYTES;
const FIRSTS = NUMBERS + 8 * MOST_BYTES;
const QUOTE = 0x22;

let started: { machine?: Machine } | undefined;

/** `mark` is the byte that starts a fraction, or -1. */
export function quickSplit(bytes: Buffer, delimiter: number, mark: number): Split | undefined {
  if (bytes.length === 0 || bytes.length >= MOST_BYTES) return undefined;
  started ??= { machine: withTables(startSplitKernel(FIRSTS + 4 * MOST_BYTES + 8)) };
  const { machine } = started;
  if (!machine || (bytes.includes(0x0d) && bytes.includes("\r\r"))) return undefined;
  const { memory } = machine;
  const text = new Uint8Array(memory, TEXT);
  const size = bytes.length + Number(bytes.at(-1) !== LF);
  text.set(bytes);
  text[size - 1] = LF;
  machine.run(TEXT, TEXT + size, delimiter, mark, BOUNDS, NUMBERS, FIRSTS + 4);

  const [end] = new Int32Array(memory, TABLES.records, 1);
  const firsts = new Int32Array(memory, FIRSTS, (end - FIRSTS) / 4);
  const fields = firsts[firsts.length - 1];
  const bounds = new Int32Array(memory, BOUNDS, 2 * fields);
  if (bytes.includes(QUOTE) && !unquote(bytes, bounds)) return undefined;
  return { firsts, bounds, numbers: new Float64Array(memory, NUMBERS, fields) };
}

/** Moves bounds inside their quotes. False if a quote is anywhere but at both ends of a field. */
function unquote(bytes: Buffer, bounds: Int32Array): boolean {
  if (bytes.includes("\\")) return false;
  let quotes = 0;
  for (let at = 0; at < bytes.length; at++) quotes += +(bytes[at] === QUOTE);
  for (let at = 0; at < bounds.length; at += 2) {
    if (bytes[bounds[at]] !== QUOTE) continue;
    if (++bounds[at] > --bounds[at + 1] || bytes[bounds[at + 1]] !== QUOTE) return false;
    quotes -= 2;
  }
  return quotes === 0;
}

function withTables(machine: Machine | undefined): Machine | undefined {
  if (!machine) return undefined;
  const picks = new Uint8Array(machine.memory, TABLES.picks, 16 * SHAPES).fill(0xff);
  const divisors = new Float64Array(machine.memory, TABLES.divisors, 2 * SHAPES).fill(Number.NaN);
  for (let size = 1; size < 16; size++) {
    for (let markAt = 0; markAt <= size; markAt++) {
      const shape = 16 * size + markAt;
      const digits = Array.from({ length: size }, (_, at) => at).filter((at) => at !== markAt);
      picks.set(digits, 16 * (shape + 1) - digits.length);
      const divisor = POWERS_OF_TEN[digits.length - markAt];
      divisors.set([divisor, -divisor], 2 * shape);
    }
  }
  new Float64Array(machine.memory, TABLES.hundredMillion, 1)[0] = 1e8;
  return machine;
}
