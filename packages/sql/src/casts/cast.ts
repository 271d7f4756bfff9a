import { javaDouble, memberTypeOf, ops } from "@pipeport/plan";
import {
  type DataType,
  describeType,
  isIntegral,
  isNumeric,
  types,
  unitsOfText,
} from "@pipeport/table";
import {
  attempted,
  type Context,
  missingOr,
  strictly,
  throwsIf,
  unlessOverflow,
  unsupportedIf,
  within,
} from "../context.js";
import { fieldsOf, listOf, mapped, membersOf } from "../lists.js";
import {
  inRange,
  isBeyond,
  isNearStep,
  rounded,
  roundedDecimal,
  saturated,
  wrapped,
} from "../rounding.js";
import { rowWise } from "../rows/row-wise.js";
import { bigOf, inDecimal, inIntegral, rescaled } from "../rows/whole-numbers.js";
import {
  atClock,
  clockOf,
  daysOf,
  MAX_SECONDS,
  microsOf,
  SECONDS_IN_DAY,
  secondsOf,
  timeOf,
} from "../time/moment.js";
import type { Overload } from "../tree.js";
import {
  bitsOf,
  type Decimal,
  isDuration,
  isFloating,
  isMonths,
  isNullType,
  isSameType,
  UNIT_SIZES,
  unitsOf,
} from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  boolean,
  isRealNaN,
  nullable,
  nullOf,
  unless,
  type Value,
  type Values,
  valued,
} from "../value.js";
import { isWide, reaches, withExactFallback } from "../wide.js";
import { asText } from "./as-text.js";
import { fromText } from "./from-text.js";

/** A cast as a node of the typed tree. */
export function casting(to: DataType, tries: boolean): Overload {
  return { gives: to, lower: ([given], context) => (tries ? tryCast : cast)(given, to, context) };
}

type Conversion = (given: Value, to: DataType, context: Context) => Value;

/** `castMember` is for the members of an array, a map or a struct. */
export function cast(given: Value, to: DataType, context: Context, castMember?: Conversion): Value {
  const { type: from } = given;
  if (isSameType(from, to)) return given;
  if (isNullType(from)) return nullOf(to);
  const result =
    converted(given, to, context) ?? memberwise(given, to, context, castMember ?? cast);
  if (!result) throw new Unsupported(`a cast of a ${describeType(from)} to a ${describeType(to)}`);
  return result;
}

function tryCast(given: Value, to: DataType, context: Context): Value {
  return attempted(context, (strict) => cast(given, to, strict, tryCast));
}

function converted(given: Value, to: DataType, context: Context): Value | undefined {
  const { type: from } = given;
  if (to.kind === "string") return asText(given, context);
  if (from.kind === "string") return fromText(given, to, context);
  if (from.kind === "boolean")
    return isNumeric(to) ? cast({ ...given, type: types.byte }, to, context) : undefined;
  if (isNumeric(from)) return fromNumber(given, to, context);
  if (from.kind === "date" && to.kind === "timestamp") {
    const midnight = ops.multiply(given.value, SECONDS_IN_DAY);
    return atClock(to, midnight, ops.constant(0), given.missing, context);
  }
  if (from.kind === "date" && isNumeric(to) && !context.ansi) return nullOf(to);
  if (from.kind === "timestamp") return fromTimestamp(given, to, context);
  return unitsOf(from).length > 0 ? fromInterval(given, to, context) : undefined;
}

function fromNumber(given: Value, to: DataType, context: Context): Value | undefined {
  const { type: from, value, missing } = given;
  if (to.kind === "boolean") return boolean(ops.not(ops.equal(value, 0)), missing);
  if (isFloating(to)) return toFloating(given, to, context);
  if (isIntegral(to)) return toIntegral(given, to, context);
  if (to.kind === "decimal") {
    return isFloating(from)
      ? floatingToDecimal(given, to, context)
      : roundedDecimal(given, to.scale, "up", to, context);
  }
  if (to.kind === "timestamp" && !("isLocal" in to)) return toTimestamp(given, context);
  const unit = unitsOf(to).at(-1);
  if (!unit || !isIntegral(from)) return undefined;
  const size = ops.multiply(value, UNIT_SIZES[unit]);
  if (isDuration(to)) return timeOf(to, size, ops.constant(0), missing, context);
  return valued(to, inRange(size, types.integer, strictly(context)), missing);
}

function toFloating(given: Value, to: DataType, context: Context): Value {
  const node = to.kind === "float" ? ops.math("float32", given.value) : given.value;
  // A wide number's double is already the nearest. The exact fallback leaves its true value behind.
  const double = valued(types.double, node, given.missing);
  return withExactFallback(
    context,
    { rows: isWide(given), isLost: ops.FALSE },
    () => ({ ...double, type: to }),
    (exact) => rowWise([double], to, exact, ([number]) => number),
  );
}

function toIntegral(given: Value, to: DataType, context: Context): Value {
  const { type: from, value, missing } = given;
  if (isIntegral(from) && bitsOf(from) <= bitsOf(to)) return valued(to, value, missing);
  const whole = ops.truncate(value);
  if (!isFloating(from)) {
    const scale = from.kind === "decimal" ? from.scale : 0;
    return withExactFallback(
      context,
      { rows: isWide(given), isLost: isNearStep(given, 0, "down") },
      (plain) => valued(to, inRange(whole, to, plain), missing),
      (exact) =>
        rowWise([given], to, exact, ([units]) => {
          const kept = rescaled(bigOf(units), scale, 0, "down");
          const result = inIntegral(kept, to, exact);
          // In ANSI mode Spark may go by way of a double, according to how it holds the decimal.
          const byDouble = Math.trunc(Number(`${units}e-${scale}`));
          if (exact.ansi && to.kind !== "long" && byDouble !== Number(kept))
            throw new Unsupported("a decimal that is all but whole");
          return result;
        }),
    );
  }
  if (context.ansi) {
    // As a double, the largest long is 2^63.
    const overflows =
      to.kind === "long" ? ops.greater(ops.math("abs", whole), 2 ** 63) : isBeyond(whole, to);
    throwsIf(context, ops.or(overflows, isRealNaN(given)), `does not fit a ${describeType(to)}`);
    return valued(to, whole, missing);
  }
  // Java holds a double to the range of an int or a long, and only then drops bits.
  const held = saturated(whole, to.kind === "long" ? to : types.integer);
  return nullable(to, bitsOf(to) < 32 ? wrapped(held, to) : held, missing);
}

function floatingToDecimal(given: Value, to: Decimal, context: Context): Value {
  const node = to.scale > 22 ? given.value : rounded(given.value, to.scale, "up");
  const missing = ops.or(given.missing, ops.isNotFinite(given.value));
  const limit = Number(`1e${to.precision - to.scale}`);
  const overflows = ops.and(reaches(node, limit), ops.not(missing));
  const rows =
    to.scale > 22 ? ops.not(missing) : ops.and(isWide({ type: to, value: node }), ops.not(missing));
  return withExactFallback(
    context,
    { rows, isLost: ops.FALSE },
    (plain) => unlessOverflow(nullable(to, node, missing), overflows, plain),
    (exact) =>
      rowWise([given], to, exact, ([number]) =>
        inDecimal(unitsOfText(javaDouble(Number(number)), to.scale) ?? 0n, to, exact),
      ),
  );
}

function toTimestamp(given: Value, context: Context): Value {
  const { type: from, value } = given;
  const isFar = reaches(value, MAX_SECONDS);
  const cause = "makes a timestamp of NaN or infinity";
  const missing = missingOr(context, given.missing, ops.isNotFinite(value), cause);
  unsupportedIf(context, ops.and(isFar, ops.not(missing)), "is beyond the range of timestamps");
  if (isIntegral(from)) return valued(types.timestamp, value, missing);
  return rowWise([unless(ops.or(missing, isFar), given)], types.timestamp, context, ([number]) =>
    from.kind === "decimal"
      ? rescaled(bigOf(number), from.scale, 6, "down")
      : BigInt(Math.trunc(Number(number) * 1e6)),
  );
}

function fromTimestamp(given: Value, to: DataType, context: Context): Value | undefined {
  const { value, missing } = given;
  if (to.kind === "date") return valued(to, daysOf(clockOf(given, context)), missing);
  if (to.kind === "timestamp")
    return atClock(to, clockOf(given, context), microsOf(given, context), missing, context);
  if ("isLocal" in given.type) return undefined;
  if (to.kind === "boolean") return boolean(ops.not(ops.equal(value, 0)), missing);
  if (isIntegral(to)) {
    const seconds = valued(to, secondsOf(given), missing);
    if (context.flags.has("wrapsTimestamps") && !context.ansi)
      return valued(to, wrapped(seconds.value, to), missing);
    return unlessOverflow(seconds, isBeyond(seconds.value, to), context);
  }
  if (!isNumeric(to)) return undefined;
  const micros = ops.add(ops.multiply(secondsOf(given), 1e6), microsOf(given, context));
  const double = withExactFallback(
    context,
    { rows: reaches(micros, 2 ** 53), isLost: ops.FALSE },
    () => valued(types.double, ops.divide(micros, 1e6), missing),
    (exact) => rowWise([given], types.double, exact, ([units]) => Number(units) / 1e6),
  );
  return cast(double, to, context);
}

/** To a number it gives so many of its last unit. */
function fromInterval(given: Value, to: DataType, context: Context): Value | undefined {
  const { type: from, value, missing } = given;
  const inUnits = (type: DataType) => ops.truncate(ops.divide(value, UNIT_SIZES[unitsOf(type)[1]]));
  const strict = strictly(context);
  if (isIntegral(to)) return valued(to, inRange(inUnits(from), to, strict), missing);
  if (to.kind === "decimal") {
    const precision = context.flags.has("hasLongIntervals") ? 19 : 18;
    const seconds: Decimal = { kind: "decimal", precision, scale: 6 };
    const number =
      unitsOf(from)[1] === "second"
        ? rowWise([given], seconds, context, ([units]) => inDecimal(bigOf(units), seconds, strict))
        : valued(types.long, inUnits(from), missing);
    return cast(number, to, strict);
  }
  if (unitsOf(to).length === 0 || isMonths(from) !== isMonths(to)) return undefined;
  const [last, own] = [to, from].map((type) => UNIT_SIZES[unitsOf(type)[1]]);
  return valued(to, last <= own ? value : ops.multiply(inUnits(to), last), missing);
}

/** An array, a map or a struct, member by member. */
function memberwise(
  given: Value,
  to: DataType,
  context: Context,
  castMember: Conversion,
): Value | undefined {
  const { type: from, missing } = given;
  const each = (members: Values, inner = within(context, ops.not(missing))): Value[] =>
    members.map((member, at) => castMember(member, memberTypeOf(to, at), inner));
  if ("fields" in from && "fields" in to && from.fields.length === to.fields.length)
    return unless(missing, listOf(to, each(fieldsOf(given))));
  const areAlike = (from.kind === "array" && to.kind === "array") || ("key" in from && "key" in to);
  if (!areAlike) return undefined;
  const members = membersOf(given);
  if (members) return unless(missing, listOf(to, each(members)));
  return { ...mapped(given, context, (item, _, inner) => each([item], inner)[0]), type: to };
}
