import { type DataType, describeType, isIntegral, isNumeric, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { eager, type FunctionTable, type SqlFunction } from "../functions/function.js";
import { SQL_FUNCTIONS } from "../functions/index.js";
import { isFloating, isNullType } from "../types.js";
import { Unsupported } from "../unsupported.js";
import type { Dialect } from "./dialect.js";
import { CHOICES } from "./flink/choices.js";
import { COMPARISONS } from "./flink/comparisons.js";
import { checkedCast, checkingConstants } from "./flink/constants.js";
import { simplified } from "./flink/dropped.js";
import { castNumber, NUMBERS } from "./flink/numbers.js";
import { markedAsComputed } from "./flink/operands.js";
import { DOUBTED } from "./flink/ranges.js";
import { parseFlinkQuery } from "./flink/statement.js";
import { fitted, joined, likeFirst, unknown, varying, withLength } from "./flink/text.js";

/** These mean in Flink what they mean in Spark outside ANSI mode. */
const AS_IN_SPARK = `
  negative positive abs and or not isnull isnotnull char_length character_length
  exp sin cos tan cot asin acos atan sinh cosh tanh degrees radians pi e`;

const FUNCTIONS: FunctionTable = {
  ...Object.fromEntries(
    AS_IN_SPARK.match(/\S+/g)?.map((name) => [name, SQL_FUNCTIONS[name]]) ?? [],
  ),
  ...NUMBERS,
  ...COMPARISONS,
  ...CHOICES,
  ...DOUBTED,
  lower: withLength(likeFirst, SQL_FUNCTIONS.lower),
  upper: withLength(likeFirst, SQL_FUNCTIONS.upper),
  trim: withLength(varying, SQL_FUNCTIONS.trim),
  concat: withLength(unknown, SQL_FUNCTIONS.concat),
  "||": withLength(joined, SQL_FUNCTIONS["||"]),
};

/** These have an order of their own. Any other computes all its operands, so one that is not needed can still throw. */
const LAZY = ["and", "or", "when", "if", "coalesce"];
const SIMPLIFIED = ["and", "or", "when", "in", "isnull", "isnotnull"];

function asPlanned(name: string, own: SqlFunction): SqlFunction {
  const ordered = LAZY.includes(name) ? own : eager(own);
  return marking(checkingConstants(SIMPLIFIED.includes(name) ? simplified(ordered) : ordered));
}

/** Flink SQL, as far as it has been held to Flink's answers. The rest is refused. */
export const FLINK_SQL: Dialect = {
  ansi: false,
  replacesColumns: false,
  release: { isBefore: (major) => major > 3 },
  functions: Object.fromEntries(
    Object.entries(FUNCTIONS).map(([name, own]) => [name, asPlanned(name, own)]),
  ),
  parse: parseFlinkQuery,
  cast(given, type, context, tries) {
    const { type: from } = given;
    if (tries || !canCast(from, type))
      throw new Unsupported(`a cast of a ${describeType(from)} to a ${describeType(type)}`);
    return markedAsComputed(
      type.kind === "string"
        ? fitted(cast(given, types.string, context), from, type, context)
        : checkedCast(given, castNumber(given, type, context), context),
    );
  },
};

function canCast(from: DataType, to: DataType): boolean {
  if (isNullType(from) || from.kind === to.kind) return true;
  if (isIntegral(from) && ["string", "boolean"].includes(to.kind)) return true;
  const isNumber = isNumeric(from) || from.kind === "boolean";
  return isNumber && isNumeric(to) && !(isFloating(from) && to.kind === "decimal");
}

function marking(own: SqlFunction): SqlFunction {
  return {
    ...own,
    build: (operands, context) => markedAsComputed(own.build(operands, context)),
  };
}
