/** Finds the page that a row is on, so that a thread can start in the middle of a row group. */

import { Arena } from "../arena.js";
import { unpack } from "./codecs.js";
import { takeSized } from "./encodings.js";
import { countIn, type Header, headersOf, type ReadAt } from "./page-header.js";
import { type Chunk, countOf, levelsOf } from "./pages.js";

/** The pages of a chunk that hold some rows. It is plain data. */
export interface Span {
  readonly chunk: Chunk;
  /** Where the first page lies, and how many of its rows come before. */
  readonly from: number;
  readonly skipped: number;
}

/** A page that starts with a row of the group, and not in the middle of one. */
interface Start {
  readonly row: number;
  readonly at: number;
}

/** Nearly always, a page's repetition levels are within so many of its first bytes. */
const USUAL_LEVEL_BYTES = 1 << 15;

/** It reads no further than it is asked about. */
export class PageIndex {
  readonly #starts: Start[];
  readonly #unread: Iterator<Start>;

  constructor(
    private readonly chunk: Chunk,
    private readonly rowCount: number,
    read: ReadAt,
  ) {
    this.#starts = [{ row: 0, at: chunk.start }];
    this.#unread = startsOf(chunk, read);
  }

  /** The first page that starts at the row or after it, or else the chunk's end. */
  firstFrom(row: number): Start {
    const end = { row: this.rowCount, at: this.chunk.end };
    if (row >= this.rowCount) return end;
    while (this.#starts[this.#starts.length - 1].row < row) {
      const { done, value } = this.#unread.next();
      if (done) return end;
      this.#starts.push(value);
    }
    return this.#starts.find((start) => start.row >= row) ?? end;
  }

  span(from: number, to: number): Span {
    this.firstFrom(from);
    const start = this.#starts.findLast(({ row }) => row <= from) ?? this.#starts[0];
    const chunk = { ...this.chunk, end: this.firstFrom(to).at };
    return { chunk, from: start.at, skipped: from - start.row };
  }
}

function* startsOf(chunk: Chunk, read: ReadAt): Generator<Start> {
  let row = 0;
  for (const header of headersOf(chunk.start, chunk.end, read)) {
    if (header.kind === "dictionary" || header.count === 0) continue;
    const levels = chunk.depth > 0 ? repetitionsOf(chunk, header, read) : undefined;
    const rows = levels ? countOf(levels, 0) : header.count;
    if (!levels?.[0]) yield { row, at: header.at };
    row += rows;
  }
}

const arena = new Arena();

/** They come first in a page, so little of it is unpacked. They last until the next call. */
function repetitionsOf({ codec, depth }: Chunk, header: Header, read: ReadAt): Uint8Array {
  const { kind, start, end, size, count, own } = header;
  arena.clear();
  if (kind === "second") return levelsOf(read(start, countIn(own, 6)), depth, count, arena);
  const body = read(start, end - start);
  const first = unpack(codec, body, size, Math.min(size, USUAL_LEVEL_BYTES));
  const needed = 4 + new DataView(first.buffer, first.byteOffset).getUint32(0, true);
  const bytes = needed <= first.length ? first : unpack(codec, body, size, Math.min(size, needed));
  return levelsOf(takeSized({ bytes, at: 0 }), depth, count, arena);
}
