import { ByteCursor } from "@pipeport/files";

/** Reads what Flink's serializers write. Bytes that cannot be theirs throw a RangeError. */
export class RecordReader extends ByteCursor {
  readonly #length: number;

  constructor(bytes: Uint8Array) {
    super(bytes, false);
    this.#length = bytes.length;
  }

  get isAtEnd(): boolean {
    return this.at === this.#length;
  }

  /** Passes over a model's version, which earlier releases do not write. */
  skipTrailer(byteCount: number): void {
    if (!this.isAtEnd) this.skip(byteCount);
  }

  /** A count, and then so many items. */
  array<T>(item: () => T): T[] {
    return this.list(this.int32(), item);
  }

  integers(): number[] {
    return this.array(() => this.int32());
  }

  doubles(count: number): Float64Array {
    return Float64Array.from(this.list(count, () => this.float64()));
  }

  /** Where it belongs with another vector, `size` is the size of that one. */
  vector(size?: number): Float64Array {
    const vector = this.doubles(this.int32());
    if (size !== undefined && vector.length !== size) {
      throw new RangeError(`a vector has ${vector.length} slots where ${size} belong`);
    }
    return vector;
  }

  /** Not UTF-8: the length plus one, and then a varint for each UTF-16 code unit. */
  string(): string {
    const length = this.#varint() - 1;
    if (length < 0) throw new RangeError("a string is null");
    return this.list(length, () => String.fromCharCode(this.#varint())).join("");
  }

  strings(): string[] {
    return this.array(() => this.string());
  }

  /** Not a Map, which could not hold 0 and -0 apart as Java's does. */
  entries<Key, Value>(key: () => Key, value: () => Value): [Key, Value][] {
    return this.array(() => {
      const read = key();
      if (this.uint8() !== 0) throw new RangeError("a map holds null");
      return [read, value()];
    });
  }

  #varint(): number {
    let value = 0;
    for (let weight = 1; weight < 2 ** 32; weight *= 128) {
      const byte = this.uint8();
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
    throw new RangeError("a length has no end");
  }
}
