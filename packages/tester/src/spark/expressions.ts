/** Draws SQL expressions from the table of functions. Spark says which are well typed, and their types. */
import { SQL_FUNCTIONS } from "@pipeport/sql";
import { describeType } from "@pipeport/table";
import type { Random } from "../random.js";
import { COLUMNS, LITERALS, literalsFor } from "../values.js";

export interface Call {
  readonly name: string;
  readonly operands: readonly { readonly text: string; readonly type: string }[];
}

const CASTS = ["cast", "try_cast"];
export const NAMES = [
  ...Object.keys(SQL_FUNCTIONS).filter((name) => !name.includes(" ")),
  ...CASTS,
];
/** These are in most statements, and so are drawn more often. */
const COMMON =
  "+ - * / % div = < >= cast cast cast try_cast round floor when coalesce in pmod".split(" ");
const TYPES = [...new Set([...COLUMNS.map(({ type }) => type), ...Object.keys(LITERALS)])];
const ARITHMETIC = /^([-+*/%]|div|p?mod)$/;
const NUMBERS = TYPES.filter((type) =>
  /^(byte|short|integer|long|float|double|decimal)/.test(type),
);
const TARGETS =
  "BOOLEAN TINYINT SMALLINT INT BIGINT FLOAT DOUBLE DECIMAL(5,2) DECIMAL(20,0) DECIMAL(38,18) STRING STRING DATE TIMESTAMP TIMESTAMP_NTZ BINARY ARRAY<STRING>".split(
    " ",
  );
/** The number of operands that come before a function's lambda, and its number of parameters. */
const LAMBDAS: Record<string, [number, number]> = {
  transform: [1, 1],
  filter: [1, 1],
  exists: [1, 1],
  forall: [1, 1],
  aggregate: [2, 2],
  reduce: [2, 2],
  zip_with: [2, 2],
  map_filter: [1, 2],
  transform_keys: [1, 2],
  transform_values: [1, 2],
  map_zip_with: [2, 3],
};
const BODIES = [
  "p",
  "p IS NULL",
  "p > 1",
  "p = s",
  "p + k",
  "10 / p",
  "upper(p)",
  "p + q",
  "coalesce(q, p)",
  "p < q",
  "q * 2",
  "concat(p, q)",
  "q + r",
  "size(p)",
  "p.b",
  "length(p) > 1",
  "p LIKE 'a%' OR p IN ('', 'b')",
  "if(p > k, p, NULL)",
  "array_contains(nums, p)",
];

/** Spark's optimizer decides whether the first kind is evaluated, and the last bit of the second is the JVM's own. */
const NOT_BUILT_ON =
  /NULL|raise_error|assert_true|\b(a?(sin|cos|tan)h?|atan2|cot|sec|csc|exp(m1)?|pow(er)?|cbrt|hypot|ln|log\w*)\(/;

/** These are given only small counts, since Spark would run out of memory. */
const GROWING = /repeat|space|pad|sequence|array_insert|format_number/;

/** The column whose texts mean something to a function, by its name. */
const SUBJECTS: readonly (readonly [RegExp, string])[] = [
  [/json/, "js"],
  [/url/, "url"],
  [/date|time/, "time_text"],
  [/number/, "numeral"],
];

export class Expressions {
  /** What Spark has taken, by its type. */
  readonly #known = new Map<string, string[]>();
  /** The types of operands that Spark has taken, by function. */
  readonly #signatures = new Map<string, string[][]>();

  constructor(
    readonly random: Random,
    /** The functions to draw from. */
    private readonly names: readonly string[] = NAMES,
  ) {}

  /** The functions of which a call has agreed. */
  learnt(): string[] {
    return [...this.#signatures.keys()];
  }

  name(): string {
    const { random, names } = this;
    const untried = names.filter((name) => !this.#signatures.has(name));
    if (untried.length > 0 && random.chance(0.5)) return random.pick(untried);
    return random.pick(names === NAMES && random.chance(0.2) ? COMMON : names);
  }

  call(name: string): Call {
    const { random } = this;
    const taken = this.#signatures.get(name);
    const types = taken && random.chance(0.4) ? random.pick(taken) : this.#types(name);
    const operands = types.map((type, at) => ({ type, text: this.#operand(name, type, at) }));
    if (CASTS.includes(name)) operands.push({ type: "syntax", text: random.pick(TARGETS) });
    if (!Object.hasOwn(LAMBDAS, name)) return { name, operands };
    const lambda = `${["p", "(p, q)", "(p, q, r)"][LAMBDAS[name][1] - 1]} -> ${random.pick(BODIES)}`;
    return { name, operands: [...operands, { type: "syntax", text: lambda }] };
  }

  /** Lets later expressions be built on one that agreed. */
  learn(call: Call, type: string): void {
    const types = call.operands.flatMap((operand) =>
      operand.type === "syntax" ? [] : operand.type,
    );
    this.#signatures.set(call.name, [...(this.#signatures.get(call.name) ?? []), types]);
    const text = spelled(call);
    if (text.length < 90 && !NOT_BUILT_ON.test(text))
      this.#known.set(type, [...(this.#known.get(type) ?? []).slice(-200), text]);
  }

  #types(name: string): string[] {
    const { random } = this;
    const fn = SQL_FUNCTIONS[name] ?? { minArgs: 1, maxArgs: 1 };
    const takes = "takes" in fn ? fn.takes : undefined;
    const most = Math.min(fn.maxArgs, Math.max(fn.minArgs, 4), fn.minArgs + 2);
    const count = LAMBDAS[name]?.[0] ?? random.between(fn.minArgs, most);
    const any = () =>
      random.pick(random.chance(0.1) && this.#known.size > 0 ? [...this.#known.keys()] : TYPES);
    if (ARITHMETIC.test(name) && random.chance(0.5))
      return random.list(count, () => random.pick(NUMBERS));
    const usual = [any(), any(), "integer", "string"];
    return random.list(count, (at) => {
      const wanted = takes?.[Math.min(at, takes.length - 1)];
      return wanted && random.chance(0.85)
        ? describeType(wanted)
        : usual[random.chance(0.5) ? 0 : random.between(0, 3)];
    });
  }

  #operand(name: string, type: string, at: number): string {
    const { random } = this;
    if (GROWING.test(name) && (at > 0 || /space|sequence/.test(name)) && !/array|string/.test(type))
      return random.pick(["k", "tiny", "3", "-2", "12"]);
    const meaningful = type === "string" ? literalsFor(name) : undefined;
    const isFirstFixed =
      /^(extract|date_?part|date_trunc|timestamp(add|diff)|format_string|printf|named_struct|convert_timezone)$/.test(
        name,
      );
    if (meaningful && at > 0 !== isFirstFixed && random.chance(0.9)) return random.pick(meaningful);
    const subject = SUBJECTS.find(([names]) => names.test(name))?.[1];
    if (type === "string" && subject && random.chance(0.7)) return subject;
    const columns = COLUMNS.filter((column) => column.type === type).map((column) => column.name);
    const [known = [], literals = []] = [this.#known.get(type), LITERALS[type]];
    const sources = [columns, columns, known, literals, at > 0 ? literals : columns].filter(
      ({ length }) => length > 0,
    );
    return sources.length > 0 ? random.pick(random.pick(sources)) : "NULL";
  }
}

export function spelled({ name, operands }: Call): string {
  const texts = operands.map(({ text }) => text);
  const [a, b, c] = texts;
  const rest = texts.slice(1).join(", ");
  if (CASTS.includes(name)) return `${name}(${a} AS ${b})`;
  if (name === "[]") return `(${a})[${b}]`;
  if (name === "in") return `(${a} IN (${rest}))`;
  if (name === "between") return `(${a} BETWEEN ${b} AND ${c})`;
  if (name === "extract") return `extract(${a.replaceAll("'", "")} FROM ${b})`;
  if (/^timestamp(add|diff)$/.test(name)) return `${name}(${a.replaceAll("'", "")}, ${rest})`;
  if (name.startsWith("trim_")) return `trim(${name.slice("trim_".length)} ${b ?? ""} FROM ${a})`;
  if (name === "when") {
    const word = (at: number) =>
      at % 2 === 1 ? "THEN" : at === texts.length - 1 ? "ELSE" : "WHEN";
    return `CASE ${texts.map((text, at) => `${word(at)} ${text}`).join(" ")} END`;
  }
  if (!/^(\W+|and|or|div|not)$/.test(name)) return `${name}(${texts.join(", ")})`;
  return texts.length === 1 ? `(${name} ${a})` : `(${texts.join(` ${name} `)})`;
}

/** The same call with one operand made a plain column, in each way there is. */
export function simpler(call: Call): Call[] {
  return call.operands.flatMap(({ type, text }, at) => {
    const column = text.includes("(") && COLUMNS.find((each) => each.type === type);
    return column ? { ...call, operands: call.operands.with(at, { type, text: column.name }) } : [];
  });
}
