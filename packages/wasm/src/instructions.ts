/** WebAssembly's instructions, as far as they are used. */

/** Instructions. Each function below takes its operands as code, so a program reads as a tree. */
export type Code = readonly number[];

const NO_RESULT = 0x40;
export const END = 0x0b;

/** LEB128 for a number from 0, in a form that reads the same signed and unsigned. */
export function leb(value: number): Code {
  return value < 0x40 ? [value] : [(value & 0x7f) | 0x80, ...leb(value >>> 7)];
}

const binary =
  (opcode: number) =>
  (a: Code, b: Code): Code => [...a, ...b, opcode];
const load =
  (opcode: number, alignment: number) =>
  (address: Code, offset = 0): Code => [...address, opcode, alignment, ...leb(offset)];
const store =
  (opcode: number, alignment: number) =>
  (address: Code, offset: number, value: Code): Code =>
    [address, value, [opcode, alignment], leb(offset)].flat();

export const get = (local: number): Code => [0x20, ...leb(local)];
export const set = (local: number, value: Code): Code => [...value, 0x21, ...leb(local)];

export const i32 = {
  constant: (value: number): Code => [0x41, ...leb(value)],
  load: load(0x28, 2),
  load8: load(0x2d, 0),
  store: store(0x36, 2),
  trailingZeros: (value: Code): Code => [...value, 0x68],
  /** How many bits are set. */
  ones: (value: Code): Code => [...value, 0x69],
  isZero: (value: Code): Code => [...value, 0x45],
  equals: binary(0x46),
  load16: load(0x2f, 1),
  store16: store(0x3b, 1),
  differs: binary(0x47),
  less: binary(0x49),
  add: binary(0x6a),
  subtract: binary(0x6b),
  multiply: binary(0x6c),
  and: binary(0x71),
  or: binary(0x72),
  shiftLeft: binary(0x74),
  shiftRight: binary(0x76),
};

export const f32 = {
  bytes: 4,
  load: load(0x2a, 2),
  store: store(0x38, 2),
  add: binary(0x92),
};

export const f64 = {
  bytes: 8,
  load: load(0x2b, 3),
  store: store(0x39, 3),
  atMost: binary(0x65),
  differs: binary(0x62),
  less: binary(0x63),
  add: binary(0xa0),
  multiply: binary(0xa2),
  divide: binary(0xa3),
  of: (whole: Code): Code => [...whole, 0xb7],
  /** To the nearest float, and back. */
  narrowed: (value: Code): Code => [...value, 0xb6, 0xbb],
};

const SIMD = 0xfd;
const simd =
  (opcode: number) =>
  (...operands: Code[]): Code => [...operands.flat(), SIMD, ...leb(opcode)];

/** Vectors of 128 bits. What shifts or repeats takes them as eight lanes of 16. */
export const v128 = {
  bytes: 16,
  load: (address: Code, offset = 0): Code => [...address, SIMD, 0x00, 4, ...leb(offset)],
  store: (address: Code, offset: number, value: Code): Code =>
    [address, value, [SIMD, 0x0b, 4], leb(offset)].flat(),
  repeated: simd(0x10),
  and: simd(0x4e),
  or: simd(0x50),
  xor: simd(0x51),
  /** Whether a bit is set. */
  any: simd(0x53),
  shiftLeft: simd(0x8b),
  shiftRight: simd(0x8d),
  multiply: simd(0x95),
};

/** A vector as sixteen bytes. A comparison gives each all ones or none. */
export const i8x16 = {
  repeated: simd(0x0f),
  /** The first's bytes, at the positions that the second has. 0 for one beyond them. */
  picked: simd(0x0e),
  equals: simd(0x23),
  /** An i32 with each byte's highest bit. */
  bits: simd(0x64),
  subtract: simd(0x71),
  /** The difference, or 0 where the second is greater. */
  excess: simd(0x73),
};

/** A vector as four lanes of 32 bits. */
export const i32x4 = {
  repeated: simd(0x11),
  lane: (vector: Code, at: number): Code => [...simd(0x1b)(vector), at],
  /** The lanes of two vectors, as 16 bits each. */
  narrowed: simd(0x86),
  /** The products of two vectors' 16-bit lanes, added in pairs. */
  dot: simd(0xba),
};

/** A vector as two doubles. */
export const f64x2 = {
  repeated: (address: Code, offset = 0): Code => [...address, SIMD, 0x0a, 3, ...leb(offset)],
  /** The doubles at two addresses. */
  load: (first: Code, second: Code): Code => [
    ...second,
    ...first,
    SIMD,
    0x5d,
    3,
    0,
    SIMD,
    0x57,
    3,
    0,
    1,
  ],
  add: simd(0xf0),
  subtract: simd(0xf1),
  multiply: simd(0xf2),
  /** These two give the first operand where either is NaN. */
  least: simd(0xf6),
  most: simd(0xf7),
};

/** Runs the body, and again for as long as the condition holds. */
export function doWhile(body: readonly Code[], condition: Code): Code {
  const [loop, branchIf] = [0x03, 0x0d];
  return [loop, NO_RESULT, ...body.flat(), ...condition, branchIf, 0, END];
}

export function when(
  condition: Code,
  then: readonly Code[],
  otherwise: readonly Code[] = [],
): Code {
  const [ifSo, ifNot] = [0x04, 0x05];
  return [...condition, ifSo, NO_RESULT, ...then.flat(), ifNot, ...otherwise.flat(), END];
}

/** One of two values, with no branch: both are computed. */
export function choose(condition: Code, then: Code, otherwise: Code): Code {
  return [...then, ...otherwise, ...condition, 0x1b];
}

/** Leaves the function. */
export const stop: Code = [0x0f];
