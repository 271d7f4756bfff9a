import { stringFromBytes } from "./decode.js";

/** Reads a binary file from its start. Past the end, it throws a RangeError. */
export class ByteCursor {
  readonly #view: DataView;
  at = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly isLittleEndian: boolean,
  ) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  skip(count: number): number {
    if (!(count >= 0 && this.at + count <= this.bytes.length))
      throw new RangeError("it is cut off");
    this.at += count;
    return this.at - count;
  }

  int8(): number {
    return this.#view.getInt8(this.skip(1));
  }

  uint8(): number {
    return this.#view.getUint8(this.skip(1));
  }

  int16(): number {
    return this.#view.getInt16(this.skip(2), this.isLittleEndian);
  }

  int32(): number {
    return this.#view.getInt32(this.skip(4), this.isLittleEndian);
  }

  int64(): number {
    return Number(this.#view.getBigInt64(this.skip(8), this.isLittleEndian));
  }

  float32(): number {
    return this.#view.getFloat32(this.skip(4), this.isLittleEndian);
  }

  float64(): number {
    return this.#view.getFloat64(this.skip(8), this.isLittleEndian);
  }

  text(length: number): string {
    return stringFromBytes(this.bytes.subarray(this.skip(length), this.at));
  }

  /** `count` items. A count that the rest of the file cannot hold is found before any is made. */
  list<T>(count: number, item: () => T): T[] {
    if (!(count >= 0 && count <= this.bytes.length - this.at))
      throw new RangeError("it is cut off");
    return Array.from({ length: count }, item);
  }
}
