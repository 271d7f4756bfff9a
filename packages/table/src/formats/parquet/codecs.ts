import zlib, { brotliDecompressSync, gunzipSync } from "node:zlib";
import { Decompress, decompress } from "fzstd";
import { type CompressionCodec, snappyUncompress } from "hyparquet";
import { unpackHadoopLz4, unpackLz4Block } from "../lz4.js";
import { readVarint } from "./page-header.js";
import { quickSnappy } from "./quick-snappy.js";

type Codec = (bytes: Uint8Array, size: number, enough: number) => Uint8Array;

const CODECS: Partial<Record<CompressionCodec, Codec>> = {
  UNCOMPRESSED: (bytes) => bytes,
  SNAPPY: unpackSnappy,
  GZIP: (bytes, size) => gunzipSync(bytes, { maxOutputLength: size + 1 }),
  BROTLI: (bytes, size) => brotliDecompressSync(bytes, { maxOutputLength: size + 1 }),
  ZSTD: unpackZstd,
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

function unpackSnappy(bytes: Uint8Array, size: number, enough: number): Uint8Array {
  const cursor = { bytes, at: 0 };
  if (readVarint(cursor) !== size) throw new Error("a page is not of its stated size");
  const quick = quickSnappy(bytes.subarray(cursor.at), size, enough);
  if (quick) return quick;
  const page = new Uint8Array(size);
  snappyUncompress(bytes, page);
  return page;
}

/** Node has its own from 22.15, which is several times as fast. */
const nativeZstd: typeof gunzipSync | undefined = Reflect.get(zlib, "zstdDecompressSync");

function unpackZstd(bytes: Uint8Array, size: number, enough: number): Uint8Array {
  if (nativeZstd) return nativeZstd(bytes, { maxOutputLength: size + 1, chunkSize: size + 64 });
  if (enough === size) return decompress(bytes);
  const step = 1 << 14;
  const pieces: Uint8Array[] = [];
  let filled = 0;
  const stream = new Decompress((piece) => {
    pieces.push(piece);
    filled += piece.length;
  });
  for (let at = 0; at < bytes.length && filled < enough; at += step)
    stream.push(bytes.subarray(at, at + step), at + step >= bytes.length);
  return Buffer.concat(pieces);
}
