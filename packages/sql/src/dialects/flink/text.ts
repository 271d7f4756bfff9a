/** Flink's texts have declared lengths, to which a cast or an IF pads or cuts them. */
import { type DataType, types } from "@pipeport/table";
import { applied, type SqlFunction } from "../../functions/function.js";
import { SQL_FUNCTIONS } from "../../functions/index.js";
import { isNullType } from "../../types.js";
import { Unsupported } from "../../unsupported.js";
import { type Context, constantOf, type Value } from "../../value.js";
import { watching } from "./operands.js";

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

function sizeOf(type: DataType | Sized): Sized {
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
  return sized(
    length,
    all.every((each) => each.isPadded && each.length === length),
  );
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
export function withLength(rule: Rule, own: SqlFunction): SqlFunction {
  return watching(own, (result, seen) => {
    if (result.type.kind !== "string") return result;
    const sizes = seen
      .map(({ type }) => type)
      .filter(({ kind }) => kind === "string")
      .map(sizeOf);
    const type = sizes.length > 0 ? rule(sizes) : sized(Number.NaN, false);
    if (type.length === Infinity) return { ...result, type: types.string };
    const mayBeLonger = !sizes.includes(type) && sizes.some((each) => each.mayBeLonger);
    return { ...result, type: mayBeLonger ? { ...type, mayBeLonger } : type };
  });
}

/** For a function that casts what it gives to its type, which for a CHAR always cuts or pads. */
export function unlessCut(name: string, own: SqlFunction): SqlFunction {
  return watching(own, (result) => {
    const { mayBeLonger, isPadded, length } = sizeOf(result.type);
    if (!mayBeLonger || !(isPadded || Number.isNaN(length))) return result;
    throw new Unsupported(`${name} of an IFNULL, which Flink may cut short: use COALESCE`);
  });
}

export function hasLength(type: DataType): boolean {
  return "length" in type;
}

/** `text` is a value of the type `from`, as a string. */
export function fitted(text: Value, from: DataType, to: DataType, context: Context): Value {
  const [own, { length, isPadded, mayBeLonger }] = [sizeOf(from), sizeOf(to)];
  if (length !== Infinity && (own.mayBeLonger || mayBeLonger))
    throw new Unsupported("a cast of an IFNULL to a length, which Flink may skip: use COALESCE");
  if (Number.isNaN(length))
    throw new Unsupported("an IF of texts whose declared length is not known: use CASE");
  const fits = isPadded ? own.isPadded && own.length === length : own.length <= length;
  if (fits || length === Infinity || isNullType(from)) return { ...text, type: to };
  const operands = [{ ...text, type: types.string }, constantOf(types.integer, length)];
  return { ...applied(SQL_FUNCTIONS[isPadded ? "rpad" : "left"], operands, context), type: to };
}
