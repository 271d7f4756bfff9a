/** One leaf of a column, read some rows at a time, with only their pages in memory. */

import { type Arena, newBytes } from "../arena.js";
import type { Values } from "./encodings.js";
import type { ReadAt } from "./page-header.js";
import type { Span } from "./page-index.js";
import { countOf, type Page, pagesOf } from "./pages.js";

/** Some of a page's values: those that `codes` names, or else those from `first`. */
export interface Run {
  readonly values: Values;
  readonly first: number;
  readonly count: number;
  readonly codes?: Int32Array;
}

/** What a leaf has for some whole rows. */
export interface Slice {
  /** Of levels. */
  readonly count: number;
  /** The definition level of a value that is there. */
  readonly present: number;
  /** Absent where every value is there. */
  readonly definitions?: Uint8Array;
  readonly repetitions?: Uint8Array;
  /** Of a leaf in a list: the level at which each row starts, and last, `count`. */
  readonly starts?: Int32Array;
  /** The values that are there. */
  readonly runs: readonly Run[];
  readonly arena?: Arena;
}

/** The part of a slice that is on one page. */
interface Piece extends Pick<Page, "count" | "definitions" | "repetitions"> {
  readonly run: Run;
}

const ROWS_SKIPPED_AT_ONCE = 4096;

export class LeafReader {
  readonly #pages: Iterator<[number, () => Page]>;
  #page: Page = { count: 0, values: [] };
  /** How many of the page's levels are taken, and how many of its values. */
  #level = 0;
  #value = 0;

  constructor(
    private readonly span: Span,
    read: ReadAt,
    private readonly arena?: Arena,
  ) {
    this.#pages = pagesOf({ ...span.chunk, arena }, read, span.from);
    for (let left = span.skipped; left > 0; left -= ROWS_SKIPPED_AT_ONCE)
      this.take(Math.min(left, ROWS_SKIPPED_AT_ONCE));
  }

  take(rows: number): Slice {
    const { depth, present } = this.span.chunk;
    const starts = depth > 0 ? new Int32Array(rows + 1) : undefined;
    const pieces = starts ? this.#takeLists(starts) : this.#takeScalars(rows);
    const count = pieces.reduce((sum, piece) => sum + piece.count, 0);
    const joined = (kind: "definitions" | "repetitions"): Uint8Array | undefined => {
      if (pieces.length === 1 || pieces.every((piece) => !piece[kind])) return pieces[0][kind];
      const levels = newBytes(count, this.arena);
      let filled = 0;
      for (const { [kind]: own, count } of pieces) {
        if (own) levels.set(own, filled);
        else levels.fill(present, filled, filled + count);
        filled += count;
      }
      return levels;
    };
    const [definitions, repetitions] = [joined("definitions"), joined("repetitions")];
    const runs = pieces.map(({ run }) => run);
    return { count, present, definitions, repetitions, starts, runs, arena: this.arena };
  }

  #takeScalars(rows: number): Piece[] {
    const pieces: Piece[] = [];
    for (let left = rows; left > 0; left -= pieces[pieces.length - 1].count) {
      if (!this.#hasLevels()) throw new RangeError("it has fewer rows than its group");
      pieces.push(this.#takeTo(Math.min(this.#level + left, this.#page.count)));
    }
    return pieces;
  }

  /** A row may go on over the end of a page, so it ends only where the next one starts. */
  #takeLists(starts: Int32Array): Piece[] {
    const pieces: Piece[] = [];
    let [found, taken] = [0, 0];
    while (found < starts.length && this.#hasLevels()) {
      const { repetitions = new Uint8Array(), count } = this.#page;
      let at = this.#level - 1;
      while (found < starts.length) {
        at = repetitions.indexOf(0, at + 1);
        if (at < 0) break;
        starts[found++] = taken + at - this.#level;
      }
      const end = at < 0 ? count : at;
      taken += end - this.#level;
      if (end > this.#level) pieces.push(this.#takeTo(end));
    }
    if (found < starts.length - 1 || starts[0] > 0)
      throw new RangeError("it has fewer rows than its group");
    starts[starts.length - 1] = taken;
    return pieces;
  }

  /** Turns the page, if need be. */
  #hasLevels(): boolean {
    while (this.#level === this.#page.count) {
      const { done, value } = this.#pages.next();
      if (done) return false;
      [this.#page, this.#level, this.#value] = [value[1](), 0, 0];
    }
    return true;
  }

  #takeTo(end: number): Piece {
    const { values, codes } = this.#page;
    const [start, first] = [this.#level, this.#value];
    const definitions = this.#page.definitions?.subarray(start, end);
    const repetitions = this.#page.repetitions?.subarray(start, end);
    const count = definitions ? countOf(definitions, this.span.chunk.present) : end - start;
    [this.#level, this.#value] = [end, first + count];
    const run = { values, first, count, codes: codes?.subarray(first, first + count) };
    return { count: end - start, definitions, repetitions, run };
  }
}
