/** The name that Spark gives a column that has no alias. Later stages read it by that name. */

import { javaDouble, javaFloat } from "@pipeport/plan";
import { type DataType, describeType } from "@pipeport/table";
import type { Flag } from "../dialects/flags.js";
import { bigOf, javaText } from "../rows/whole-numbers.js";
import type { Expression, Literal } from "./syntax.js";

const INFIX = /^([-+*/%&|^]|[<>]=?|=|<=>|div|and|or)$/;
const IN_CAPITALS =
  /^(a?(sin|cos|tan)h?|atan2|cot|sec|csc|sqrt|cbrt|exp(m1)?|log(2|10|1p)?|ceil|floor|signum|degrees|radians|power|hypot|e|pi|rlike)$/;
/** The operands that Spark fills in, with the number that the function has in all. */
const DEFAULTS: Readonly<Record<string, readonly [number, string]>> = {
  round: [2, "0"],
  bround: [2, "0"],
  substr: [3, "2147483647"],
  substring: [3, "2147483647"],
  split: [3, "-1"],
  regexp_extract: [3, "1"],
  months_between: [3, "true"],
  locate: [3, "1"],
  replace: [3, ""],
  lpad: [3, " "],
  rpad: [3, " "],
  unix_timestamp: [2, "yyyy-MM-dd HH:mm:ss"],
  from_unixtime: [2, "yyyy-MM-dd HH:mm:ss"],
};
const CAST_FUNCTIONS =
  /^(boolean|tinyint|smallint|int|bigint|float|double|decimal|string|date|timestamp|binary)$/;
const TYPE_NAMES: Readonly<Record<string, string>> = {
  integer: "int",
  long: "bigint",
  short: "smallint",
  byte: "tinyint",
};

export function columnName(expression: Expression, flags: ReadonlySet<Flag>): string {
  const isCast = expression.kind === "call" && CAST_FUNCTIONS.test(expression.name);
  const plain =
    expression.kind === "cast" ? expression.operand : isCast ? expression.operands[0] : expression;
  return plain?.kind === "column" ? plain.path[plain.path.length - 1] : spelled(expression, flags);
}

/** As Spark's catalog has it, with no quotes round the name of a field. */
export function sqlTypeName(type: DataType): string {
  return describeType(type).replace(
    /`((?:[^`]|``)*)`|\b(?:integer|long|short|byte)\b(?!:)/g,
    (name, field?: string) => field?.replaceAll("``", "`") ?? TYPE_NAMES[name],
  );
}

function spelled(expression: Expression, flags: ReadonlySet<Flag>): string {
  switch (expression.kind) {
    case "column":
      return expression.path.join(".");
    case "literal":
      return literalText(expression);
    case "lambda":
      return "lambdafunction";
    case "cast": {
      const { operand, type, tries } = expression;
      return `${tries ? "TRY_CAST" : "CAST"}(${spelled(operand, flags)} AS ${sqlTypeName(type).toUpperCase()})`;
    }
    case "call": {
      const operands = expression.operands.map((each) => spelled(each, flags));
      return callText(expression.name, operands, flags);
    }
  }
}

function literalText({ value, type }: Literal): string {
  if (value === null) return "NULL";
  if (type.kind === "decimal") return javaText(bigOf(value), type.scale);
  if (type.kind === "double") return javaDouble(Number(value));
  return type.kind === "float" ? javaFloat(Number(value)) : String(value);
}

function callText(name: string, operands: readonly string[], flags: ReadonlySet<Flag>): string {
  const [a, b, c] = operands;
  if (INFIX.test(name)) {
    const mark = name === "div" ? name : name.toUpperCase();
    return operands.reduce((left, right) => `(${left} ${mark} ${right})`);
  }
  if (CAST_FUNCTIONS.test(name)) return a;
  const forms: Readonly<Record<string, () => string>> = {
    "==": () => `(${a} = ${b})`,
    "<>": () => `(NOT (${a} = ${b}))`,
    "!=": () => `(NOT (${a} = ${b}))`,
    "||": () => `concat(${a}, ${b})`,
    "~": () => `~${a}`,
    "[]": () => `${a}[${b}]`,
    not: () => `(NOT ${a})`,
    negative: () => `(- ${a})`,
    positive: () => `(+ ${a})`,
    isnull: () => `(${a} IS NULL)`,
    isnotnull: () => `(${a} IS NOT NULL)`,
    in: () => `(${a} IN (${operands.slice(1).join(", ")}))`,
    if: () => `(IF(${a}, ${b}, ${c}))`,
    like: () => `${a} LIKE ${b}`,
    log: () => `LOG(${b === undefined ? `E(), ${a}` : `${a}, ${b}`})`,
    between: () =>
      flags.has("spellsOutBetween")
        ? `((${a} >= ${b}) AND (${a} <= ${c}))`
        : `between(${a}, ${b}, ${c})`,
    when() {
      const word = (at: number): string =>
        at % 2 === 1 ? "THEN" : at === operands.length - 1 ? "ELSE" : "WHEN";
      return `CASE ${operands.map((operand, at) => `${word(at)} ${operand}`).join(" ")} END`;
    },
  };
  if (Object.hasOwn(forms, name)) return forms[name]();
  const [count, filled] = Object.hasOwn(DEFAULTS, name) ? DEFAULTS[name] : [];
  const isShort =
    operands.length + 1 === count ||
    (name === "regexp_replace" && operands.length === 3 && flags.has("replacesFromPosition"));
  const all = isShort ? [...operands, filled ?? "1"] : operands;
  return `${IN_CAPITALS.test(name) ? name.toUpperCase() : name}(${all.join(", ")})`;
}
