import { type Datum, floorDivide, floorModulo, type Node, ops } from "@pipeport/plan";
import { type DataType, isIntegral, types } from "@pipeport/table";
import { typeOfAll } from "../coercion.js";
import type { Context, Session } from "../context.js";
import { wrapped } from "../rounding.js";
import { fail, failOrNull, rowWise } from "../rows/row-wise.js";
import { bigOf, inIntegral, sizeOf } from "../rows/whole-numbers.js";
import type { Lowering } from "../tree.js";
import { bitsOf, isNullType, misplaced } from "../types.js";
import { known, type Value, type Values, valued } from "../value.js";
import { anyWide, withExactFallback } from "../wide.js";
import {
  BINARY,
  type Builtin,
  byRow,
  type FunctionTable,
  generic,
  INT,
  LONG,
  rowByRow,
  STRING,
} from "./function.js";

const WRAPS = { ansi: false };
const BITMAP_BITS = 32_768n;

const shiftLeft = shift(
  (x, by) => x << by,
  (x, by) => ops.multiply(x, 2 ** by),
);
const shiftRight = shift(
  (x, by) => x >> by,
  (x, by) => floorDivide(x, 2 ** by),
);
const shiftUnsigned = shift((x, by, bits) => BigInt.asUintN(bits, x) >> by);
const getBit = generic(2, 2, ([{ type }]) => ({
  takes: [wholeType(type), types.integer],
  ...rowByRow(types.byte, ([bits, position]) => {
    if (Number(position) < 0 || Number(position) >= bitsOf(wholeType(type)))
      fail("there is no such bit");
    return Number((bigOf(bits) >> bigOf(position)) & 1n);
  }),
}));

export const BITS: FunctionTable = {
  "&": bitwise(
    (a, b) => a & b,
    (_, shared) => shared,
  ),
  "|": bitwise(
    (a, b) => a | b,
    (sum, shared) => ops.subtract(sum, shared),
  ),
  "^": bitwise(
    (a, b) => a ^ b,
    (sum, shared) => ops.subtract(sum, ops.multiply(shared, 2)),
  ),
  "~": generic(1, 1, ([{ type }]) => ({
    takes: [wholeType(type)],
    gives: wholeType(type),
    lower: ([x], context) => orExactly([x], ops.subtract(-1, x.value), context, ([bits]) => ~bits),
  })),
  "<<": shiftLeft,
  shiftleft: shiftLeft,
  ">>": shiftRight,
  shiftright: shiftRight,
  ">>>": shiftUnsigned,
  shiftrightunsigned: shiftUnsigned,
  bit_get: getBit,
  getbit: getBit,
  bit_count: generic(1, 1, ([{ type }]) => ({
    takes: [type.kind === "boolean" ? type : wholeType(type)],
    ...rowByRow(types.integer, ([bits]) => onesIn(BigInt.asUintN(64, bigOf(bits)))),
  })),
  bitmap_count: byRow([BINARY], types.long, ([bytes]) =>
    BigInt(bytes.reduce((sum, byte) => sum + onesIn(BigInt(byte)), 0)),
  ),
  bitmap_bit_position: byRow([LONG], types.long, ([x]) => (x > 0n ? x - 1n : -x) % BITMAP_BITS),
  bitmap_bucket_number: byRow([LONG], types.long, ([x]) =>
    x > 0n ? 1n + (x - 1n) / BITMAP_BITS : x / BITMAP_BITS,
  ),
  bin: byRow([LONG], types.string, ([x]) => BigInt.asUintN(64, x).toString(2)),
  conv: byRow([STRING, INT, INT], types.string, ([digits, from, to], session) =>
    inBase(digits.replace(/^ +| +$/g, ""), from, to, session),
  ),
};

function onesIn(bits: bigint): number {
  return bits.toString(2).replaceAll("0", "").length;
}

function wholeType(type: DataType): DataType {
  if (isNullType(type)) return types.integer;
  if (isIntegral(type)) return type;
  throw misplaced(type, "a whole number");
}

/** `node` is the result in the first operand's type wherever nothing is wide, if there is such a form. */
function orExactly(
  values: Values,
  node: Node | undefined,
  context: Context,
  run: (data: bigint[]) => bigint,
): Value {
  const [{ type, missing }] = values;
  const exactly = (inner: Context): Value =>
    rowWise(values, type, inner, (data) => inIntegral(run(data.map(bigOf)), type, WRAPS));
  if (!node) return exactly(context);
  const rows = anyWide([...values, { type, value: node }]);
  return withExactFallback(context, { rows }, () => valued(type, node, missing), exactly);
}

/** Against a constant, each operator follows from the sum of both and from the bits that they share. */
function bitwise(
  run: (a: bigint, b: bigint) => bigint,
  from: (sum: Node, shared: Node) => Node,
): Builtin {
  const lower: Lowering = (values, context) => {
    const [x, other] = known(values[0]) === undefined ? values : values.toReversed();
    const mask = known(other);
    const isSmall = mask !== undefined && mask !== null && sizeOf(bigOf(mask)) < 2n ** 50n;
    const node = isSmall
      ? from(ops.add(x.value, other.value), masked(x.value, bigOf(mask)))
      : undefined;
    return orExactly([x, other], node, context, ([a, b]) => run(a, b));
  };
  return generic(2, 2, (operands, session) => {
    const gives = wholeType(typeOfAll(operands, "arithmetic", session));
    return { takes: [gives, gives], gives, lower };
  });
}

function masked(x: Node, mask: bigint): Node {
  if (mask < 0n) return ops.subtract(x, masked(x, ~mask));
  const runs = [...[...mask.toString(2)].reverse().join("").matchAll(/1+/g)];
  const parts = runs.map(({ 0: ones, index }) =>
    ops.multiply(floorModulo(floorDivide(x, 2 ** index), 2 ** ones.length), 2 ** index),
  );
  return parts.length > 0 ? parts.reduce((sum, part) => ops.add(sum, part)) : ops.subtract(x, x);
}

/** Java takes the distance modulo the number of bits. */
function shift(
  run: (x: bigint, by: bigint, bits: number) => bigint,
  plain?: (x: Node, by: number) => Node,
): Builtin {
  const lower: Lowering = ([x, by], context) => {
    const [type, bits] = [x.type, bitsOf(x.type)];
    const fixed = known(by);
    const node =
      plain && typeof fixed === "number"
        ? wrapped(plain(x.value, fixed & (bits - 1)), type)
        : undefined;
    return orExactly([x, by], node, context, ([a, b]) => run(a, b & BigInt(bits - 1), bits));
  };
  return generic(2, 2, ([{ type }]) => {
    const gives = type.kind === "long" ? type : types.integer;
    return { takes: [gives, types.integer], gives, lower };
  });
}

/** The digits are read as far as they go, into 64 bits. A negative base writes them with a sign. */
function inBase(text: string, from: number, to: number, session: Session): Datum {
  if (text === "" || [from, Math.abs(to)].some((base) => base < 2 || base > 36)) return null;
  const isNegative = text.startsWith("-");
  let size = 0n;
  for (const character of text.slice(Number(isNegative))) {
    const digit = /[0-9a-z]/i.test(character) ? Number.parseInt(character, from) : Number.NaN;
    if (Number.isNaN(digit)) break;
    size = size * BigInt(from) + BigInt(digit);
  }
  const signed =
    size >= 2n ** 64n
      ? (failOrNull(session, "the number overflows 64 bits") ?? -1n)
      : BigInt.asIntN(64, size);
  if (to < 0)
    return (isNegative || signed < 0n ? "-" : "") + sizeOf(signed).toString(-to).toUpperCase();
  return BigInt.asUintN(64, isNegative ? (signed < 0n ? -1n : -signed) : signed)
    .toString(to)
    .toUpperCase();
}
