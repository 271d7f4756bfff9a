/** Room for a block's pages and the batches that are made of them. Only what is used is resident. */
const BYTES = 48 << 20;

/**
 * Memory that serves one block after another. V8 leaves dead buffers until it has 64 MB of them,
 * and then collects its whole heap.
 */
export class Arena {
  #buffer: ArrayBuffer | undefined;
  #taken = 0;

  /** They hold anything, and last until `clear`. */
  bytes(count: number): Uint8Array {
    const start = this.#taken;
    if (start + count > BYTES) return new Uint8Array(count);
    this.#buffer ??= new ArrayBuffer(BYTES);
    this.#taken += 8 * Math.ceil(count / 8);
    return new Uint8Array(this.#buffer, start, count);
  }

  clear(): void {
    this.#taken = 0;
  }
}

/** From the arena, if there is one. The caller fills them all. */
export function newBytes(count: number, arena?: Arena): Uint8Array {
  return arena?.bytes(count) ?? new Uint8Array(count);
}

export function newDoubles(count: number, arena?: Arena): Float64Array {
  const { buffer, byteOffset } = newBytes(8 * count, arena);
  return new Float64Array(buffer, byteOffset, count);
}
