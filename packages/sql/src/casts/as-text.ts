import {
  type Datum,
  isWhole,
  itemsOf,
  javaDouble,
  javaFloat,
  type Node,
  ops,
  pow,
  printsAlikeInEveryJava,
  regex,
} from "@pipeport/plan";
import { type DataType, describeType, isIntegral, types } from "@pipeport/table";
import type { Context, Session } from "../context.js";
import { asFunction } from "../rows/lambda.js";
import { rowWise } from "../rows/row-wise.js";
import { bigOf, javaText, plainText } from "../rows/whole-numbers.js";
import { dateText, formatted, padded } from "../time/format.js";
import { clockOf, microsOf } from "../time/moment.js";
import { type Decimal, isNullType } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { constantOf, known, nullOf, text, type Value } from "../value.js";
import { isWide, reaches, withExactFallback } from "../wide.js";

/** A value as a cast to a string gives it. */
export function asText(given: Value, context: Context): Value {
  const { type, value } = given;
  if (isNullType(type)) return nullOf(types.string);
  if (isIntegral(type)) {
    const whole = known(given);
    if (whole !== undefined && whole !== null) return constantOf(types.string, String(whole));
    return withExactFallback(
      context,
      { rows: isWide(given) },
      () => text(ops.format(value, 0)),
      (exact) => rowWise([given], types.string, exact, ([long]) => String(long)),
    );
  }
  switch (type.kind) {
    case "string":
      return given;
    case "boolean":
      return text(ops.lookUp(value, { keys: [0, 1], values: ["false", "true"], otherwise: null }));
    case "decimal":
      return decimalText(given, type, context);
    case "double":
    case "float":
      return floatingText(given, type.kind, context);
    case "date":
      return text(dateText(value));
    case "timestamp":
      return timestampText(given, context);
    case "binary":
      return rowWise([given], types.string, context, ([bytes]) => utf8Text(bytes));
    default:
      return holderText(given, context);
  }
}

/** Spark lets a string hold any bytes. Here it holds text, so other bytes are given up on. */
function utf8Text(bytes: Datum): string {
  const given = Buffer.from(bytes instanceof Uint8Array ? bytes : []);
  if (!Buffer.from(given.toString()).equals(given))
    throw new Unsupported("bytes that are not UTF-8");
  return given.toString();
}

/** Java 19 prints the fewest digits that give a number back. Earlier ones print more for a few. */
export function mindDigits(number: number, kind: "double" | "float", { flags }: Session): void {
  if (flags.has("mayRunOnJava19") && !printsAlikeInEveryJava(number, kind))
    throw new Unsupported("a number whose digits depend on the release of Java");
}

/** A file's scorer prints the number, on whichever Java it runs. */
function floatingText(given: Value, kind: "double" | "float", context: Context): Value {
  const { value, missing } = given;
  const plain = text(
    ops.choose(missing, null, ops.choose(ops.isNotANumber(value), "NaN", ops.format(value, kind))),
  );
  const exactly = (inner: Context): Value =>
    rowWise([given], types.string, inner, ([number]) => {
      mindDigits(Number(number), kind, context);
      return kind === "double" ? javaDouble(Number(number)) : javaFloat(Number(number));
    });
  const reason = "the number's digits depend on the release of Java";
  const rows = mayPrintOtherwise(value, kind);
  return withExactFallback(context, { rows, reason }, () => plain, exactly);
}

/** The sizes between which old and new Java can differ, and that below which a number loses bits. */
const IN_DOUBT = { double: [2 ** 54, 1e41, 1e-290], float: [2 ** 25, 2 ** 64, 2 ** -126] };

/** They also differ for some powers of two, whose neighbour below is nearer than that above. */
function mayPrintOtherwise(x: Node, kind: "double" | "float"): Node {
  const [[from, to, tiny], size] = [IN_DOUBT[kind], ops.math("abs", x)];
  const gap = ops.subtract(size, ops.multiply(size, 1 - 2 ** -53));
  const isPowerOfTwo = ops.equal(gap, ops.multiply(size, 2 ** -53));
  const isLarge = ops.and(reaches(x, from), ops.or(ops.less(size, to), isPowerOfTwo));
  const isOdd = ops.or(ops.less(size, tiny), isPowerOfTwo);
  const isSmall = ops.and(ops.greater(size, 0), ops.less(size, 2 ** -23), isOdd);
  return ops.or(isLarge, isWhole(x) ? ops.FALSE : isSmall);
}

/** Outside ANSI mode, a number below a millionth has an exponent. */
function decimalText(given: Value, { scale }: Decimal, context: Context): Value {
  const isPlain = context.ansi && context.flags.has("printsDecimalsPlainly");
  const isTiny = isPlain || scale <= 6 ? ops.FALSE : ops.less(ops.math("abs", given.value), 1e-6);
  const spell = isPlain ? plainText : javaText;
  const digits = ops.format(given.value, Math.min(scale, 20));
  return withExactFallback(
    context,
    {
      rows: ops.or(isWide(given), scale > 20 ? ops.not(given.missing) : ops.FALSE),
      reason: "a decimal has more digits than a file can write",
    },
    () => text(ops.choose(isTiny, withExponent(given.value, scale), digits)),
    (exact) => rowWise([given], types.string, exact, ([units]) => spell(bigOf(units), scale)),
  );
}

function withExponent(x: Node, scale: number): Node {
  const digits = ops.format(ops.math("rint", ops.multiply(ops.math("abs", x), pow(10, scale))), 0);
  const [first, rest] = [ops.substring(digits, 0, 1), ops.substring(digits, 1)];
  const exponent = ops.format(ops.subtract(ops.length(rest), scale), 0);
  const point = ops.choose(ops.equal(rest, ""), "", ".");
  return ops.join(ops.choose(ops.less(x, 0), "-", ""), first, point, rest, "E", exponent);
}

function timestampText(given: Value, context: Context): Value {
  const [clock, micros] = [clockOf(given, context), microsOf(given, context)];
  const whole = formatted("yyyy-MM-dd HH:mm:ss", {
    clock,
    micros: () => micros,
    offset: () => clock,
  });
  const fraction = ops.join(".", ops.trim(padded(micros, 6), regex.charsOf("0"), "end"));
  return text(ops.join(whole, ops.choose(ops.greater(micros, 0), fraction, "")));
}

function holderText(given: Value, context: Context): Value {
  const { type } = given;
  const writer = (inner: DataType): ((datum: Datum) => string) => {
    const write = asFunction([inner], context, ([member], own) => asText(member, own));
    return (datum) => String(write(datum));
  };
  const listed = (brackets: string, write: (item: Datum, at: number) => string): Value =>
    rowWise([given], types.string, context, ([items]) =>
      [...brackets].join(itemsOf(items).map(write).join(", ")),
    );
  if (type.kind === "vector" || !context.flags.has("printsCollections")) throw untold(type);
  if (type.kind === "array") return listed("[]", writer(type.element));
  if ("fields" in type) {
    const fields = type.fields.map((field) => writer(field.type));
    return listed("{}", (item, at) => fields[at](item));
  }
  if (!("key" in type)) throw untold(type);
  const [key, value] = [writer(type.key), writer(type.value)];
  return listed("{}", (pair) => `${key(itemsOf(pair)[0])} -> ${value(itemsOf(pair)[1])}`);
}

function untold(type: DataType): Unsupported {
  return new Unsupported(`a cast of a ${describeType(type)} to a string`);
}
