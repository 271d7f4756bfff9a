/** The functions that give one of their operands. */

import { ops } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import {
  applied,
  type FunctionTable,
  type Operand,
  type SqlFunction,
} from "../../functions/function.js";
import { SQL_FUNCTIONS } from "../../functions/index.js";
import { isNullType, isSameType } from "../../types.js";
import { Unsupported } from "../../unsupported.js";
import {
  anyMissing,
  type Context,
  isTrue,
  known,
  nullable,
  unless,
  type Value,
} from "../../value.js";
import { COMPARISONS, checkOrderOfTexts } from "./comparisons.js";
import { pruned } from "./dropped.js";
import { asSpark, floatFirst } from "./numbers.js";
import { isColumn, isComputed, seeing, watching } from "./operands.js";
import {
  fitted,
  hasLength,
  likeFirst,
  likeSecond,
  longest,
  unknown,
  unlessCut,
  withLength,
} from "./text.js";

export const CHOICES: FunctionTable = {
  when: unlessCut("a CASE", withLength(longest, meeting(floatFirst(SQL_FUNCTIONS.when)))),
  if: meeting(floatFirst({ least: 3, most: 3, build: inFirstType })),
  coalesce: withLength(unknown, merging(pruned(SQL_FUNCTIONS.coalesce))),
  ifnull: watching(withLength(likeSecond, merging(SQL_FUNCTIONS.ifnull)), (result, [first]) => {
    if (hasLength(first.type) && ops.is(first.missing, 0))
      throw new Unsupported("an IFNULL of a text that is never null, which Flink may pad");
    return result;
  }),
  nullif: unlessCut(
    "a NULLIF",
    withLength(
      likeFirst,
      seeing(2, 2, ([a, b], context) =>
        unless(isTrue(applied(COMPARISONS["="], [a, b], context)), a),
      ),
    ),
  ),
  greatest: withLength(unknown, merging(extreme("greatest"))),
  least: withLength(unknown, merging(extreme("least"))),
};

/** Among decimals a long counts 19 digits, where Spark gives it 20. */
function meeting(own: SqlFunction): SqlFunction {
  return watching(own, (result, seen) => {
    const { type } = result;
    const wholeDigits = (each: DataType): number =>
      each.kind === "decimal" ? each.precision - each.scale : 0;
    const isForLong = wholeDigits(type) === 20 && seen.every((each) => wholeDigits(each.type) < 20);
    return type.kind === "decimal" && isForLong
      ? { ...result, type: { ...type, precision: type.precision - 1 } }
      : result;
  });
}

/** These find their type by another rule, in which a float takes in the decimals before it. */
function merging(own: SqlFunction): SqlFunction {
  return watching(meeting(own), (result, seen) => {
    const kinds = seen.map(({ type }) => type.kind);
    const at = kinds.indexOf("float");
    const isFloat = at >= 0 && !kinds.includes("double") && !kinds.includes("decimal", at);
    return isFloat && result.type.kind === "double"
      ? { ...result, type: types.float, value: ops.math("float32", result.value) }
      : result;
  });
}

/** An IF of texts has the type of its first, to whose length the second is padded or cut. */
function inFirstType([test, first, second]: readonly Operand[], context: Context): Value {
  let type: DataType = types.double;
  const noted: Operand = (inner, hint) => {
    const value = first(
      inner,
      hint ?? (second.literal?.type.kind === "string" ? types.string : undefined),
    );
    type = value.type;
    checkBranch(first, value, type);
    return value;
  };
  const made: Operand = (inner, hint) => {
    const value = second(inner, hint?.kind === "string" ? types.string : hint);
    if ((type.kind === "string") !== (value.type.kind === "string") && !isNullType(value.type))
      throw new Unsupported("an IF of a text and another type");
    if (type.kind !== "string") return value;
    checkBranch(second, value, type);
    return fitted(value, value.type, type, inner);
  };
  const result = SQL_FUNCTIONS.if.build([test, noted, made], context);
  return result.type.kind === "string" ? { ...result, type } : result;
}

function checkBranch({ literal, column }: Operand, { type, value }: Value, wanted: DataType): void {
  const isPlain = !isComputed(value) && (literal !== undefined || column !== undefined);
  if (isPlain || ![type, wanted].some(hasLength)) return;
  const cause = "which Flink casts before it has computed it: use CASE";
  throw new Unsupported(`an IF of a computed text and a declared length, ${cause}`);
}

export function computedFirst(name: string): Unsupported {
  const cause = "for which Flink takes the value of an earlier row";
  return new Unsupported(`${name} of a first operand that is computed, ${cause}`);
}

/** Null if any operand is. */
function extreme(name: string): SqlFunction {
  return {
    least: 2,
    most: Infinity,
    build(operands, context) {
      const values = operands.map((operand) => operand(context));
      if (!isColumn(operands[0], values[0]) && known(values[0]) === undefined)
        throw computedFirst(name);
      checkOrderOfTexts(values, context);
      const { type, value } = asSpark(name, values, context);
      const isCastDecimal = (each: Value): boolean =>
        each.type.kind === "decimal" && known(each) === undefined && !isSameType(each.type, type);
      if (values.some(isCastDecimal))
        throw new Unsupported(`${name} of a decimal and another type, on whose null Flink fails`);
      return nullable(type, value, anyMissing(values));
    },
  };
}
