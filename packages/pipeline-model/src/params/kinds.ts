import { quote } from "@pipeport/errors";
import { doubleFrom } from "@pipeport/files";
import { doubleJson, plainJson } from "./json.js";

/** One param of a stage: which values it takes, and its default. */
export interface Param<T> {
  /** "a number", to complete "must be ...". */
  readonly expects: string;
  /** The value in its proper form, or undefined where it is not one of this param's. */
  parse(value: unknown): T | undefined;
  readonly default?: (uid: string) => T;
  /** What it means, for `explainParams`. The engine's rules may say it instead. */
  readonly doc?: string;
  /** The value as Spark saves it, where that is not its plain JSON. */
  toJson?(value: T): string;
}

export type ParamSpecs = Readonly<Record<string, Param<unknown>>>;

export type ParamValues<Specs extends ParamSpecs> = {
  readonly [Name in keyof Specs]: Specs[Name] extends Param<infer T> ? T : never;
};

function param<T>(expects: string, parse: Param<T>["parse"], fallback?: T): Param<T> {
  return { expects, parse, default: fallback === undefined ? undefined : () => fallback };
}

/** A param that may be left unset. */
export function optional<T>(spec: Param<T>): Param<T | undefined> {
  return { ...spec, default: () => undefined };
}

export function text(fallback?: string): Param<string> {
  return param("a string", (value) => (typeof value === "string" ? value : undefined), fallback);
}

export function flag(fallback?: boolean): Param<boolean> {
  const parse = (value: unknown): boolean | undefined =>
    typeof value === "boolean" ? value : undefined;
  return param("true or false", parse, fallback);
}

export function number(fallback?: number): Param<number> {
  return { ...param("a number", doubleFrom, fallback), toJson: doubleJson };
}

/** A number from `least` to `most`, both included. */
export function between(least: number, most: number, fallback?: number): Param<number> {
  const expects = `a number from ${least}${most === Infinity ? "" : ` to ${most}`}`;
  return such(number(fallback), expects, (value) => value >= least && value <= most);
}

export function integer(least: number, fallback?: number): Param<number> {
  const parse = (value: unknown): number | undefined =>
    typeof value === "number" && Number.isInteger(value) && value >= least ? value : undefined;
  return param(`a whole number from ${least}`, parse, fallback);
}

/** Spark takes most of these in any case. */
export function oneOf<const T extends string>(
  choices: readonly T[],
  fallback?: NoInfer<T>,
): Param<T> {
  const parse = (value: unknown): T | undefined =>
    choices.find((choice) => choice.toLowerCase() === String(value).toLowerCase());
  return param(`one of ${choices.map(quote).join(", ")}`, parse, fallback);
}

export function listOf<T>(item: Param<T>, fallback?: readonly T[]): Param<readonly T[]> {
  const parse = (value: unknown): T[] | undefined => {
    const items = Array.isArray(value) ? value.map((each) => item.parse(each)) : [undefined];
    return items.every((each) => each !== undefined) ? items : undefined;
  };
  const toJson = (items: readonly T[]): string => `[${items.map((each) => jsonOf(item, each))}]`;
  return { ...param(`a list in which each is ${item.expects}`, parse, fallback), toJson };
}

/** Narrows a param to the values that pass a test. */
export function such<T>(spec: Param<T>, expects: string, test: (value: T) => boolean): Param<T> {
  const parse = (given: unknown): T | undefined => {
    const value = spec.parse(given);
    return value !== undefined && test(value) ? value : undefined;
  };
  return { ...spec, expects, parse };
}

/** The name of a column. */
export const column: (fallback?: string) => Param<string> = text;

/** The name of the column that a stage writes. Spark's default is made from the uid. */
export function outputColumn(): Param<string> {
  return { ...text(), default: (uid) => `${uid}__output` };
}

/** A value as Spark saves it. */
export function jsonOf<T>(spec: Param<T>, value: T): string {
  return spec.toJson?.(value) ?? plainJson(value);
}
