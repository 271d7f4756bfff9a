import { isUtf8 } from "node:buffer";
import { checkLimit } from "@pipeport/errors";
import protobuf from "protobufjs/minimal.js";

/*
 * Messages are read field by field, with protobufjs. onnx-proto's classes cannot do this job: they
 * know IR version 8 only, and drop every field that they do not know.
 */

/** Fields as they were written, each with its tag, in the order of their numbers. */
export type Rest = readonly { readonly id: number; readonly bytes: Uint8Array }[];

export const [VARINT, DELIMITED, FIXED32] = [0, 2, 5];
const SHORT_TEXT = 16;

/** Occurrences of one field that follow each other, with their tags. A forest has millions in a row. */
interface Run {
  readonly id: number;
  readonly start: number;
  end: number;
}

/** Moves past the content of a field whose tag has been read, and gives where that content starts. */
function passContent(reader: protobuf.Reader, tag: number): number {
  const length = (tag & 7) === DELIMITED ? reader.uint32() : undefined;
  const content = reader.pos;
  if (length === undefined) reader.skipType(tag & 7);
  else reader.skip(length);
  return content;
}

/** One message of a file. Asking for a field takes it, and `rest` is what nobody took. */
export class Message {
  readonly #bytes: Buffer;
  readonly #fields = new Map<number, Run[]>();

  constructor(
    bytes: Uint8Array,
    private readonly depth = 0,
  ) {
    checkLimit("protobufDepth", depth, "The model");
    this.#bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const reader = new protobuf.Reader(bytes);
    let run: Run | undefined;
    while (reader.pos < reader.len) {
      const start = reader.pos;
      const tag = reader.uint32();
      const id = tag >>> 3;
      if (id === 0) throw new RangeError(`no field starts at offset ${start}`);
      passContent(reader, tag);
      if (run?.id !== id) {
        run = { id, start, end: start };
        if (!this.#fields.get(id)?.push(run)) this.#fields.set(id, [run]);
      }
      run.end = reader.pos;
    }
  }

  /** Tells where the content of each occurrence starts and ends. */
  #visit(id: number, visit: (start: number, end: number) => void): void {
    const reader = new protobuf.Reader(this.#bytes);
    for (const { start, end } of this.#fields.get(id) ?? []) {
      for (reader.pos = start; reader.pos < end; ) {
        const content = passContent(reader, reader.uint32());
        visit(content, reader.pos);
      }
    }
  }

  #take(id: number, visit: (start: number, end: number) => void): void {
    this.#visit(id, visit);
    this.#fields.delete(id);
  }

  #contents(id: number): Buffer[] {
    const blobs: Buffer[] = [];
    this.#visit(id, (start, end) => blobs.push(this.#bytes.subarray(start, end)));
    return blobs;
  }

  has(id: number): boolean {
    return this.#fields.has(id);
  }

  isFilled(id: number): boolean {
    return this.#contents(id).some(({ length }) => length > 0);
  }

  /** The value of a small enum, which is left to be taken. */
  peek(id: number): number | undefined {
    return this.#contents(id).at(-1)?.[0];
  }

  /** The content of each occurrence. */
  blobs(id: number): Buffer[] {
    const blobs = this.#contents(id);
    this.#fields.delete(id);
    return blobs;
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
    return this.#contents(id).at(-1)?.length ? (this.texts(id).at(-1) ?? "") : "";
  }

  /** A short text that comes again, as a tree's modes do, is decoded once. */
  texts(id: number): string[] {
    const [texts, byLength]: [string[], string[]] = [[], []];
    this.#take(id, (start, end) => {
      const last = byLength[end - start];
      const text =
        last && spells(this.#bytes, start, last)
          ? last
          : decodeText(this.#bytes.subarray(start, end));
      if (text.length === end - start && text.length < SHORT_TEXT) byLength[text.length] = text;
      texts.push(text);
    });
    return texts;
  }

  /** Packed or not. One that a number cannot hold is a bigint. */
  integers(id: number): (number | bigint)[] {
    const values: (number | bigint)[] = [];
    const reader = new protobuf.Reader(this.#bytes);
    this.#take(id, (start, end) => {
      reader.len = end;
      for (reader.pos = start; reader.pos < end; ) {
        // Four bytes hold 28 bits.
        if (end - start <= 4) values.push(reader.uint32());
        else values.push(exactly(reader.int64()));
      }
    });
    return values;
  }

  integer(id: number): number | undefined {
    return this.integers(id).map(Number).at(-1);
  }

  floats(id: number): number[] {
    const values: number[] = [];
    this.#take(id, (start, end) => {
      for (let at = start; at + 4 <= end; at += 4) values.push(this.#bytes.readFloatLE(at));
    });
    return values;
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
      rest: fields.map(({ id, start, end }) => ({ id, bytes: this.#bytes.subarray(start, end) })),
    };
  }
}

function exactly({ low, high }: protobuf.Long): number | bigint {
  const value = high * 2 ** 32 + (low >>> 0);
  return Number.isSafeInteger(value) ? value : (BigInt(high) << 32n) + BigInt(low >>> 0);
}

function spells(bytes: Buffer, start: number, ascii: string): boolean {
  for (let at = 0; at < ascii.length; at++)
    if (bytes[start + at] !== ascii.charCodeAt(at)) return false;
  return true;
}

/** ONNX's strings are bytes. Those that are not UTF-8 are held as lone surrogates. */
function decodeText(bytes: Buffer): string {
  const text = bytes.toString();
  if (!text.includes("\ufffd") || isUtf8(bytes)) return text;
  return Array.from(bytes, (byte) => String.fromCharCode(byte < 0x80 ? byte : 0xdc00 + byte)).join(
    "",
  );
}
