import { quote } from "@pipeport/errors";
import {
  type Guard,
  isConstant,
  type Node,
  nodesOf,
  ops,
  type Plan,
  rootsOf,
} from "@pipeport/plan";
import { inputBehind } from "./fitted-values.js";
import type { InputTypes } from "./inputs.js";

/** Guards for the rows in which it shows whether a column's fractions are doubles, floats or decimals. */
export function fractionTypeGuards(plan: Plan, inputTypes: InputTypes): Guard[] {
  return nodesOf(rootsOf(plan)).flatMap((node): Guard[] => {
    const isPrinted = node.kind === "text" && node.name === "format" && node.style === "double";
    const edges = edgesOf(node).filter(isSpelledLikeFloat);
    const input = (isPrinted || edges.length > 0) && node.inputs.map(inputBehind).find(Boolean);
    if (!input) return [];
    const name = quote(input.name);
    const kinds = inputTypes.otherTypes(input.name).map(({ kind }) => kind);
    const guard = { status: "invalid", needs: "schema", stage: plan.origins.get(node) } as const;
    if (isPrinted) {
      const reason = `prints ${name}, which gives 2.5 if it is double, and may give 2.50 if it is decimal`;
      return kinds.includes("decimal") ? [{ ...guard, when: ops.TRUE, reason }] : [];
    }
    // The text 0.7 is below a threshold of 0.7 once it is a float. A file is given the float itself.
    if (!inputTypes.inSample(input.name) || !kinds.includes("float")) return [];
    const reason = `puts ${edges[0]} on another side of its threshold if ${name} is float, and not double`;
    return [{ ...guard, when: ops.isIn(input, edges), reason }];
  });
}

/** The thresholds at which a node gives another answer once they are rounded to floats. */
function edgesOf(node: Node): number[] {
  if (node.kind === "bucket") return node.bounds.filter((bound) => Math.fround(bound) < bound);
  const bound = node.kind === "compare" ? node.inputs.find(isConstant)?.value : undefined;
  if (node.kind !== "compare" || typeof bound !== "number") return [];
  const outcomeAt = (value: number): boolean => {
    const [a, b] = node.inputs.map((input) => (isConstant(input) ? input : ops.constant(value)));
    return ops.is(ops.compare(node.operator, a, b), 1);
  };
  return outcomeAt(bound) === outcomeAt(Math.fround(bound)) ? [] : [bound];
}

function isSpelledLikeFloat(value: number): boolean {
  return Number(value.toPrecision(8)) === value;
}
