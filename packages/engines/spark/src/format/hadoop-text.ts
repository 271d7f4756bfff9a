import { inflateSync } from "node:zlib";
import { InputError, messageOf } from "@pipeport/errors";
import { decodeText, type Folder, unpacked } from "@pipeport/files";
import { snappyUncompress } from "hyparquet";

/** The text of a part file. Where Hadoop has compressed it, its name says how. */
export function partText(folder: Folder, name: string): string {
  const [bytes, path] = [folder.read(name), folder.pathOf(name)];
  const [, codec] = /\.(gz|deflate|snappy|bz2|lz4|lzo|zst)$/.exec(name) ?? [];
  if (codec === undefined) return decodeText(bytes, path);
  if (codec === "gz") return decodeText(unpacked(bytes, path), path);
  if (codec === "deflate") return decodeText(unpacked(bytes, path, inflateSync), path);
  if (codec === "snappy") return decodeText(fromSnappyBlocks(Buffer.from(bytes), path), path);
  throw new InputError(
    `${path} is compressed as ${codec}, and pipeport reads gzip, deflate and Snappy. Unpack it.`,
  );
}

/** A block is its size unpacked, and then pieces, each with its size packed. */
function fromSnappyBlocks(bytes: Buffer, path: string): Buffer {
  const pieces: Uint8Array[] = [];
  try {
    for (let at = 0, left = 0; at < bytes.length || left > 0; ) {
      const size = bytes.readUInt32BE(at);
      at += 4;
      if (left === 0) {
        left = size;
        continue;
      }
      const packed = bytes.subarray(at, at + size);
      // A piece starts with its own size, in groups of seven bits. Snappy packs at most 22 to 1.
      const groups = [...packed.subarray(0, packed.findIndex((byte) => byte < 0x80) + 1)];
      const length = groups.reduceRight((sum, byte) => sum * 128 + (byte & 0x7f), 0);
      if (length === 0 || length > Math.min(left, 22 * packed.length))
        throw new RangeError("a piece has a wrong size");
      pieces.push(new Uint8Array(length));
      snappyUncompress(packed, pieces[pieces.length - 1]);
      [at, left] = [at + size, left - length];
    }
  } catch (error) {
    throw new InputError(`${path} is damaged, or is cut off (${messageOf(error)}).`);
  }
  return Buffer.concat(pieces);
}
