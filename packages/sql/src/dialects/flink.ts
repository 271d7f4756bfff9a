import { type DataType, describeType, isIntegral, isNumeric, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { ARRAYS } from "../functions/arrays.js";
import { type FunctionTable, ordered } from "../functions/function.js";
import { SQL_FUNCTIONS } from "../functions/index.js";
import { LETTER_CASE } from "../functions/letter-case.js";
import { STRINGS } from "../functions/strings.js";
import { ALL } from "../order.js";
import { isFloating, isNullType } from "../types.js";
import { Unsupported } from "../unsupported.js";
import type { Dialect } from "./dialect.js";
import { FLINK_CHOICES } from "./flink/choices.js";
import { FLINK_COMPARISONS } from "./flink/comparisons.js";
import { castNumber, FLINK_NUMBERS } from "./flink/numbers.js";
import { fitting, joined, likeFirst, sized, unknown, varying, withLength } from "./flink/text.js";

/** These mean in Flink what they mean in Spark outside ANSI mode. */
const AS_IN_SPARK = `
  negative positive abs and or not isnull isnotnull between char_length character_length
  exp sin cos tan cot asin acos atan sinh cosh tanh degrees radians pi e`;

const FUNCTIONS: FunctionTable = {
  ...Object.fromEntries(
    AS_IN_SPARK.match(/\S+/g)?.map((name) => [name, SQL_FUNCTIONS[name]]) ?? [],
  ),
  ...FLINK_NUMBERS,
  ...FLINK_COMPARISONS,
  ...FLINK_CHOICES,
  lower: withLength(likeFirst, LETTER_CASE.lower),
  upper: withLength(likeFirst, LETTER_CASE.upper),
  trim: withLength(varying, STRINGS.trim),
  concat: withLength(unknown, ARRAYS.concat),
  "||": withLength(joined, ARRAYS["||"]),
};

/** These have an order of their own. Any other computes every operand, even after a null. */
const LAZY = ["and", "or", "when", "if", "coalesce"];

/** Flink SQL, as far as it has been held to Flink's answers. The rest is refused. */
export const FLINK_SQL: Dialect = {
  ansi: false,
  flags: new Set([
    "doublesQuotes",
    "hasStandardTexts",
    "keepsDecimalScale",
    "hasJavaLetterCase",
    "rewritesTests",
    "foldsConstantsLoosely",
  ] as const),
  functions: Object.fromEntries(
    Object.entries(FUNCTIONS).map(([name, fn]) => [
      name,
      "expand" in fn || LAZY.includes(name) ? fn : ordered(ALL, fn),
    ]),
  ),
  /** A text is a CHAR of its own length, and the 0 of 0.5 counts as a digit. */
  typeOfLiteral({ type, value }) {
    if (type.kind === "string") return sized(String(value).length, true);
    return type.kind === "decimal"
      ? { ...type, precision: Math.max(type.precision, type.scale + 1) }
      : type;
  },
  cast(from, { type, tries, spelled }) {
    if (tries || !canCast(from, type))
      throw new Unsupported(`a cast of a ${describeType(from)} to a ${describeType(type)}`);
    if (type.kind !== "string")
      return { gives: type, lower: ([given], context) => castNumber(given, type, context) };
    const isPadded = /^char/i.test(spelled?.name ?? "");
    const length = spelled?.size ?? (isPadded ? 1 : undefined);
    const gives = length === undefined ? types.string : sized(length, isPadded);
    const fit = fitting(from, gives);
    return { gives, lower: ([given], context) => fit(cast(given, types.string, context), context) };
  },
};

function canCast(from: DataType, to: DataType): boolean {
  if (isNullType(from) || from.kind === to.kind) return true;
  if (isIntegral(from) && ["string", "boolean"].includes(to.kind)) return true;
  const isNumber = isNumeric(from) || from.kind === "boolean";
  return isNumber && isNumeric(to) && !(isFloating(from) && to.kind === "decimal");
}
