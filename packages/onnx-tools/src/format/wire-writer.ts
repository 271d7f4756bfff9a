import { DELIMITED, FIXED32, type Rest, VARINT } from "./wire.js";

/** A buffer that grows. protobufjs's writer keeps an object for each number, and a forest has millions. */
class Output {
  bytes = Buffer.allocUnsafe(256);
  length = 0;

  /** Gives where so many more bytes start. */
  extend(count: number): number {
    if (this.length + count > this.bytes.length) {
      const larger = Buffer.allocUnsafe(2 * (this.length + count));
      this.bytes.copy(larger, 0, 0, this.length);
      this.bytes = larger;
    }
    this.length += count;
    return this.length - count;
  }

  varint(value: number | bigint): void {
    if (typeof value === "number" && value >= 0 && value < 2 ** 31) {
      let rest = value;
      for (; rest > 0x7f; rest >>>= 7) this.#byte(rest | 0x80);
      this.#byte(rest);
    } else {
      let rest = BigInt.asUintN(64, typeof value === "number" ? BigInt(Math.trunc(value)) : value);
      for (; rest > 0x7fn; rest >>= 7n) this.#byte(Number(rest & 0x7fn) | 0x80);
      this.#byte(Number(rest));
    }
  }

  raw(bytes: Uint8Array): void {
    const at = this.extend(bytes.length);
    this.bytes.set(bytes, at);
  }

  /** Puts the length of what `write` adds in front of it. */
  delimited(write: () => void): void {
    const start = this.length;
    write();
    const end = this.length;
    this.varint(end - start);
    const prefix = Buffer.from(this.bytes.subarray(end, this.length));
    this.bytes.copyWithin(start + prefix.length, start, end).set(prefix, start);
  }

  #byte(value: number): void {
    const at = this.extend(1);
    this.bytes[at] = value;
  }
}

/** Writes one message. Give it fields in the order of their numbers, and it puts `rest` between. */
export class MessageWriter {
  #restWritten = 0;

  private constructor(
    private readonly output: Output,
    private readonly rest: Rest,
  ) {}

  static encode(rest: Rest | undefined, fill: (message: MessageWriter) => void): Uint8Array {
    const output = new Output();
    new MessageWriter(output, rest ?? []).#complete(fill);
    return output.bytes.subarray(0, output.length);
  }

  message(id: number, rest: Rest | undefined, fill: (message: MessageWriter) => void): void {
    this.#tag(id, DELIMITED).delimited(() =>
      new MessageWriter(this.output, rest ?? []).#complete(fill),
    );
  }

  blob(id: number, bytes: Uint8Array): void {
    this.#tag(id, DELIMITED).varint(bytes.length);
    this.output.raw(bytes);
  }

  /** Writes nothing for an empty string. */
  text(id: number, text: string | undefined): void {
    if (text) this.texts(id, [text]);
  }

  texts(id: number, texts: readonly string[]): void {
    const known = new Map<string, Uint8Array>();
    for (const text of texts) {
      const bytes =
        known.get(text) ?? (STRAY_BYTE.test(text) ? encodeStrayBytes(text) : Buffer.from(text));
      if (known.size < MOST_KNOWN_TEXTS) known.set(text, bytes);
      this.blob(id, bytes);
    }
  }

  integers(id: number, values: Iterable<number | bigint>): void {
    for (const value of values) this.#tag(id, VARINT).varint(value);
  }

  packedIntegers(id: number, values: Iterable<number | bigint>): void {
    this.#tag(id, DELIMITED).delimited(() => {
      for (const value of values) this.output.varint(value);
    });
  }

  floats(id: number, values: readonly number[]): void {
    for (const value of values) {
      const at = this.#tag(id, FIXED32).extend(4);
      this.output.bytes.writeFloatLE(value, at);
    }
  }

  #tag(id: number, wireType: number): Output {
    this.#writeRest(id);
    this.output.varint((id << 3) | wireType);
    return this.output;
  }

  #complete(fill: (message: MessageWriter) => void): void {
    fill(this);
    this.#writeRest(Number.POSITIVE_INFINITY);
  }

  #writeRest(upTo: number): void {
    while (this.#restWritten < this.rest.length && this.rest[this.#restWritten].id <= upTo) {
      this.output.raw(this.rest[this.#restWritten++].bytes);
    }
  }
}

/** A tree's modes are a few texts, again and again. */
const MOST_KNOWN_TEXTS = 8;

/** Stands for a byte of a string that is not UTF-8. */
const STRAY_BYTE = /[\udc80-\udcff]/u;

function encodeStrayBytes(text: string): Uint8Array {
  const pieces = Array.from(text, (character) =>
    STRAY_BYTE.test(character) ? Buffer.of(character.charCodeAt(0) & 0xff) : Buffer.from(character),
  );
  return Buffer.concat(pieces);
}
