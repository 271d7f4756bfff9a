import { closeSync, createReadStream, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { pipeline, type Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { fileError } from "@pipeport/files";
import { HEADER_BYTES, isRecordHeader } from "../formats/tfrecord/records.js";
import { ByteReader, type Refill } from "./byte-reader.js";

/** One file, or standard input, before it is opened. */
export interface Part {
  /** `-` for standard input. */
  readonly path: string;
  /** Unknown for a pipe. */
  readonly size?: number;
}

export interface Input {
  /** Its name in messages. */
  readonly source: string;
  /** With any gzip undone. */
  readonly bytes: ByteReader;
  /** Where the bytes lie on disk as they are, for a format that jumps about in them. */
  readonly file?: Required<Part>;
  /** How many bytes of the part have been read. */
  position(): number;
  close(): void;
}

const CHUNK_BYTES = 1 << 18;

/** Spark and Hadoop pass over these, such as `_SUCCESS` and `.part-0.crc`. */
export function isHiddenName(name: string): boolean {
  return name.startsWith(".") || name.startsWith("_");
}

/** The file itself, or the files at any depth of a folder, in the order of their names. */
export function partsOf(path: string): Part[] {
  if (path === "-") return [{ path }];
  try {
    const stats = statSync(path);
    if (!stats.isDirectory()) return [{ path, size: stats.isFile() ? stats.size : undefined }];
    // part-2 comes before part-10.
    const padded = (name: string): string => name.replace(/\d+/g, (run) => run.padStart(20, "0"));
    return readdirSync(path)
      .filter((name) => !isHiddenName(name) || /^_.*=/.test(name))
      .sort((a, b) => (padded(a) + a < padded(b) + b ? -1 : 1))
      .flatMap((name) => partsOf(join(path, name)));
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** In bytes. Unknown if any is a pipe. */
export function sizeOf(parts: readonly Part[]): number | undefined {
  const total = parts.reduce((sum, { size }) => sum + (size ?? Number.NaN), 0);
  return Number.isNaN(total) ? undefined : total;
}

export async function openInput({ path, size }: Part): Promise<Input> {
  const source = path === "-" ? "standard input" : path;
  const { bytes, ...input } = size === undefined ? openPipe(path, source) : openOnDisk(path, size);
  const magic = (await bytes.peek(4)).toString("hex", 0, 4);
  // A TFRecord starts with a length, which may look like gzip's mark.
  if (!magic.startsWith("1f8b") || isRecordHeader(await bytes.peek(HEADER_BYTES))) {
    return { ...input, bytes, file: size === undefined ? undefined : { path, size } };
  }
  // A failure reaches whoever reads the last stream, so the callback has nothing to add.
  const unzipped = pipeline(bytes.rest(), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  return { ...input, bytes: ByteReader.of(chunksOf(unzipped, source), bytes.isLive) };
}

function openPipe(path: string, source: string): Input {
  const stream =
    path === "-" ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
  return {
    source,
    bytes: ByteReader.of(chunksOf(stream, source), true),
    position: () => stream.bytesRead ?? 0,
    close: () => void stream.destroy(),
  };
}

/** Bytes are read to where they will be used. A stream's chunks would be copied once more. */
function openOnDisk(path: string, size: number): Input {
  let descriptor: number | undefined;
  let [position, isClosed] = [0, false];
  const refill: Refill = async (held, _, most, allocate) => {
    let bytes = held;
    try {
      while (bytes.length < most) {
        if (isClosed) return { bytes, isEnded: true };
        descriptor ??= openSync(path, "r");
        const room = Math.max(Math.min(most - bytes.length, size - position), CHUNK_BYTES);
        const longer = allocate(bytes.length + room);
        const count = readSync(descriptor, longer, bytes.copy(longer), room, position);
        position += count;
        bytes = longer.subarray(0, bytes.length + count);
        if (count === 0) return { bytes, isEnded: true };
      }
    } catch (error) {
      throw fileError("read", path, error);
    }
    return { bytes, isEnded: false };
  };
  return {
    source: path,
    bytes: new ByteReader(refill),
    position: () => position,
    close() {
      if (descriptor !== undefined && !isClosed) closeSync(descriptor);
      isClosed = true;
    },
  };
}

async function* chunksOf(stream: Readable, source: string): AsyncGenerator<Uint8Array> {
  try {
    yield* stream;
  } catch (error) {
    throw fileError("read", source, error);
  }
}
