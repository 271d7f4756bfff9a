/** LZ4's framings. The library unpacks a block, but loses its place in a frame that has checksums. */

import lz4 from "lz4js";
import xxh32 from "lz4js/xxh32.js";

const FRAME_MARK = 0x184d2204;
const FLAGS = { dictionary: 1, checksum: 4, size: 8, blockChecksums: 16 };
const IS_STORED = 2 ** 31;

const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, length);

/** A bare block, as in Parquet's LZ4_RAW. */
export function unpackLz4Block(packed: Uint8Array, size: number): Uint8Array {
  const out = new Uint8Array(size);
  if (lz4.decompressBlock(packed, out, 0, packed.length, 0) === size) return out;
  throw new Error("an LZ4 block is not of its stated size");
}

/** Parquet's LZ4 is blocks that follow their two sizes, as Hadoop writes, or else a bare block. */
export function unpackHadoopLz4(packed: Uint8Array, size: number): Uint8Array {
  const [view, out] = [viewOf(packed), new Uint8Array(size)];
  let [at, filled] = [0, 0];
  while (at + 8 <= packed.length) {
    const [end, length] = [filled + view.getUint32(at), view.getUint32(at + 4)];
    const fits = end <= size && at + 8 + length <= packed.length;
    if (!fits || lz4.decompressBlock(packed, out, at + 8, length, filled) !== end) break;
    [at, filled] = [at + 8 + length, end];
  }
  return at === packed.length && filled === size ? out : unpackLz4Block(packed, size);
}

/** A frame, as in Arrow, held to whichever checksums it has. */
export function unpackLz4Frame(packed: Uint8Array, size: number): Uint8Array {
  const [view, out] = [viewOf(packed), new Uint8Array(size)];
  const flags = packed[4];
  if (view.getUint32(0, true) !== FRAME_MARK || flags & FLAGS.dictionary)
    throw new Error("a buffer is no LZ4 frame");
  let [at, filled] = [flags & FLAGS.size ? 15 : 7, 0];
  const nextWord = (): number => {
    at += 4;
    return view.getUint32(at - 4, true);
  };
  const check = (bytes: Uint8Array): void => {
    if (xxh32.hash(0, bytes, 0, bytes.length) >>> 0 !== nextWord())
      throw new Error("an LZ4 frame fails its checksum");
  };
  for (let word = nextWord(); word !== 0; word = nextWord()) {
    const block = packed.subarray(at, at + (word % IS_STORED));
    at += word % IS_STORED;
    if (flags & FLAGS.blockChecksums) check(block);
    if (word < IS_STORED) filled = lz4.decompressBlock(block, out, 0, block.length, filled);
    else {
      out.set(block, filled);
      filled += block.length;
    }
  }
  if (filled !== size) throw new Error("an LZ4 frame is not of its stated size");
  if (flags & FLAGS.checksum) check(out);
  return out;
}
