/** Flink's planner turns a test round where it is negated, though for NaN both are false. */
import { isDeepStrictEqual } from "node:util";
import { call, type Expression, truth } from "../../syntax/syntax.js";
import { Unsupported } from "../../unsupported.js";

export const OPPOSITES = new Map([
  ["<", ">="],
  [">=", "<"],
  [">", "<="],
  ["<=", ">"],
]);

export function negated(test: Expression): Expression {
  if (test.kind !== "call") return call("not", test);
  const { name, operands } = test;
  if (name === "not") return operands[0];
  if (name === "and" || name === "or")
    return call(name === "and" ? "or" : "and", ...operands.map(negated));
  const opposite = OPPOSITES.get(name);
  return opposite ? call(opposite, ...operands) : call("not", test);
}

/** Where a negation is null, a cast and IS NULL ask of the test before it is turned round. */
export function withoutNot(test: Expression): Expression {
  return test.kind === "call" && test.name === "not" ? withoutNot(test.operands[0]) : test;
}

/** `test = FALSE` is a negation too. Undefined for any call but such a comparison of an ordering. */
export function withoutTruth(
  name: string,
  operands: readonly Expression[],
): Expression | undefined {
  const [constant, test] = [operands.find(isTruth), operands.find(hasOrdering)];
  if (!constant || !test || !/^(=|<>|!=)$/.test(name)) return undefined;
  return isDeepStrictEqual(constant, truth(name === "=")) ? test : negated(test);
}

/** For the operands of IS TRUE and its like, as they were written. */
export function checkNotTurned(operands: readonly Expression[]): void {
  const isTurned = (each: Expression): boolean => withoutNot(each) !== each && hasOrdering(each);
  if (operands.some(isTruth) && operands.some(isTurned))
    throw new Unsupported(
      "an IS TRUE or IS FALSE of a negated ordering, which Flink may not turn round",
    );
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
