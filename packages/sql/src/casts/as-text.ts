import { type Datum, itemsOf, type Node, ops, pow, regex } from "@pipeport/plan";
import { type DataType, describeType, isIntegral, types } from "@pipeport/table";
import { asFunction } from "../rows/lambda.js";
import { rowWise } from "../rows/row-wise.js";
import { bigOf, javaText, plainText } from "../rows/whole-numbers.js";
import { dateText, formatted, padded } from "../time/format.js";
import { clockOf, microsOf } from "../time/moment.js";
import { type Decimal, isNullType } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { type Context, constantOf, known, nullOf, text, type Value } from "../value.js";
import { isWide, withExactFallback } from "../wide.js";

/** A value as a cast to a string gives it. */
export function asText(given: Value, context: Context): Value {
  const { type, value, missing } = given;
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
      return text(
        ops.choose(
          missing,
          null,
          ops.choose(ops.isNotANumber(value), "NaN", ops.format(value, type.kind)),
        ),
      );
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
export function utf8Text(bytes: Datum): string {
  const given = Buffer.from(bytes instanceof Uint8Array ? bytes : []);
  if (!Buffer.from(given.toString()).equals(given))
    throw new Unsupported("bytes that are not UTF-8");
  return given.toString();
}

/** Outside ANSI mode, a number below a millionth has an exponent. */
function decimalText(given: Value, { scale }: Decimal, context: Context): Value {
  const isPlain = context.ansi && !context.release.isBefore(3, 4);
  const isTiny = isPlain || scale <= 6 ? ops.FALSE : ops.less(ops.math("abs", given.value), 1e-6);
  const spell = isPlain ? plainText : javaText;
  return withExactFallback(
    context,
    {
      rows: ops.or(isWide(given), scale > 20 ? ops.not(given.missing) : ops.FALSE),
      reason: "a decimal has more digits than a file can write",
    },
    () =>
      text(
        ops.choose(
          isTiny,
          withExponent(given.value, scale),
          ops.format(given.value, Math.min(scale, 20)),
        ),
      ),
    (exact) => rowWise([given], types.string, exact, ([units]) => spell(bigOf(units), scale)),
  );
}

function withExponent(x: Node, scale: number): Node {
  const digits = ops.format(ops.math("rint", ops.multiply(ops.math("abs", x), pow(10, scale))), 0);
  const [first, rest] = [ops.substring(digits, 0, 1), ops.substring(digits, 1)];
  const exponent = ops.format(ops.subtract(ops.length(rest), scale), 0);
  return ops.join(
    ops.choose(ops.less(x, 0), "-", ""),
    first,
    ops.choose(ops.equal(rest, ""), "", "."),
    rest,
    "E",
    exponent,
  );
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
    rowWise(
      [given],
      types.string,
      context,
      ([items]) => brackets[0] + itemsOf(items).map(write).join(", ") + brackets[1],
    );
  if (type.kind === "vector" || context.release.isBefore(3, 1)) throw untold(type);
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
