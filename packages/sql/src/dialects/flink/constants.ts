/** The constants whose value depends on what Flink's planner does with them. They are refused. */

import { describeType, isNumeric, types } from "@pipeport/table";
import { cast } from "../../casts/cast.js";
import type { SqlFunction } from "../../functions/function.js";
import { Unsupported } from "../../unsupported.js";
import { type Context, known, type Value } from "../../value.js";
import { watching } from "./operands.js";

/** The number that the planner holds for a constant float: its first seven digits. */
function heldFor(given: Value): number | undefined {
  const number = given.type.kind === "float" ? known(given) : undefined;
  return typeof number === "number" && number !== 0 ? Number(number.toPrecision(7)) : undefined;
}

function checkDigits(result: Value): void {
  const held = heldFor(result);
  if (held === undefined || Object.is(Math.fround(held), known(result))) return;
  throw new Unsupported(
    "a constant FLOAT of more than seven digits, which Flink may round: use a DOUBLE",
  );
}

/** Where the planner widens a constant float, it starts from those digits. */
function checkWidening(values: readonly Value[]): void {
  const isRounded = (each: Value): boolean => !Object.is(heldFor(each) ?? known(each), known(each));
  const isWider = ({ type }: Value): boolean => type.kind === "double" || type.kind === "decimal";
  if (values.some((each) => each.type.kind === "float" && isRounded(each)) && values.some(isWider))
    throw new Unsupported(
      "a constant FLOAT beside a wider type, which Flink may not round: use a DOUBLE",
    );
}

/** A literal that is cast keeps its own value for any later cast. */
export function checkedCast(given: Value, result: Value, context: Context): Value {
  checkDigits(result);
  checkWidening([given, result]);
  const isOfConstant =
    isNumeric(given.type) && isNumeric(result.type) && known(given) !== undefined;
  if (!isOfConstant || result.type.kind === "float") return result;
  const [before, after] = [given, result].map((each) => known(cast(each, types.double, context)));
  if (before === after || Object.is(before, after)) return result;
  const target = describeType(result.type);
  throw new Unsupported(`a cast of the constant ${before} to a ${target}, which Flink may skip`);
}

export function checkingConstants(own: SqlFunction): SqlFunction {
  const watched = watching(own, (result, seen) => {
    checkWidening([...seen, result]);
    return result;
  });
  return {
    ...own,
    build(operands, context) {
      const hasFloat = operands.some(({ literal }) => literal?.type.kind === "float");
      const result = (hasFloat ? watched : own).build(operands, context);
      checkDigits(result);
      return result;
    },
  };
}
