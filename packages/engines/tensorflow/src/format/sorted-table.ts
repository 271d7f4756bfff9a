import { maskedCrc32c } from "@pipeport/files";
import { snappyUncompress } from "hyparquet";

/* A checkpoint's index is a LevelDB table: blocks of sorted entries, and a block that lists them. */

const FOOTER_BYTES = 48;
const MAGIC = 0xdb4775248b80fb57n;
const [PLAIN, SNAPPY] = [0, 1];
/** Three bytes of Snappy stand for 64 at most. */
const MOST_SNAPPY_RATIO = 22;

export class Cursor {
  at = 0;

  constructor(readonly bytes: Buffer) {}

  varint(): number {
    for (let [value, scale] = [0, 1]; ; scale *= 128) {
      const [byte] = this.take(1);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  take(count: number): Buffer {
    if (this.at + count > this.bytes.length) throw new RangeError("an entry runs past its end");
    this.at += count;
    return this.bytes.subarray(this.at - count, this.at);
  }
}

/** Keys need not be text, so each character of a key is one byte. */
export function readSortedTable(file: Buffer): Map<string, Buffer> {
  if (file.length < FOOTER_BYTES || file.readBigUInt64LE(file.length - 8) !== MAGIC) {
    throw new RangeError("it does not end as a checkpoint's index does");
  }
  const footer = new Cursor(file.subarray(-FOOTER_BYTES));
  const [_metadata, index] = [blockAt(file, footer), blockAt(file, footer)];
  return new Map(
    entriesOf(index).flatMap(([, handle]) => entriesOf(blockAt(file, new Cursor(handle)))),
  );
}

function blockAt(file: Buffer, handle: Cursor): Buffer {
  const [offset, size] = [handle.varint(), handle.varint()];
  const end = offset + size;
  if (maskedCrc32c(file.subarray(offset, end + 1)) !== file.readUInt32LE(end + 1)) {
    throw new RangeError(`the block at offset ${offset} fails its checksum`);
  }
  const stored = file.subarray(offset, end);
  if (file[end] === PLAIN) return stored;
  const block = file[end] === SNAPPY ? unpacked(stored) : undefined;
  if (!block) throw new RangeError(`the block at offset ${offset} cannot be unpacked`);
  return block;
}

function unpacked(packed: Buffer): Buffer | undefined {
  const size = new Cursor(packed).varint();
  if (size > packed.length * MOST_SNAPPY_RATIO) return undefined;
  const block = Buffer.alloc(size);
  try {
    snappyUncompress(packed, block);
    return block;
  } catch {
    return undefined;
  }
}

/** A key is given by what it adds to the one before. The block ends in offsets to seek by. */
function entriesOf(block: Buffer): [string, Buffer][] {
  const end = block.length - 4 * (block.readUInt32LE(block.length - 4) + 1);
  const entries: [string, Buffer][] = [];
  for (let [cursor, key] = [new Cursor(block), ""]; cursor.at < end; ) {
    const [shared, added, size] = [cursor.varint(), cursor.varint(), cursor.varint()];
    key = key.slice(0, shared) + cursor.take(added).toString("latin1");
    entries.push([key, cursor.take(size)]);
  }
  return entries;
}
