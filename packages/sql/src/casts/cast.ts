import { type Datum, itemsOf, javaDouble, type Node, ops } from "@pipeport/plan";
import {
  type DataType,
  describeType,
  isIntegral,
  isNumeric,
  types,
  unitsOfText,
} from "@pipeport/table";
import {
  inRange,
  isBeyond,
  isNearStep,
  rounded,
  roundedDecimal,
  saturated,
  wrapped,
} from "../rounding.js";
import { asFunction } from "../rows/lambda.js";
import { rowWise } from "../rows/row-wise.js";
import { bigOf, inDecimal, inIntegral, rescaled } from "../rows/whole-numbers.js";
import {
  atClock,
  clockOf,
  daysOf,
  MOST_SECONDS,
  microsOf,
  SECONDS_IN_DAY,
  secondsOf,
  timeOf,
} from "../time/moment.js";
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
  type Context,
  failsIf,
  givesUpIf,
  isRealNaN,
  nullable,
  nullOf,
  throwsIf,
  unless,
  type Value,
  valued,
} from "../value.js";
import { isWide, reaches, withExactFallback } from "../wide.js";
import { asText } from "./as-text.js";
import { fromText } from "./from-text.js";
import { beforeRounding, noteRounding } from "./merged.js";

interface Evaluation {
  when(): Node;
  /** The rows in which each of its casts so far is null. */
  readonly nulls: Node[];
}

const evaluations = new WeakMap<Value, Evaluation>();

/** An operand whose cast, like itself, is evaluated only in the rows of this context. */
export function evaluatedIn({ when }: Context, value: Value): Value {
  const own = { ...value };
  evaluations.set(own, { when, nulls: evaluations.get(value)?.nulls ?? [] });
  return own;
}

/** The rows in which such an operand is null once it is cast. */
export function missingAsCast(operand: Value): Node {
  return ops.or(...(evaluations.get(operand)?.nulls ?? []));
}

export function cast(given: Value, to: DataType, outer: Context): Value {
  const { type: from } = given;
  if (isSameType(from, to)) return given;
  if (isNullType(from)) return nullOf(to);
  const evaluation = evaluations.get(given);
  const when = (): Node => ops.and(outer.when(), evaluation?.when() ?? ops.TRUE);
  const context = { ...outer, when, name: `a cast to ${describeType(to)}` };
  const result = converted(
    to.kind === "double" ? beforeRounding(given, context) : given,
    to,
    context,
  );
  if (!result) throw new Unsupported(`a cast of a ${describeType(from)} to a ${describeType(to)}`);
  noteRounding(given, result, outer);
  evaluation?.nulls.push(result.missing);
  return result;
}

function converted(given: Value, to: DataType, context: Context): Value | undefined {
  const { type: from } = given;
  if (to.kind === "string") return asText(given, context);
  if (from.kind === "string") return fromText(given, to, context);
  if (from.kind === "boolean")
    return isNumeric(to) ? cast({ ...given, type: types.byte }, to, context) : undefined;
  if (isNumeric(from)) return fromNumber(given, to, context);
  if (from.kind === "date" && to.kind === "timestamp") {
    return atClock(
      to,
      ops.multiply(given.value, SECONDS_IN_DAY),
      ops.constant(0),
      given.missing,
      context,
    );
  }
  if (from.kind === "date" && isNumeric(to) && !context.ansi) return nullOf(to);
  if (from.kind === "timestamp") return fromTimestamp(given, to, context);
  return unitsOf(from).length > 0
    ? fromInterval(given, to, context)
    : memberwise(given, to, context);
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
  return valued(to, inRange(size, types.integer, { ...context, ansi: true }), missing);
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
    throwsIf(
      context,
      ops.or(overflows, isRealNaN(given)),
      `a ${from.kind} does not fit a ${describeType(to)}`,
    );
    return valued(to, whole, missing);
  }
  // Java holds a double to the range of an int or a long, and only then drops bits.
  const held = saturated(whole, to.kind === "long" ? to : types.integer);
  return nullable(to, bitsOf(to) < 32 ? wrapped(held, to) : held, missing);
}

function floatingToDecimal(given: Value, to: Decimal, context: Context): Value {
  const node = to.scale > 22 ? given.value : rounded(given.value, to.scale, "up");
  const missing = ops.or(given.missing, ops.isNotFinite(given.value));
  const overflows = ops.and(
    reaches(node, Number(`1e${to.precision - to.scale}`)),
    ops.not(missing),
  );
  const rows =
    to.scale > 22 ? ops.not(missing) : ops.and(isWide({ type: to, value: node }), ops.not(missing));
  return withExactFallback(
    context,
    { rows, isLost: ops.FALSE },
    (plain) =>
      nullable(
        to,
        node,
        ops.or(missing, failsIf(plain, overflows, `a number does not fit a ${describeType(to)}`)),
      ),
    (exact) =>
      rowWise([given], to, exact, ([number]) =>
        inDecimal(unitsOfText(javaDouble(Number(number)), to.scale) ?? 0n, to, exact),
      ),
  );
}

function toTimestamp(given: Value, context: Context): Value {
  const { type: from, value } = given;
  const isFar = reaches(value, MOST_SECONDS);
  const missing = ops.or(
    given.missing,
    failsIf(
      context,
      ops.and(ops.isNotFinite(value), ops.not(given.missing)),
      "NaN or infinity is no timestamp",
    ),
  );
  givesUpIf(
    context,
    ops.and(isFar, ops.not(missing)),
    "a number of seconds is beyond the range of timestamps",
  );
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
    if (context.release.isBefore(4) && !context.ansi)
      return valued(to, wrapped(seconds.value, to), missing);
    return unless(
      failsIf(
        context,
        isBeyond(seconds.value, to),
        `a timestamp does not fit a ${describeType(to)}`,
      ),
      seconds,
    );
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
  const strict = { ...context, ansi: true };
  if (isIntegral(to)) return valued(to, inRange(inUnits(from), to, strict), missing);
  if (to.kind === "decimal") {
    const precision = context.release.isBefore(4) ? 18 : 19;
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
function memberwise(given: Value, to: DataType, context: Context): Value | undefined {
  const { type: from } = given;
  const caster = (a: DataType, b: DataType): ((datum: Datum) => Datum) =>
    isSameType(a, b)
      ? (datum) => datum
      : asFunction([a], context, ([member], inner) => cast(member, b, inner));
  const each = (change: (item: Datum, at: number) => Datum): Value =>
    rowWise([given], to, context, ([items]) => itemsOf(items).map(change));
  if (from.kind === "array" && to.kind === "array") {
    const item = caster(from.element, to.element);
    return each((datum) => item(datum));
  }
  if ("key" in from && "key" in to) {
    const [key, value] = [caster(from.key, to.key), caster(from.value, to.value)];
    return each((pair) => [key(itemsOf(pair)[0]), value(itemsOf(pair)[1])]);
  }
  if (!("fields" in from && "fields" in to) || from.fields.length !== to.fields.length)
    return undefined;
  const fields = from.fields.map(({ type }, at) => caster(type, to.fields[at].type));
  return each((datum, at) => fields[at](datum));
}
