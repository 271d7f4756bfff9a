/** The ways in which engines hash a string. All are MurmurHash3 for x86, with 32 bits. */
export const HASHES = {
  /** Spark from 3.0: of the UTF-8 bytes, with the seed 42. */
  spark: (text: string): number => murmur3(Buffer.from(text, "utf8"), 42),
  /** Before 3.0, Spark mixed each byte that is left over as if it were a whole, signed word. */
  spark2: (text: string): number => murmur3(Buffer.from(text, "utf8"), 42, true),
  /** Of the UTF-8 bytes, with the seed 0. */
  utf8: (text: string): number => murmur3(Buffer.from(text, "utf8"), 0),
  /** Of the UTF-16 code units, with the seed 0, as Guava's `hashUnencodedChars` does. */
  utf16: (text: string): number => murmur3(Buffer.from(text, "utf16le"), 0),
};

export type HashName = keyof typeof HASHES;

export function murmur3(bytes: Buffer, seed: number, mixesTailByBytes = false): number {
  const whole = bytes.length & ~3;
  let hash = seed;
  for (let at = 0; at < whole; at += 4) hash = mix(hash, bytes.readInt32LE(at));
  if (mixesTailByBytes) {
    for (let at = whole; at < bytes.length; at++) hash = mix(hash, bytes.readInt8(at));
  } else if (whole < bytes.length) {
    hash ^= scramble(bytes.readUIntLE(whole, bytes.length - whole));
  }
  hash ^= bytes.length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function scramble(word: number): number {
  return Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
}

function mix(hash: number, word: number): number {
  return (Math.imul(rotate(hash ^ scramble(word), 13), 5) + 0xe6546b64) | 0;
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}
