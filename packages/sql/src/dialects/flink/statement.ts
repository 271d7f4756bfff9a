/** A statement as Flink's planner has it, before any of it is computed. */
import { isDeepStrictEqual } from "node:util";
import { checkLimit } from "@pipeport/errors";
import { type DataType, isNumeric, types } from "@pipeport/table";
import { parseQuery } from "../../syntax/parse-query.js";
import { call, type Expression, type Query } from "../../syntax/syntax.js";
import { tokenize } from "../../syntax/tokens.js";
import { Unsupported } from "../../unsupported.js";
import { sized } from "./text.js";

/** The planner turns a test round where it is negated, though for NaN both are false. */
const OPPOSITES = new Map([
  ["<", ">="],
  [">=", "<"],
  [">", "<="],
  ["<=", ">"],
]);

const COMPARISON = /^([<>]=?|=|<>|!=)$/;

/** In Flink's strings a backslash stands for itself, so it is doubled for Spark's parser. */
export function parseFlinkQuery(statement: string): Query {
  const escaped = statement.replace(/--.*|\/\*[\s\S]*?\*\/|`[^`]*`|'[^']*'/g, (token) =>
    token.startsWith("'") ? token.replaceAll("\\", "\\\\") : token,
  );
  if (tokenize(escaped).some(({ kind, text }) => kind === "string" && text.startsWith('"'))) {
    throw new Unsupported("double quotes, which Flink does not take for a string");
  }
  return plannedQuery(parseQuery(escaped, true));
}

function plannedQuery({ items, from, alias, where }: Query): Query {
  return {
    items: items.map((item) =>
      item.kind === "star" ? item : { ...item, expression: planned(item.expression) },
    ),
    from: from && plannedQuery(from),
    alias,
    where: where && planned(where),
  };
}

function planned(expression: Expression, depth = 0): Expression {
  checkLimit("sqlChain", depth, "A SQL statement");
  if (expression.kind === "literal") return { ...expression, type: literalType(expression) };
  if (expression.kind === "cast") {
    const operand = planned(expression.operand, depth + 1);
    return { ...expression, operand, type: castType(expression) };
  }
  if (expression.kind !== "call") return expression;
  const { name } = expression;
  const operands = expression.operands.map((operand) => planned(operand, depth + 1));
  const [first, second, third] = operands;
  if (["and", "or", "between"].includes(name) && operands.some(hasPaddedText))
    throw new Unsupported(
      "a test of a text that ends in a blank beside another, where Flink drops the blank",
    );
  if (name === "not" && operands.length === 1) return merged(negated(first));
  if (name === "between" && operands.length === 3)
    return call("and", merged(call(">=", first, second)), merged(call("<=", first, third)));
  return merged({ ...expression, operands });
}

function hasPaddedText(test: Expression): boolean {
  const isPadded = (each: Expression): boolean =>
    each.kind === "literal" && String(each.value).endsWith(" ");
  return (
    isPadded(test) ||
    (test.kind === "call" && OPPOSITES.has(test.name) && test.operands.some(isPadded))
  );
}

/** A test whose answer is plain from its text is never run, so that answer holds for NaN too. */
function merged(test: Expression): Expression {
  if (test.kind !== "call" || test.operands.length !== 2) return test;
  const [a, b] = test.operands;
  if (COMPARISON.test(test.name) && isDeepStrictEqual(a, b))
    return settled(a, /^[<>]?=$/.test(test.name));
  const [below, above] = ["<", ">"].map((sign) => rangeIn(a, sign) ?? rangeIn(b, sign));
  if (test.name !== "or" || !below || !above) return test;
  const meet = above.bound === below.bound && (above.isClosed || below.isClosed);
  const coverAll = above.bound < below.bound || meet;
  return coverAll && isDeepStrictEqual(below.subject, above.subject)
    ? settled(below.subject, true)
    : test;
}

/** The answer, or null where the subject is. */
function settled(subject: Expression, value: boolean): Expression {
  return call("when", call("isnotnull", subject), { kind: "literal", value, type: types.boolean });
}

interface Range {
  readonly subject: Expression;
  readonly bound: number;
  readonly isClosed: boolean;
}

/** What a test says, if it holds its subject below a number, or for ">" above one. */
function rangeIn(test: Expression, sign: string): Range | undefined {
  if (test.kind !== "call" || ![sign, `${sign}=`].includes(test.name)) return undefined;
  const [subject, bound] = test.operands;
  if (bound.kind !== "literal" || !isNumeric(bound.type)) return undefined;
  return { subject, bound: Number(bound.value), isClosed: test.name !== sign };
}

function negated(test: Expression): Expression {
  if (test.kind !== "call") return call("not", test);
  const { name, operands } = test;
  if (name === "not") return operands[0];
  if (name === "and" || name === "or")
    return call(name === "and" ? "or" : "and", ...operands.map(negated));
  const opposite = OPPOSITES.get(name);
  return opposite ? call(opposite, ...operands) : call("not", test);
}

/** A text is a CHAR of its own length, and the 0 of 0.5 counts as a digit. */
function literalType({ type, value }: Extract<Expression, { kind: "literal" }>): DataType {
  if (type.kind === "string") return sized(String(value).length, true);
  if (type.kind !== "decimal") return type;
  return { ...type, precision: Math.max(type.precision, type.scale + 1) };
}

function castType({ type, spelled }: Extract<Expression, { kind: "cast" }>): DataType {
  if (type.kind !== "string" || !spelled) return type;
  const isPadded = /^char/i.test(spelled.name);
  const length = spelled.size ?? (isPadded ? 1 : undefined);
  return length === undefined ? types.string : sized(length, isPadded);
}
