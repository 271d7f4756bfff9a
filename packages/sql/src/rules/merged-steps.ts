/** Spark makes one step of two, as if the first lost nothing. */

import { type Node, ops, type SymbolicColumn, upTo } from "@pipeport/plan";
import type { Session } from "../context.js";
import { isCall, rewritten, type Typed } from "../tree.js";
import type { Value, Values } from "../value.js";
import { doubting, isCast, type Rewrite, sourcesOf } from "./rule.js";

const CASES = ["lower", "lcase", "upper", "ucase"];
const MAY_SKIP_ROUNDING = "the optimizer may skip the rounding of a whole number to a float";

/** `lower(upper('ß'))` is "ss", and `lower('ß')` is not. */
export const markMergedCases = marking(
  (node) => isCall(node, ...CASES),
  (node) => isCall(node, ...CASES),
  "changes a letter's case twice, and the optimizer may skip the first change",
);

export const markMergedCasts = marking(
  (node) => isCast(node) && node.type.kind === "double" && node.operands[0].type.kind === "float",
  isRounding,
  `is in doubt, as ${MAY_SKIP_ROUNDING}`,
);

function isRounding(node: Typed): boolean {
  const isOfWhole = isCast(node) && ["integer", "long"].includes(node.operands[0].type.kind);
  return isOfWhole && node.type.kind === "float" && !node.isFixed;
}

type Test = (node: Typed) => boolean;

function marking(isOuter: Test, isInner: Test, cause: string): Rewrite {
  return (root) =>
    rewritten(root, (node) => {
      const steps = isOuter(node) ? sourcesOf(node.operands[0]).filter(isInner) : [];
      if (steps.length === 0) return undefined;
      const probes = steps.flatMap((step) => [step, { ...node, operands: step.operands }]);
      const rowsOf = ([result, operand, ...pairs]: Values): Node =>
        whereSkippingShows(operand, result, pairs);
      return doubting(node, [node.operands[0], ...probes], rowsOf, cause);
    });
}

/** Each pair is a step from which the operand may have come, and the result with that step skipped. */
function whereSkippingShows(operand: Value, result: Value, pairs: Values): Node {
  const each = upTo(pairs.length / 2).map((at) =>
    ops.and(
      ops.equal(operand.value, pairs[2 * at].value),
      ops.not(ops.equal(result.value, pairs[2 * at + 1].value)),
    ),
  );
  return ops.and(ops.not(result.missing), ops.or(...each));
}

/** A stage that reads a float casts it to a double, so that cast can be merged too. */
export function whereRounded(
  column: Typed,
  { flags }: Session,
  probe: (node: Typed) => Value,
): SymbolicColumn["unsureAsDouble"] {
  if (!flags.has("mergesCasts") || column.type.kind !== "float") return undefined;
  const pairs = sourcesOf(column)
    .filter(isRounding)
    .flatMap((step) => [step, ...step.operands]);
  const when = whereSkippingShows(probe(column), probe(column), pairs.map(probe));
  return ops.is(when, 0) ? undefined : { when, condition: MAY_SKIP_ROUNDING };
}
