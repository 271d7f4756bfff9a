import crc32c from "crc-32/crc32c.js";

/** CRC-32C as TensorFlow's files hold it: rotated and offset, since some data is itself a CRC. */
export function maskedCrc32c(bytes: Uint8Array): number {
  const crc = crc32c.buf(bytes);
  return (((crc >>> 15) | (crc << 17)) + 0xa282ead8) >>> 0;
}
