/** How long a pipe may be silent before what it has sent is worked on. */
const PATIENCE_MS = 100;

/**
 * Gives the bytes that are held with more after them: up to `most` in all, unless they end first.
 * A live source is content with `least` once it pauses.
 */
export type Refill = (
  held: Buffer,
  least: number,
  most: number,
  allocate: Allocate,
) => Promise<Refilled>;

/** Gives memory for a refill. The held bytes may lie anywhere in it, so they are copied in first. */
type Allocate = (size: number) => Buffer;

export interface Refilled {
  readonly bytes: Buffer;
  readonly isEnded: boolean;
}

/** A stream of bytes that can be looked at before it is taken. */
export class ByteReader {
  #held: Buffer = Buffer.alloc(0);
  #isEnded = false;
  #allocate: Allocate = Buffer.allocUnsafe;

  /** `isLive` says that the bytes come at another program's pace. */
  constructor(
    private readonly refill: Refill,
    readonly isLive = false,
  ) {}

  static of(chunks: AsyncIterable<Uint8Array>, isLive: boolean): ByteReader {
    return new ByteReader(fromChunks(chunks[Symbol.asyncIterator](), isLive), isLive);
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
    if (this.#held.length >= most || this.#isEnded) return this.#held;
    const refilled = await this.refill(this.#held, least, most, this.#allocate);
    ({ bytes: this.#held, isEnded: this.#isEnded } = refilled);
    return this.#held;
  }

  /** What is read from now on lasts only until more is looked at. What was seen before stays. */
  reuseMemory(): void {
    let memory = Buffer.alloc(0);
    this.#allocate = (size) => {
      if (memory.length < size) memory = Buffer.allocUnsafe(2 * size);
      return memory.subarray(0, size);
    };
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

function fromChunks(chunks: AsyncIterator<Uint8Array>, isLive: boolean): Refill {
  let next: Promise<IteratorResult<Uint8Array>> | undefined;
  return async (held, least, most) => {
    const parts: Uint8Array[] = [held];
    let [size, isEnded] = [held.length, false];
    while (size < most && !isEnded) {
      next ??= chunks.next();
      const result = await (isLive && size >= least ? unlessSlow(next) : next);
      if (!result) break;
      next = undefined;
      if (result.done) isEnded = true;
      else {
        parts.push(result.value);
        size += result.value.length;
      }
    }
    return { bytes: parts.length > 1 ? Buffer.concat(parts) : held, isEnded };
  };
}

/** Undefined where it takes as long as a pipe that has paused. */
export async function unlessSlow<T>(promise: Promise<T>): Promise<T | undefined> {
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
