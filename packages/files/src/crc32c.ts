const CASTAGNOLI = 0x82f63b78;

/** Four tables of 256, so that one step takes four bytes. */
let tables: Int32Array | undefined;

function makeTables(): Int32Array {
  const made = new Int32Array(1024);
  for (let at = 0; at < made.length; at++) {
    let crc = at < 256 ? at : made[at - 256];
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? CASTAGNOLI : 0);
    made[at] = crc;
  }
  return made;
}

/** CRC-32C as TensorFlow's files hold it: rotated and offset, since some data is itself a CRC. */
export function maskedCrc32c(bytes: Uint8Array): number {
  tables ??= makeTables();
  const table = tables;
  let [crc, at] = [-1, 0];
  for (; at + 4 <= bytes.length; at += 4) {
    crc =
      table[768 + ((crc ^ bytes[at]) & 255)] ^
      table[512 + (((crc >>> 8) ^ bytes[at + 1]) & 255)] ^
      table[256 + (((crc >>> 16) ^ bytes[at + 2]) & 255)] ^
      table[(crc >>> 24) ^ bytes[at + 3]];
  }
  for (; at < bytes.length; at++) crc = table[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return (((~crc >>> 15) | (~crc << 17)) + 0xa282ead8) >>> 0;
}
