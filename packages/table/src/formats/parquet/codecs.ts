import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { Decompress, decompress } from "fzstd";
import { type CompressionCodec, snappyUncompress } from "hyparquet";
import { snappyUncompressor } from "hysnappy";
import { unpackHadoopLz4, unpackLz4Block } from "../lz4.js";
import { readVarint } from "./page-header.js";
import { quickSnappy } from "./quick-snappy.js";

type Codec = (bytes: Uint8Array, size: number, enough: number) => Uint8Array;

const CODECS: Partial<Record<CompressionCodec, Codec>> = {
  UNCOMPRESSED: (bytes) => bytes,
  SNAPPY: unpackSnappy,
  GZIP: (bytes, size) => gunzipSync(bytes, { maxOutputLength: size + 1 }),
  BROTLI: (bytes, size) => brotliDecompressSync(bytes, { maxOutputLength: size + 1 }),
  ZSTD: (bytes, size, enough) => (enough < size ? startOfZstd(bytes, enough) : decompress(bytes)),
  LZ4: unpackHadoopLz4,
  LZ4_RAW: unpackLz4Block,
};

/** A page of `size` bytes, or at least `enough` of its first. They last until the next call. */
export function unpack(
  codec: CompressionCodec,
  bytes: Uint8Array,
  size: number,
  enough = size,
): Uint8Array {
  const unpacker = CODECS[codec];
  if (!unpacker) throw new Error(`it is packed with ${codec}, which pipeport does not unpack`);
  const page = size === 0 ? new Uint8Array() : unpacker(bytes, size, enough);
  if (page.length < enough || page.length > size)
    throw new Error("a page is not of its stated size");
  return page;
}

let largeSnappy: ReturnType<typeof snappyUncompressor> | undefined;

function unpackSnappy(bytes: Uint8Array, size: number, enough: number): Uint8Array {
  const cursor = { bytes, at: 0 };
  if (readVarint(cursor) !== size) throw new Error("a page is not of its stated size");
  const quick = quickSnappy(bytes.subarray(cursor.at), size, enough);
  if (quick) return quick;
  if ("WebAssembly" in globalThis) {
    largeSnappy ??= snappyUncompressor();
    return largeSnappy(bytes, size);
  }
  const page = new Uint8Array(size);
  snappyUncompress(bytes, page);
  return page;
}

function startOfZstd(bytes: Uint8Array, enough: number): Uint8Array {
  const step = 1 << 14;
  const pieces: Uint8Array[] = [];
  let size = 0;
  const stream = new Decompress((piece) => {
    pieces.push(piece);
    size += piece.length;
  });
  for (let at = 0; at < bytes.length && size < enough; at += step)
    stream.push(bytes.subarray(at, at + step), at + step >= bytes.length);
  return Buffer.concat(pieces);
}
