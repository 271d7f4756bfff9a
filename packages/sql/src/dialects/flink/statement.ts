/** A statement as Flink's planner has it, before any of it is computed. */
import { isDeepStrictEqual } from "node:util";
import { checkLimit } from "@pipeport/errors";
import { type DataType, isNumeric, types } from "@pipeport/table";
import { parseQuery } from "../../syntax/parse-query.js";
import { call, type Expression, type Query } from "../../syntax/syntax.js";
import { tokenize } from "../../syntax/tokens.js";
import { NULL_TYPE } from "../../types.js";
import { Unsupported } from "../../unsupported.js";
import { settled, truth, withMergedRanges } from "./ranges.js";
import { sized } from "./text.js";

/** The planner turns a test round where it is negated, though for NaN both are false. */
const OPPOSITES = new Map([
  ["<", ">="],
  [">=", "<"],
  [">", "<="],
  ["<=", ">"],
]);

const NULL: Expression = { kind: "literal", value: null, type: NULL_TYPE };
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
  const settledBy = operands.findIndex(isTruth);
  if (settledBy >= 0 && /^(=|<>|!=)$/.test(name) && !operands.every(isTruth)) {
    const test = operands[1 - settledBy];
    const isKept = isDeepStrictEqual(operands[settledBy], truth(name === "="));
    if (hasOrdering(test)) return isKept ? test : negated(test);
  }
  if (
    settledBy >= 0 &&
    name === "<=>" &&
    given.some((each) => withoutNot(each) !== each && hasOrdering(each))
  )
    throw new Unsupported(
      "an IS TRUE or IS FALSE of a negated ordering, which Flink may not turn round",
    );
  if (name === "not" && operands.length === 1) return merged(negated(first));
  if (name === "between" && operands.length === 3)
    return call("and", merged(call(">=", first, second)), merged(call("<=", first, third)));
  return merged({ ...expression, operands });
}

/** Where a negation is null, a cast and IS NULL ask of the test before it is turned round. */
function withoutNot(test: Expression): Expression {
  return test.kind === "call" && test.name === "not" ? withoutNot(test.operands[0]) : test;
}

function isTruth(operand: Expression): boolean {
  return operand.kind === "literal" && typeof operand.value === "boolean";
}

/** Whether negating a test would turn round a comparison in it. */
function hasOrdering(test: Expression): boolean {
  if (test.kind !== "call") return false;
  if (["and", "or", "not"].includes(test.name)) return test.operands.some(hasOrdering);
  return OPPOSITES.has(test.name) || test.name === "between";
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
