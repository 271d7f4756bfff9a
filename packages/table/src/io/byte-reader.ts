/** How long a pipe may be silent before what it has sent is worked on. */
const PATIENCE_MS = 100;

/** A stream of bytes that can be looked at before it is taken. */
export class ByteReader {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #next: Promise<IteratorResult<Uint8Array>> | undefined;
  #held: Buffer = Buffer.alloc(0);
  #isEnded = false;

  /** `isLive` says that the bytes come at another program's pace. */
  constructor(
    chunks: AsyncIterable<Uint8Array>,
    readonly isLive = false,
  ) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** Whether all that is left has been seen by `peek`. */
  get isEnded(): boolean {
    return this.#isEnded;
  }

  /** The bytes ahead: at least `size` of them, unless the stream ends first. */
  peek(size: number): Promise<Buffer> {
    return this.gather(size, size);
  }

  /** As `peek(most)`, but content with `least` once a live stream pauses. */
  async gather(least: number, most: number): Promise<Buffer> {
    const parts: Uint8Array[] = [this.#held];
    let size = this.#held.length;
    while (size < most && !this.#isEnded) {
      this.#next ??= this.#chunks.next();
      const result = await (this.isLive && size >= least ? unlessSlow(this.#next) : this.#next);
      if (!result) break;
      this.#next = undefined;
      if (result.done) this.#isEnded = true;
      else {
        parts.push(result.value);
        size += result.value.length;
      }
    }
    if (parts.length > 1) this.#held = Buffer.concat(parts);
    return this.#held;
  }

  /** Takes bytes that have been looked at. */
  take(size: number): Buffer {
    const taken = this.#held.subarray(0, size);
    this.#held = this.#held.subarray(size);
    return taken;
  }

  async *rest(): AsyncGenerator<Buffer> {
    for (let ahead = await this.peek(1); ahead.length > 0; ahead = await this.peek(1)) {
      yield this.take(ahead.length);
    }
  }
}

async function unlessSlow<T>(promise: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), PATIENCE_MS);
  });
  try {
    return await Promise.race([promise, silence]);
  } finally {
    clearTimeout(timer);
  }
}
