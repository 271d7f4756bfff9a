/** A statement as Flink's planner has it, before any of it is computed. */
import { isDeepStrictEqual } from "node:util";
import { checkLimit } from "@pipeport/errors";
import { type DataType, isNumeric, types } from "@pipeport/table";
import { parseQuery } from "../../syntax/parse-query.js";
import { call, type Expression, NULL, partsOf, type Query, truth } from "../../syntax/syntax.js";
import { tokenize } from "../../syntax/tokens.js";
import { Unsupported } from "../../unsupported.js";
import { computedFirst } from "./choices.js";
import { checkNotTurned, negated, OPPOSITES, withoutNot, withoutTruth } from "./negations.js";
import { settled, withMergedRanges } from "./ranges.js";
import { sized } from "./text.js";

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
      item.kind === "star"
        ? item
        : { ...item, expression: withMergedRanges(planned(item.expression)) },
    ),
    from: from && plannedQuery(from),
    alias,
    where: where && withMergedRanges(planned(where)),
  };
}

function planned(expression: Expression, depth = 0): Expression {
  checkLimit("sqlChain", depth, "A SQL statement");
  if (expression.kind === "literal") return { ...expression, type: literalType(expression) };
  if (expression.kind === "cast") {
    const operand = planned(expression.operand, depth + 1);
    const test = withoutNot(expression.operand);
    const type = castType(expression);
    if (test === expression.operand || !isNumeric(type)) return { ...expression, operand, type };
    const isKnown = call("isnotnull", planned(test, depth + 1));
    const holds = call("when", operand, truth(true), truth(false));
    return { ...expression, operand: call("when", isKnown, holds), type };
  }
  if (expression.kind !== "call") return expression;
  const { name } = expression;
  const given = /^is(not)?null$/.test(name)
    ? expression.operands.map(withoutNot)
    : expression.operands;
  const operands = given.map((operand) => planned(operand, depth + 1));
  const [first, second, third] = operands;
  if (["and", "or", "between"].includes(name) && operands.some(hasPaddedText))
    throw new Unsupported(
      "a test of a text that ends in a blank beside another, where Flink drops the blank",
    );
  if (name === "<=>") checkNotTurned(given);
  if (["greatest", "least"].includes(name) && first && isComputedByRow(first))
    throw computedFirst(name);
  if (name === "not" && operands.length === 1) return merged(negated(first));
  if (name === "between" && operands.length === 3)
    return call("and", merged(call(">=", first, second)), merged(call("<=", first, third)));
  return withoutTruth(name, operands) ?? merged({ ...expression, operands });
}

/** Flink cannot fold what reads a column, even where every row has one value. */
function isComputedByRow(operand: Expression): boolean {
  return operand.kind !== "column" && partsOf(operand).some(({ kind }) => kind === "column");
}

function hasPaddedText(test: Expression): boolean {
  const isPadded = (each: Expression): boolean =>
    each.kind === "literal" && String(each.value).endsWith(" ");
  return (
    isPadded(test) ||
    (test.kind === "call" && OPPOSITES.has(test.name) && test.operands.some(isPadded))
  );
}

/** A test of a value against itself is never run, so its answer holds for NaN too. */
function merged(test: Expression): Expression {
  if (test.kind !== "call") return test;
  const [subject, ...others] = test.operands;
  if (!others.some((other) => isDeepStrictEqual(subject, other))) return test;
  if (test.name === "<=>") return truth(true);
  if (test.name === "in") return settled(subject, true);
  if (test.name === "nullif") return call("when", settled(subject, true), NULL, subject);
  return COMPARISON.test(test.name) ? settled(subject, /^[<>]?=$/.test(test.name)) : test;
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
