import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";
import { type Datum, itemsOf, murmur3, ops } from "@pipeport/plan";
import { type DataType, describeType, types } from "@pipeport/table";
import type { Session } from "../context.js";
import { ALL } from "../order.js";
import { rowWiseWithNulls } from "../rows/row-wise.js";
import { bigOf } from "../rows/whole-numbers.js";
import type { Lowering } from "../tree.js";
import { misplaced } from "../types.js";
import { valued } from "../value.js";
import {
  BINARY,
  type Builtin,
  bufferOf,
  byRow,
  type FunctionTable,
  generic,
  INT,
} from "./function.js";

const { string, integer, long } = types;
const SEED = 42;

export const HASHING: FunctionTable = {
  hash: hashing(integer, SEED, (bytes, seed) => murmur3(bytes, Number(seed), true)),
  xxhash64: hashing(long, BigInt(SEED), (bytes, seed) => xxHash64(bytes, bigOf(seed))),
  crc32: byRow([BINARY], long, ([bytes]) => BigInt(crc32(bytes))),
  md5: digest("md5"),
  sha: digest("sha1"),
  sha1: digest("sha1"),
  sha2: byRow([BINARY, INT], string, ([bytes, bits]) =>
    [0, 224, 256, 384, 512].includes(bits) ? hexDigest(`sha${bits || 256}`, bytes) : null,
  ),
};

function hexDigest(algorithm: string, bytes: Uint8Array): string {
  return createHash(algorithm).update(bytes).digest("hex");
}

function digest(algorithm: string): Builtin {
  return byRow([BINARY], string, ([bytes]) => hexDigest(algorithm, bytes));
}

/** The hash of each part is the seed of the next. */
function hashing(
  type: DataType,
  seed: Datum,
  hash: (bytes: Buffer, seed: Datum) => Datum,
): Builtin {
  const lower: Lowering = (values, context) => {
    const { value } = rowWiseWithNulls(values, type, context, (data) =>
      values
        .flatMap((each, at) => bytesToHash(data[at], each.type, context))
        .reduce((soFar, bytes) => hash(bytes, soFar), seed),
    );
    return valued(type, value, ops.FALSE);
  };
  return generic(1, Infinity, (operands) => {
    const unhashed = operands.find((each) =>
      /\bmap<|\binterval(?! \w)/.test(describeType(each.type)),
    );
    if (unhashed) throw misplaced(unhashed.type, "one that has a hash");
    return { gives: type, order: ALL, lower };
  });
}

function bytesToHash(datum: Datum, type: DataType, session: Session): Buffer[] {
  if (datum === null) return [];
  if (type.kind === "array")
    return itemsOf(datum).flatMap((item) => bytesToHash(item, type.element, session));
  if ("fields" in type)
    return type.fields.flatMap((field, at) => bytesToHash(itemsOf(datum)[at], field.type, session));
  if (typeof datum === "string" || typeof datum === "object") return [bufferOf(datum)];
  if (type.kind === "decimal" && type.precision > 18) return [twosComplement(bigOf(datum))];
  const bytes = Buffer.alloc(typeof datum === "bigint" || type.kind === "double" ? 8 : 4);
  const number = Number.isNaN(datum)
    ? Number.NaN
    : Number(datum) + (session.flags.has("hashesSignedZeros") ? -0 : 0);
  if (typeof datum === "bigint") bytes.writeBigInt64LE(datum);
  else if (type.kind === "double")
    Number.isNaN(number) ? bytes.writeUInt16LE(0x7ff8, 6) : bytes.writeDoubleLE(number);
  else if (type.kind === "float")
    Number.isNaN(number) ? bytes.writeUInt16LE(0x7fc0, 2) : bytes.writeFloatLE(number);
  else bytes.writeInt32LE(number);
  return [bytes];
}

/** As Java's `BigInteger.toByteArray`. */
function twosComplement(whole: bigint): Buffer {
  let size = 1;
  while (BigInt.asIntN(8 * size, whole) !== whole) size++;
  const digits = BigInt.asUintN(8 * size, whole).toString(16);
  return Buffer.from(digits.padStart(2 * size, "0"), "hex");
}

const [P1, P2, P3, P4, P5] = [
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
];

/** XXH64, by its specification. */
function xxHash64(bytes: Buffer, seed: bigint): bigint {
  const word = (x: bigint): bigint => BigInt.asUintN(64, x);
  const rotate = (x: bigint, bits: bigint): bigint => word(x << bits) | (word(x) >> (64n - bits));
  const round = (sum: bigint, lane: bigint): bigint => word(rotate(sum + lane * P2, 31n) * P1);
  let [hash, at] = [seed + P5, 0];
  if (bytes.length >= 32) {
    const sums = [seed + P1 + P2, seed + P2, seed, seed - P1];
    for (; at < bytes.length - (bytes.length % 32); at += 8)
      sums[(at / 8) % 4] = round(sums[(at / 8) % 4], bytes.readBigUInt64LE(at));
    hash = [1n, 7n, 12n, 18n].reduce((total, bits, lane) => total + rotate(sums[lane], bits), 0n);
    for (const sum of sums) hash = word((hash ^ round(0n, sum)) * P1 + P4);
  }
  hash += BigInt(bytes.length);
  for (; at + 8 <= bytes.length; at += 8)
    hash = rotate(hash ^ round(0n, bytes.readBigUInt64LE(at)), 27n) * P1 + P4;
  for (; at + 4 <= bytes.length; at += 4)
    hash = rotate(hash ^ (BigInt(bytes.readUInt32LE(at)) * P1), 23n) * P2 + P3;
  for (; at < bytes.length; at++) hash = rotate(hash ^ (BigInt(bytes[at]) * P5), 11n) * P1;
  const shifted = (x: bigint, bits: bigint): bigint => word(x) ^ (word(x) >> bits);
  return BigInt.asIntN(64, shifted(shifted(shifted(hash, 33n) * P2, 29n) * P3, 32n));
}
