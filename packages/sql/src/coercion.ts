import {
  type DataType,
  describeType,
  isIntegral,
  isNumeric,
  mapType,
  structType,
  types,
} from "@pipeport/table";
import type { Session } from "./context.js";
import type { Typed } from "./tree.js";
import {
  arrayOf,
  bitsOf,
  type Decimal,
  INTERVAL_UNITS,
  intervalType,
  isFloating,
  isMonths,
  isNullType,
  isSameType,
  isTime,
  misplaced,
  NULL_TYPE,
  unitsOf,
} from "./types.js";
import { Unsupported } from "./unsupported.js";

const INTEGRAL_DIGITS: Readonly<Record<string, number>> = {
  byte: 3,
  short: 5,
  integer: 10,
  long: 20,
};
export const MAX_DIGITS = 38;

/** The decimal that holds every value of a whole type. */
export function asDecimal(type: DataType): Decimal {
  if (type.kind === "decimal") return type;
  return { kind: "decimal", precision: INTEGRAL_DIGITS[type.kind] ?? 10, scale: 0 };
}

/** An operand's type beside a decimal, where a whole literal counts only its own digits. */
export function besideDecimal(operand: Typed, { flags }: Session): DataType {
  const isCounted =
    flags.has("countsLiteralDigits") && ["short", "integer", "long"].includes(operand.type.kind);
  if (operand.kind !== "literal" || !isCounted) return operand.type;
  return decimal(String(operand.value).replace("-", "").length, 0);
}

/** What Spark casts an operand to, where a function takes any decimal. */
export function impliedDecimal(type: DataType): Decimal {
  if (isFloating(type)) return type.kind === "float" ? decimal(14, 7) : decimal(30, 15);
  if (type.kind === "string" || isNullType(type)) return decimal(MAX_DIGITS, 18);
  if (isNumeric(type)) return asDecimal(type);
  throw misplaced(type, "a number");
}

/** The type of a result. Past 38 digits, Spark gives up decimals, down to six of them. */
export function decimal(precision: number, scale: number): Decimal {
  if (precision <= MAX_DIGITS) return { kind: "decimal", precision, scale };
  const kept = Math.max(MAX_DIGITS - (precision - scale), Math.min(scale, 6));
  return { kind: "decimal", precision: MAX_DIGITS, scale: kept };
}

/** How two values meet: a string beside a number is read as one, except among a CASE's values. */
export type Meeting = "arithmetic" | "comparison" | "union";

export function commonType(a: DataType, b: DataType, meeting: Meeting, session: Session): DataType {
  if (isNullType(a) || isNullType(b)) return isNullType(a) ? b : a;
  const other = a.kind === "string" ? b : b.kind === "string" ? a : undefined;
  if (other?.kind === "string") return meeting === "arithmetic" ? types.double : other;
  if (other) return withString(other, meeting, session);
  if (isSameType(a, b)) return a;
  if (isNumeric(a) && isNumeric(b)) return widerNumber(a, b, session);
  if (isTime(a) && isTime(b))
    return a.kind === "date" ? b : b.kind === "date" ? a : types.timestamp;
  // A boolean can be compared with 0 and 1, and an input whose type was guessed may be one.
  const [number] = [a, b].filter(isNumeric);
  if (number && (a.kind === "boolean" || b.kind === "boolean")) {
    return number.kind === "decimal" ? widerNumber(number, types.byte, session) : number;
  }
  const common = widerInterval(a, b) ?? widerHolder(a, b, session);
  if (common) return common;
  throw new Unsupported(`a ${describeType(a)} and a ${describeType(b)} where one type is needed`);
}

/** Where an array or a map meets what is sought in it or put in it, ANSI mode changes no rule. */
export function memberType(a: DataType, b: DataType, session: Session): DataType {
  return commonType(a, b, "union", { ...session, ansi: false });
}

function withString(other: DataType, meeting: Meeting, { ansi, flags }: Session): DataType {
  if (ansi) return isIntegral(other) ? types.long : isNumeric(other) ? types.double : other;
  if (meeting === "union") return types.string;
  if (isTime(other) && flags.has("comparesTimesAsText")) return types.string;
  return meeting === "arithmetic" || other.kind === "decimal" ? types.double : other;
}

function widerNumber(a: DataType, b: DataType, { ansi, flags }: Session): DataType {
  if (isFloating(a) || isFloating(b)) {
    // Outside ANSI mode, a float takes in a whole number and loses its digits.
    const isFloat = !ansi && [a, b].every((type) => type.kind === "float" || isIntegral(type));
    return isFloat ? types.float : types.double;
  }
  if (isIntegral(a) && isIntegral(b)) return bitsOf(a) > bitsOf(b) ? a : b;
  const [x, y] = [asDecimal(a), asDecimal(b)];
  const whole = Math.max(x.precision - x.scale, y.precision - y.scale);
  const room = flags.has("keepsDecimalScale") ? Infinity : MAX_DIGITS - whole;
  const scale = Math.min(Math.max(x.scale, y.scale), room);
  return { kind: "decimal", precision: Math.min(whole + scale, MAX_DIGITS), scale };
}

function widerInterval(a: DataType, b: DataType): DataType | undefined {
  const given = [...unitsOf(a), ...unitsOf(b)];
  if (given.length < 4 || isMonths(a) !== isMonths(b)) return undefined;
  const units = INTERVAL_UNITS.filter((unit) => given.includes(unit));
  return intervalType(units[0], units.at(-1));
}

function widerHolder(a: DataType, b: DataType, session: Session): DataType | undefined {
  const wider = (x: DataType, y: DataType): DataType => commonType(x, y, "union", session);
  if (a.kind === "array" && b.kind === "array") return arrayOf(wider(a.element, b.element));
  if ("key" in a && "key" in b) return mapType(wider(a.key, b.key), wider(a.value, b.value));
  if (!("fields" in a && "fields" in b) || a.fields.length !== b.fields.length) return undefined;
  return structType(
    a.fields.map(({ name, type }, at) => ({ name, type: wider(type, b.fields[at].type) })),
  );
}

export function typeOfAll(
  values: readonly Pick<Typed, "type">[],
  meeting: Meeting,
  session: Session,
): DataType {
  // Outside ANSI mode the strings come first, so that they take in types that have no other in common.
  const isEarly = ({ type }: Pick<Typed, "type">): number =>
    Number(!session.ansi && type.kind === "string");
  return values
    .toSorted((a, b) => isEarly(b) - isEarly(a))
    .reduce((type, value) => commonType(type, value.type, meeting, session), NULL_TYPE);
}
