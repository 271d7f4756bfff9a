/** Flink's texts have declared lengths, to which a cast or an IF pads or cuts them. */

import { ops } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import type { Context } from "../../context.js";
import { amended, type Builtin } from "../../functions/function.js";
import { STRINGS } from "../../functions/strings.js";
import { isNullType } from "../../types.js";
import { Unsupported } from "../../unsupported.js";
import { constantOf, text, type Value } from "../../value.js";

/** CHAR(length) or VARCHAR(length). It stays with a column, so a later statement sees it too. */
interface Sized {
  readonly kind: "string";
  /** NaN where the planner's rule for it is not known. */
  readonly length: number;
  readonly isPadded: boolean;
  /** It is made of an IFNULL, which has the type of its second text though it may give its first. */
  readonly mayBeLonger?: boolean;
}

type Rule = (operands: readonly Sized[]) => Sized;

export function sized(length: number, isPadded: boolean): Sized {
  return { kind: "string", length, isPadded };
}

function declaredSize(type: DataType | Sized): Sized {
  if ("length" in type) return type;
  return sized(type.kind === "string" ? Infinity : Number.NaN, false);
}

export const likeFirst: Rule = ([first]) => first;
export const likeSecond: Rule = ([, second = sized(Number.NaN, false)]) => ({
  ...second,
  mayBeLonger: true,
});
export const varying: Rule = ([first]) => sized(first.length, false);
export const longest: Rule = (all) => {
  const length = Math.max(...all.map((each) => each.length));
  const areAlike = all.every((each) => each.isPadded && each.length === length);
  return sized(length, areAlike);
};
export const joined: Rule = (all) =>
  sized(
    all.reduce((sum, { length }) => sum + length, 0),
    all.every(({ isPadded }) => isPadded),
  );
/** It is unlimited if any of the operands is. */
export const unknown: Rule = (all) =>
  sized(all.some(({ length }) => length === Infinity) ? Infinity : Number.NaN, false);

/** Where the function gives a text, its length follows from those of the texts that it is given. */
export function withLength(rule: Rule, fn: Builtin): Builtin {
  return amended(fn, ({ gives }, operands) => {
    if (gives.kind !== "string") return {};
    const sizes = operands.flatMap(({ type }) =>
      type.kind === "string" ? declaredSize(type) : [],
    );
    const type = sizes.length > 0 ? rule(sizes) : sized(Number.NaN, false);
    if (type.length === Infinity) return { gives: types.string };
    const mayBeLonger = !sizes.includes(type) && sizes.some((each) => each.mayBeLonger);
    return { gives: mayBeLonger ? { ...type, mayBeLonger } : type };
  });
}

/** A CASE casts what it gives to its type, which for a CHAR always cuts or pads. */
export function unlessCut(fn: Builtin): Builtin {
  return amended(fn, ({ gives }) => {
    const { mayBeLonger, isPadded, length } = declaredSize(gives);
    if (!mayBeLonger || !(isPadded || Number.isNaN(length))) return {};
    throw new Unsupported("a choice of an IFNULL, which Flink may cut short: use COALESCE");
  });
}

export function hasLength(type: DataType): boolean {
  return "length" in type;
}

/** Gives the text of a value of the type `from` the length of the type `to`. */
export function fitting(from: DataType, to: DataType): (given: Value, context: Context) => Value {
  const [own, { length, isPadded, mayBeLonger }] = [declaredSize(from), declaredSize(to)];
  if (length !== Infinity && (own.mayBeLonger || mayBeLonger))
    throw new Unsupported("a cast of an IFNULL to a length, which Flink may skip: use COALESCE");
  if (Number.isNaN(length))
    throw new Unsupported("an IF of texts whose declared length is not known: use CASE");
  const fits = isPadded ? own.isPadded && own.length === length : own.length <= length;
  if (fits || length === Infinity || isNullType(from)) return (given) => given;
  if (!isPadded) return ({ value }) => text(ops.substring(value, 0, length));
  return (given, context) => {
    const { lower } = STRINGS.rpad.overload([], { ...context, constantOf: () => undefined });
    return lower([given, constantOf(types.integer, length)], context, []);
  };
}
