import { checkLimit, InputError } from "@pipeport/errors";
import { maskedCrc32c } from "@pipeport/files";
import type { ByteReader } from "../../io/byte-reader.js";

/* A record is its length in 8 bytes, the length's checksum, its content, and that one's checksum. */

export const HEADER_BYTES = 12;
const FRAME_BYTES = HEADER_BYTES + 4;

export interface FramedRecord {
  /** Where it starts in the file, with any gzip undone. */
  readonly offset: number;
  readonly content: Buffer;
}

export function isRecordHeader(bytes: Buffer): boolean {
  return (
    bytes.length >= HEADER_BYTES && maskedCrc32c(bytes.subarray(0, 8)) === bytes.readUInt32LE(8)
  );
}

/** The records, in blocks of about `blockBytes`. */
export async function* recordBlocks(
  bytes: ByteReader,
  source: string,
  blockBytes: number,
): AsyncGenerator<FramedRecord[]> {
  let offset = 0;
  const fault = (what: string): InputError =>
    new InputError(`${source}: the record at offset ${offset} ${what}.`);
  for (let needed = HEADER_BYTES; ; ) {
    let ahead = await bytes.gather(needed, Math.max(needed, blockBytes));
    if (ahead.length === 0) return;
    if (ahead.length < needed) throw fault(`is cut off after ${ahead.length} bytes`);
    const [block, start]: [FramedRecord[], number] = [[], offset];
    for (needed = HEADER_BYTES; ahead.length >= needed; needed = HEADER_BYTES) {
      if (!isRecordHeader(ahead)) throw fault("has a length that fails its checksum");
      needed = Number(ahead.readBigUInt64LE()) + FRAME_BYTES;
      checkLimit("record", needed - FRAME_BYTES, `${source}: the record at offset ${offset}`);
      if (ahead.length < needed) break;
      const content = ahead.subarray(HEADER_BYTES, needed - 4);
      if (maskedCrc32c(content) !== ahead.readUInt32LE(needed - 4))
        throw fault("fails its checksum");
      block.push({ offset, content });
      [offset, ahead] = [offset + needed, ahead.subarray(needed)];
    }
    bytes.take(offset - start);
    if (block.length > 0) yield block;
  }
}

export function framed(content: Uint8Array): Buffer {
  const record = Buffer.alloc(content.length + FRAME_BYTES);
  record.writeBigUInt64LE(BigInt(content.length));
  record.writeUInt32LE(maskedCrc32c(record.subarray(0, 8)), 8);
  record.set(content, HEADER_BYTES);
  record.writeUInt32LE(maskedCrc32c(content), record.length - 4);
  return record;
}
