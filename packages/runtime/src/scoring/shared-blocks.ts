import type { Block } from "@pipeport/table";

/**
 * Copies of blocks, in memory that every thread sees. A block of text lasts only until the next is
 * read, and one of Parquet is a place in a file, which needs no copy.
 */
export class SharedBlocks {
  readonly #free: ArrayBufferLike[] = [];

  /** It lasts until it is released. */
  copyOf(block: Block): Block {
    if (block.kind === "parquet") return block;
    const { length } = block.bytes;
    const spare = this.#free.pop();
    const memory = spare && spare.byteLength >= length ? spare : new SharedArrayBuffer(2 * length);
    const bytes = new Uint8Array(memory, 0, length);
    bytes.set(block.bytes);
    return { ...block, bytes };
  }

  release(copy: Block): void {
    if (copy.kind !== "parquet") this.#free.push(copy.bytes.buffer);
  }
}
