import { isUtf8 } from "node:buffer";
import { checkLimit } from "@pipeport/errors";
import protobuf from "protobufjs/minimal.js";

/*
 * Messages are read field by field, with protobufjs. onnx-proto's classes cannot do this job: they
 * know IR version 8 only, and drop every field that they do not know.
 */

/** Fields as they were written, each with its tag, in the order of their numbers. */
export type Rest = readonly { readonly id: number; readonly bytes: Uint8Array }[];

const [VARINT, DELIMITED, FIXED32] = [0, 2, 5];

interface Field {
  readonly id: number;
  /** Where its tag starts, where its content starts, and where it ends. */
  readonly span: readonly [number, number, number];
}

/** One message of a file. Asking for a field takes it, and `rest` is what nobody took. */
export class Message {
  readonly #bytes: Buffer;
  readonly #fields = new Map<number, Field[]>();

  constructor(
    bytes: Uint8Array,
    private readonly depth = 0,
  ) {
    checkLimit("protobufDepth", depth, "The model");
    this.#bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const reader = new protobuf.Reader(bytes);
    while (reader.pos < reader.len) {
      const start = reader.pos;
      const tag = reader.uint32();
      const [id, wireType] = [tag >>> 3, tag & 7];
      if (id === 0) throw new RangeError(`no field starts at offset ${start}`);
      const length = wireType === DELIMITED ? reader.uint32() : undefined;
      const content = reader.pos;
      if (length === undefined) reader.skipType(wireType);
      else reader.skip(length);
      const field: Field = { id, span: [start, content, reader.pos] };
      if (!this.#fields.get(id)?.push(field)) this.#fields.set(id, [field]);
    }
  }

  has(id: number): boolean {
    return this.#fields.has(id);
  }

  isFilled(id: number): boolean {
    return this.#fields.get(id)?.some(({ span }) => span[2] > span[1]) ?? false;
  }

  /** The value of a small enum, which is left to be taken. */
  peek(id: number): number | undefined {
    const field = this.#fields.get(id)?.at(-1);
    return field && this.#bytes[field.span[1]];
  }

  /** The content of each occurrence. */
  blobs(id: number): Buffer[] {
    const fields = this.#fields.get(id) ?? [];
    this.#fields.delete(id);
    return fields.map(({ span }) => this.#bytes.subarray(span[1], span[2]));
  }

  /** The content of all occurrences as one, which is how protobuf merges them. */
  joined(id: number): Buffer {
    const blobs = this.blobs(id);
    return blobs.length === 1 ? blobs[0] : Buffer.concat(blobs);
  }

  message(id: number): Message | undefined {
    return this.has(id) ? new Message(this.joined(id), this.depth + 1) : undefined;
  }

  messages(id: number): Message[] {
    return this.blobs(id).map((blob) => new Message(blob, this.depth + 1));
  }

  /** An empty string is left in `rest`, so that it is written again only where it was written. */
  text(id: number): string {
    const [, start, end] = this.#fields.get(id)?.at(-1)?.span ?? [0, 0, 0];
    return start === end ? "" : (this.texts(id).at(-1) ?? "");
  }

  texts(id: number): string[] {
    return this.blobs(id).map(decodeText);
  }

  /** Packed or not. One that a number cannot hold is a bigint. */
  integers(id: number): (number | bigint)[] {
    const values: (number | bigint)[] = [];
    for (const blob of this.blobs(id)) {
      for (const reader = new protobuf.Reader(blob); reader.pos < reader.len; ) {
        const { low, high } = reader.int64();
        const value = high * 2 ** 32 + (low >>> 0);
        values.push(
          Number.isSafeInteger(value) ? value : (BigInt(high) << 32n) + BigInt(low >>> 0),
        );
      }
    }
    return values;
  }

  integer(id: number): number | undefined {
    return this.integers(id).map(Number).at(-1);
  }

  floats(id: number): number[] {
    const bytes = this.joined(id);
    return Array.from({ length: bytes.length >> 2 }, (_, at) => bytes.readFloatLE(4 * at));
  }

  /** Gives what `read` makes of the message. If that is nothing, no field is taken. */
  attempt<Result>(read: () => Result | undefined): Result | undefined {
    const before = [...this.#fields];
    const result = read();
    if (result === undefined) for (const [id, fields] of before) this.#fields.set(id, fields);
    return result;
  }

  rest(): { rest?: Rest } {
    if (this.#fields.size === 0) return {};
    const fields = [...this.#fields.values()].flat().sort((a, b) => a.id - b.id);
    return {
      rest: fields.map(({ id, span }) => ({ id, bytes: this.#bytes.subarray(span[0], span[2]) })),
    };
  }
}

/** Writes one message. Give it fields in the order of their numbers, and it puts `rest` between. */
export class MessageWriter {
  #restWritten = 0;

  private constructor(
    private readonly writer: protobuf.Writer,
    private readonly rest: Rest,
  ) {}

  static encode(rest: Rest | undefined, fill: (message: MessageWriter) => void): Uint8Array {
    const writer = protobuf.Writer.create();
    new MessageWriter(writer, rest ?? []).#complete(fill);
    return writer.finish();
  }

  message(id: number, rest: Rest | undefined, fill: (message: MessageWriter) => void): void {
    this.#tag(id, DELIMITED).fork();
    new MessageWriter(this.writer, rest ?? []).#complete(fill);
    this.writer.ldelim();
  }

  blob(id: number, bytes: Uint8Array): void {
    this.#tag(id, DELIMITED).bytes(bytes);
  }

  /** Writes nothing for an empty string. */
  text(id: number, text: string | undefined): void {
    if (text) this.texts(id, [text]);
  }

  texts(id: number, texts: readonly string[]): void {
    for (const text of texts) {
      if (STRAY_BYTE.test(text)) this.blob(id, encodeStrayBytes(text));
      else this.#tag(id, DELIMITED).string(text);
    }
  }

  integers(id: number, values: Iterable<number | bigint>): void {
    for (const value of values) this.#tag(id, VARINT).int64(asLong(value));
  }

  packedIntegers(id: number, values: Iterable<number | bigint>): void {
    this.#tag(id, DELIMITED).fork();
    for (const value of values) this.writer.int64(asLong(value));
    this.writer.ldelim();
  }

  floats(id: number, values: readonly number[]): void {
    for (const value of values) this.#tag(id, FIXED32).float(value);
  }

  #tag(id: number, wireType: number): protobuf.Writer {
    this.#writeRest(id);
    return this.writer.uint32((id << 3) | wireType);
  }

  #complete(fill: (message: MessageWriter) => void): void {
    fill(this);
    this.#writeRest(Number.POSITIVE_INFINITY);
  }

  #writeRest(upTo: number): void {
    while (this.#restWritten < this.rest.length && this.rest[this.#restWritten].id <= upTo) {
      this.writer.raw(this.rest[this.#restWritten++].bytes);
    }
  }
}

function asLong(value: number | bigint): number | string {
  return typeof value === "number" ? value : String(BigInt.asIntN(64, value));
}

/** ONNX's strings are bytes. Those that are not UTF-8 are held as lone surrogates. */
const STRAY_BYTE = /[\udc80-\udcff]/u;

function decodeText(bytes: Buffer): string {
  const text = bytes.toString();
  if (!text.includes("\ufffd") || isUtf8(bytes)) return text;
  return Array.from(bytes, (byte) => String.fromCharCode(byte < 0x80 ? byte : 0xdc00 + byte)).join(
    "",
  );
}

function encodeStrayBytes(text: string): Uint8Array {
  const pieces = Array.from(text, (character) =>
    STRAY_BYTE.test(character) ? Buffer.of(character.charCodeAt(0) & 0xff) : Buffer.from(character),
  );
  return Buffer.concat(pieces);
}
