/** `format_string` and `format_number`, which follow Java's `Formatter` and `DecimalFormat`. */

import { quote } from "@pipeport/errors";
import { type Datum, javaDouble, ops } from "@pipeport/plan";
import { type DataType, isIntegral, isNumeric, types, unitsOfText } from "@pipeport/table";
import { mindDigits } from "../casts/as-text.js";
import { cast } from "../casts/cast.js";
import type { Context, Session } from "../context.js";
import { UNLESS_FIRST_IS_NULL } from "../order.js";
import { rowWiseWithNulls } from "../rows/row-wise.js";
import { bigOf, plainText, rescaled, sizeOf, tenTo } from "../rows/whole-numbers.js";
import { padded } from "../time/format.js";
import { bitsOf, isFloating, isNullType } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { fixedText, known, nullOf, text, type Value, type Values } from "../value.js";
import { isWide, withExactFallback } from "../wide.js";
import { type FunctionTable, generic, rowByRow } from "./function.js";

const { string } = types;
const SPECIFIER = /%(?:(\d+)\$)?([-+ 0,]*)(\d*)(?:\.(\d+))?([sSdfexXob%n])|%|[^%]+/g;

interface Specifier {
  readonly flags: string;
  readonly width: number;
  readonly precision?: number;
  readonly letter: string;
}

const formatString = generic(1, Infinity, () => ({
  takes: [string],
  gives: string,
  order: UNLESS_FIRST_IS_NULL,
  lower: ([template, ...values], context) =>
    known(template) === null
      ? nullOf(string)
      : filledIn(fixedText(template, "a format"), values, context),
}));

export const PRINTING: FunctionTable = {
  format_string: formatString,
  printf: formatString,
  format_number: generic(2, 2, ([given, decimals]) => {
    if (decimals.type.kind === "string") throw new Unsupported("a pattern for a number");
    const type = isNumeric(given.type) ? given.type : types.double;
    const run = ([number, count]: readonly Datum[], session: Session): Datum =>
      Number(count) < 0 ? null : withThousands(number, type, Number(count), session);
    return { takes: [type, types.integer], ...rowByRow(string, run) };
  }),
};

function filledIn(template: string, values: Values, context: Context): Value {
  let next = 0;
  const parts = [...template.matchAll(SPECIFIER)].map(
    ([whole, place, flags, width, digits, letter]) => {
      if (whole === "%%" || whole === "%n") return ops.constant(letter === "n" ? "\n" : "%");
      if (!whole.startsWith("%")) return ops.constant(whole);
      const precision = digits ? Number(digits) : undefined;
      const specifier = { flags, width: Number(width), precision, letter };
      const value = values[place ? Number(place) - 1 : next++];
      if (!letter || !value || !suits(specifier, value.type))
        throw new Unsupported(`${whole} in the format ${quote(template)}`);
      return printed(value, specifier, context).value;
    },
  );
  return text(ops.join(...parts));
}

/** Java throws for the rest, or prints what Spark holds inside, such as a date's days. */
function suits({ flags, width, precision, letter }: Specifier, type: DataType): boolean {
  if (/(.).*\1|-.*0|0.*-|\+.* | .*\+/.test(flags) || (/[-0]/.test(flags) && width === 0))
    return false;
  if (/[sSb]/.test(letter))
    return (
      /^-?$/.test(flags) &&
      (isNumeric(type) || isNullType(type) || ["string", "boolean"].includes(type.kind))
    );
  if (/[fe]/.test(letter)) return isFloating(type) && !(letter === "e" && flags.includes(","));
  const isWhole = /[dxXo]/.test(letter) && isIntegral(type) && precision === undefined;
  return isWhole && (letter === "d" || /^[-0]*$/.test(flags));
}

function printed(given: Value, specifier: Specifier, context: Context): Value {
  const { flags, width, precision, letter } = specifier;
  const isText = /[sS]/.test(letter);
  const value = isText ? cast(given, string, { ...context, ansi: false }) : given;
  const exactly = (inner: Context): Value =>
    rowWiseWithNulls([value], string, inner, ([datum]) => {
      if (/[fe]/.test(letter) && datum !== null) mindDigits(Number(datum), "double", context);
      const body =
        datum === null || /[sSb]/.test(letter)
          ? wordOf(datum, letter).slice(0, precision)
          : numberOf(datum, given.type, specifier);
      if (!body.isWellFormed()) throw new Unsupported("half a character");
      const cased = /[SX]/.test(letter) ? body.toUpperCase() : body;
      return flags.includes("-") ? cased.padEnd(width) : cased.padStart(width);
    });
  if (letter === "s" && width === 0 && precision === undefined)
    return text(ops.choose(value.missing, "null", value.value));
  if (letter !== "d" || !/^0?$/.test(flags) || (flags === "" && width > 0) || width > 15)
    return exactly(context);
  const size = ops.math("abs", value.value);
  const ofNegative = ops.join("-", padded(size, Math.max(width - 1, 1)));
  const digits = ops.choose(ops.less(value.value, 0), ofNegative, padded(size, Math.max(width, 1)));
  const plain = text(ops.choose(value.missing, "null".padStart(width), digits));
  return withExactFallback(context, { rows: isWide(value) }, () => plain, exactly);
}

function wordOf(datum: Datum, letter: string): string {
  return String(letter === "b" ? datum !== null && datum !== false : datum);
}

function numberOf(
  datum: Datum,
  type: DataType,
  { flags, width, precision = 6, letter }: Specifier,
): string {
  const number = Number(datum);
  const isBits = /[xXo]/.test(letter);
  const sign =
    isBits || Number.isNaN(number)
      ? ""
      : number < 0 || Object.is(number, -0)
        ? "-"
        : (/[+ ]/.exec(flags)?.[0] ?? "");
  if (!Number.isFinite(number)) return sign + Math.abs(number);
  let digits: string;
  if (isBits) digits = BigInt.asUintN(bitsOf(type), bigOf(datum)).toString(letter === "o" ? 8 : 16);
  else if (letter === "d") digits = String(sizeOf(bigOf(datum)));
  else
    digits =
      letter === "f"
        ? decimalsOf(javaDouble(Math.abs(number)), precision)
        : scientific(Math.abs(number), precision);
  const body = flags.includes(",") ? grouped(digits) : digits;
  return sign + (flags.includes("0") ? body.padStart(width - sign.length, "0") : body);
}

function decimalsOf(number: string, decimals: number): string {
  return plainText(unitsOfText(number, decimals) ?? 0n, decimals);
}

function scientific(size: number, decimals: number): string {
  // Java rounds the digits that it prints, which with an exponent are not always the fewest.
  const java = javaDouble(size);
  const [mantissa, power] = (java.includes("E") ? java : size.toExponential()).split(/e/i);
  const carries = decimalsOf(mantissa, decimals).startsWith("10");
  const exponent = Number(power) + Number(carries);
  return `${decimalsOf(carries ? "1" : mantissa, decimals)}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

function grouped(digits: string): string {
  return digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(?:\d{3})+$)/g, ","));
}

/** A half goes to the even digit, and a double is a half only if it is exactly one. */
function withThousands(datum: Datum, type: DataType, decimals: number, session: Session): string {
  const number = Number(datum);
  const sign = number < 0 || Object.is(number, -0) ? "-" : "";
  if (!Number.isFinite(number)) return Number.isNaN(number) ? "NaN" : `${sign}∞`;
  if (decimals > 100 || (isFloating(type) && Math.abs(number) >= 2 ** 53))
    throw new Unsupported("digits that depend on the release of Java");
  if (!isFloating(type)) {
    const scale = type.kind === "decimal" ? type.scale : 0;
    const units = rescaled(sizeOf(bigOf(datum)), scale, decimals, "even");
    return sign + grouped(plainText(units, decimals));
  }
  mindDigits(number, "double", session);
  const [short, exact] = [javaDouble(Math.abs(number)), Math.abs(number).toFixed(100)].map(
    (digits) => unitsOfText(digits, 100) ?? 0n,
  );
  const fits = short % tenTo(100 - decimals) === 0n;
  return sign + grouped(plainText(rescaled(fits ? short : exact, 100, decimals, "even"), decimals));
}
