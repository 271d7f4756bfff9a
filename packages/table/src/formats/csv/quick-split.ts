/**
 * The fast path of `records.ts`, for rows in which quotes hide no delimiter, line end or quote.
 * It reads each short plain number on the way.
 */

import type { Machine } from "@pipeport/wasm";
import { POWERS_OF_TEN } from "../../digits.js";
import { LF } from "../../io/text.js";
import * as kernel from "./split-kernel.js";

/** As `Records` has them. They last until the next split. */
export interface Split {
  readonly firsts: Int32Array;
  readonly bounds: Int32Array;
  readonly numbers: Float64Array;
}

const QUOTE = 0x22;

let started: { machine?: Machine } | undefined;

/** `mark` is the byte that starts a fraction, or -1. */
export function quickSplit(bytes: Buffer, delimiter: number, mark: number): Split | undefined {
  if (bytes.length === 0 || bytes.length >= kernel.MOST_BYTES) return undefined;
  started ??= { machine: withTables(kernel.start(kernel.MEMORY_BYTES)) };
  const { machine } = started;
  if (!machine || (bytes.includes(0x0d) && bytes.includes("\r\r"))) return undefined;
  const { memory } = machine;
  const text = new Uint8Array(memory, kernel.TEXT);
  const size = bytes.length + Number(bytes.at(-1) !== LF);
  text.set(bytes);
  text[size - 1] = LF;
  machine.run(size, delimiter, mark);

  const [records] = new Int32Array(memory, kernel.RECORDS, 1);
  const firsts = new Int32Array(memory, kernel.FIRSTS, records + 1);
  const fields = firsts[records];
  const bounds = new Int32Array(memory, kernel.BOUNDS, 2 * fields);
  if (bytes.includes(QUOTE) && !unquote(bytes, bounds)) return undefined;
  return { firsts, bounds, numbers: new Float64Array(memory, kernel.NUMBERS, fields) };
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
  const { SHAPES } = kernel;
  const picks = new Uint8Array(machine.memory, kernel.PICKS, 16 * SHAPES).fill(0xff);
  const divisors = new Float64Array(machine.memory, kernel.DIVISORS, 2 * SHAPES).fill(Number.NaN);
  for (let shape = 16; shape < SHAPES; shape++) {
    const [size, markAt] = [shape >> 4, shape & 15];
    if (markAt === size - 1) continue;
    const digits = Array.from({ length: size }, (_, at) => at).filter((at) => at !== markAt);
    picks.set(digits, 16 * (shape + 1) - digits.length);
    const divisor = POWERS_OF_TEN[Math.max(digits.length - markAt, 0)];
    divisors.set([divisor, -divisor], 2 * shape);
  }
  new Float64Array(machine.memory, kernel.HUNDRED_MILLION, 1)[0] = 1e8;
  return machine;
}
