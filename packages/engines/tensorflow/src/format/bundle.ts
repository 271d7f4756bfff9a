import { InputError, quote } from "@pipeport/errors";
import { type Folder, maskedCrc32c } from "@pipeport/files";
import {
  type ElementType,
  type Item,
  Message,
  sizeOf,
  type Tensor,
  tensor,
} from "@pipeport/onnx-tools";
import { decoding } from "./damage.js";
import { Cursor, readSortedTable } from "./sorted-table.js";
import { readDims, tensorOfBytes } from "./tensors.js";

/** The part of one axis that a slice has. A length of -1 is all of it. */
type Extent = readonly [start: number, length: number];

/** The saved variables: `PREFIX.index`, which says where each lies, and the `PREFIX.data` files. */
export class Bundle {
  /** The name of each data file. */
  readonly shards: readonly string[];
  readonly #indexPath: string;
  readonly #entries: ReadonlyMap<string, Buffer>;
  readonly #files: readonly Buffer[];

  constructor(
    private readonly folder: Folder,
    prefix: string,
  ) {
    const read = (name: string): Buffer => {
      const { buffer, byteOffset, length } = folder.read(name);
      return Buffer.from(buffer, byteOffset, length);
    };
    this.#indexPath = folder.pathOf(`${prefix}.index`);
    this.#entries = decoding(this.#indexPath, () => readSortedTable(read(`${prefix}.index`)));
    const header = new Message(this.#entries.get("") ?? new Uint8Array());
    if (header.integer(2)) throw new InputError(`${this.#indexPath} is big-endian.`);
    const count = header.integer(1) ?? 1;
    const padded = (number: number): string => String(number).padStart(5, "0");
    this.shards = Array.from(
      { length: count },
      (_, at) => `${prefix}.data-${padded(at)}-of-${padded(count)}`,
    );
    this.#files = this.shards.map(read);
  }

  /** A whole variable, even one that was saved in slices. */
  read(name: string, element: ElementType): Tensor {
    const key = Buffer.from(name).toString("latin1");
    const entry = this.#entry(key, name);
    if (!entry.has(7)) return this.#stored(entry, name, element);
    const dims = readDims(entry.message(2));
    const items = new Array<Item>(sizeOf(dims));
    for (const slice of entry.messages(7)) {
      const extents = slice
        .messages(1)
        .map((extent): Extent => [extent.integer(1) ?? 0, extent.integer(2) ?? -1]);
      const part = this.#stored(this.#entry(sliceKey(key, extents), name), name, element);
      for (let at = 0; at < part.data.length; at++) {
        items[placeInWhole(at, part.dims, extents, dims)] = part.data[at];
      }
    }
    return tensor(element, items, dims);
  }

  #entry(key: string, name: string): Message {
    const bytes = this.#entries.get(key);
    if (!bytes) throw new InputError(`${this.#indexPath} has no variable ${quote(name)}.`);
    return new Message(bytes);
  }

  #stored(entry: Message, name: string, element: ElementType): Tensor {
    const dims = readDims(entry.message(2));
    const [shard, offset, size] = [3, 4, 5].map((id) => entry.integer(id) ?? 0);
    return decoding(this.folder.pathOf(this.shards[shard]), () => {
      const bytes = this.#files[shard].subarray(offset, offset + size);
      const subject = `the variable ${quote(name)} at offset ${offset}`;
      if (bytes.length < size) throw new RangeError(`it ends before ${subject} does`);
      const strings = element === "string" ? readStrings(bytes, sizeOf(dims)) : undefined;
      if (maskedCrc32c(strings?.summed ?? bytes) !== entry.joined(6).readUInt32LE()) {
        throw new RangeError(`${subject} fails its checksum`);
      }
      return strings ? tensor(element, strings.texts, dims) : tensorOfBytes(element, dims, bytes);
    });
  }
}

/** The lengths, their own checksum, and the texts. The whole is summed with lengths of 32 bits. */
function readStrings(bytes: Buffer, count: number): { texts: string[]; summed: Buffer } {
  const cursor = new Cursor(bytes);
  const lengths = Uint32Array.from({ length: count }, () => cursor.varint());
  const summed = Buffer.concat([new Uint8Array(lengths.buffer), bytes.subarray(cursor.at)]);
  cursor.take(4);
  return { texts: Array.from(lengths, (length) => cursor.take(length).toString()), summed };
}

function placeInWhole(
  at: number,
  part: readonly number[],
  extents: readonly Extent[],
  whole: readonly number[],
): number {
  let [place, stride, rest] = [0, 1, at];
  for (let axis = whole.length - 1; axis >= 0; axis--) {
    place += (extents[axis][0] + (rest % part[axis])) * stride;
    rest = Math.floor(rest / part[axis]);
    stride *= whole[axis];
  }
  return place;
}

/** In TensorFlow's OrderedCode: zero, the name, the rank, and each extent. */
function sliceKey(key: string, extents: readonly Extent[]): string {
  const rank = extents.length > 0 ? String.fromCharCode(1, extents.length) : "\0";
  return `\0${key}\0\x01${rank}${extents.flat().map(orderedInteger).join("")}`;
}

/** Big-endian, under as many leading ones as it has bytes. */
function orderedInteger(value: number): string {
  let size = 1;
  while (value >= 2 ** (7 * size - 1)) size++;
  const lead = ((1n << BigInt(size)) - 1n) << BigInt(7 * size);
  const code = BigInt.asUintN(8 * size, BigInt(value)) ^ lead;
  return Buffer.from(code.toString(16).padStart(2 * size, "0"), "hex").toString("latin1");
}
