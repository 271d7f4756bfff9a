/**
 * The fast path for a column of text. Categories repeat, so each is made a string once for a file,
 * and is known by its bytes after that. The column then has a dictionary.
 */

import type { Dictionary } from "../../dictionary.js";
import type { Records } from "./records.js";

const LONGEST = 64;
/** For all of a file's columns. One that would go beyond it is read as plain text from then on. */
const MOST_ENTRIES = 1 << 17;

class Categories {
  readonly entries: string[] = [];
  /** Each entry's bytes, end to end, and where each starts. */
  #bytes = new Uint8Array(256);
  readonly #starts = [0];
  readonly #hashes: number[] = [];
  /** Each holds a code, or -1. A taken slot sends a search on to the next. */
  #slots = new Int32Array(16).fill(-1);

  /** -1 for bytes that are too many, or that mean one thing inside quotes and another outside. */
  codeOf(bytes: Buffer, start: number, end: number): number {
    if (end - start > LONGEST) return -1;
    let hash = SEED;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    hash = (hash ^ (hash >>> 15)) & 0x3fffffff;
    const slots = this.#slots;
    const starts = this.#starts;
    const own = this.#bytes;
    for (
      let slot = hash & (slots.length - 1);
      slots[slot] >= 0;
      slot = (slot + 1) & (slots.length - 1)
    ) {
      const code = slots[slot];
      const shift = starts[code] - start;
      if (starts[code + 1] - shift !== end) continue;
      let at = start;
      while (at < end && bytes[at] === own[at + shift]) at++;
      if (at === end) return code;
    }
    return this.#add(bytes.subarray(start, end), hash);
  }

  #add(bytes: Buffer, hash: number): number {
    if (bytes.includes(0x22) || bytes.includes(0x5c)) return -1;
    const code = this.entries.push(bytes.toString()) - 1;
    const start = this.#starts[code];
    if (start + bytes.length > this.#bytes.length) {
      const before = this.#bytes;
      this.#bytes = new Uint8Array(2 * before.length);
      this.#bytes.set(before);
    }
    this.#bytes.set(bytes, start);
    this.#starts.push(start + bytes.length);
    this.#hashes.push(hash);
    const isCrowded = 2 * code >= this.#slots.length;
    if (isCrowded) this.#slots = new Int32Array(4 * this.#slots.length).fill(-1);
    for (let each = isCrowded ? 0 : code; each <= code; each++) {
      let slot = this.#hashes[each] & (this.#slots.length - 1);
      while (this.#slots[slot] >= 0) slot = (slot + 1) & (this.#slots.length - 1);
      this.#slots[slot] = each;
    }
    return code;
  }
}

/** So that no file can be made whose texts all collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

/** Those of the file that this thread last read, by column. Null for one that has given up. */
let known = { source: "", room: MOST_ENTRIES, columns: new Map<number, Categories | null>() };

/** `fields` has the number of each row's field, or -1. Undefined where the column has no dictionary. */
export function dictionaryOf(
  records: Records,
  fields: Int32Array,
  source: string,
  position: number,
): Dictionary | undefined {
  if (known.source !== source) known = { source, room: MOST_ENTRIES, columns: new Map() };
  const categories = known.columns.has(position) ? known.columns.get(position) : new Categories();
  if (!categories) return undefined;
  const { entries } = categories;
  const codes = new Int32Array(fields.length).fill(-1);
  const room = known.room + entries.length;
  const isCoded = fillCodes(records, fields, categories, codes) && entries.length <= room;
  known.room = isCoded ? room - entries.length : room;
  known.columns.set(position, isCoded ? categories : null);
  return isCoded ? { entries, codes } : undefined;
}

/** Says whether each field has a code. The loop stands alone, so that V8 compiles it once. */
function fillCodes(
  records: Records,
  fields: Int32Array,
  categories: Categories,
  codes: Int32Array,
): boolean {
  const { bytes, bounds } = records;
  for (let row = 0; row < fields.length; row++) {
    const field = fields[row];
    if (field < 0) continue;
    const start = bounds[2 * field];
    const end = bounds[2 * field + 1];
    if (start === end && !records.isQuoted(field)) continue;
    codes[row] = categories.codeOf(bytes, start, end);
    if (codes[row] < 0) return false;
  }
  return true;
}
