/** What a stage of the user's own is written with. The plan has more operations; these are public. */

import { params as allParams } from "@pipeport/pipeline-model";
import { ops as allOps } from "@pipeport/plan";
import { checkOperands } from "./operands.js";

function only<Source, Name extends keyof Source>(
  source: Source,
  names: readonly Name[],
): Pick<Source, Name>;
function only(source: Record<string, unknown>, names: readonly string[]): unknown {
  return Object.fromEntries(names.map((name) => [name, source[name]]));
}

function checked<Operations>(operations: Operations): Operations;
function checked(operations: Record<string, (...given: unknown[]) => unknown>): unknown {
  const entries = Object.entries(operations).map(([name, operation]) => [
    name,
    (...given: unknown[]) => {
      checkOperands(name, given);
      return operation(...given);
    },
  ]);
  return Object.fromEntries(entries);
}

/** The operations that a stage's `lower` builds its outputs from. */
export const ops = checked(
  only(allOps, [
    ...["constant", "add", "subtract", "multiply", "divide", "power", "math", "clamp"],
    ...["equal", "less", "atMost", "greater", "atLeast", "isNotANumber", "and", "or", "not"],
    ...["choose", "indicator", "lookUp", "isIn", "bucket"],
    ...["concat", "slot", "pick", "oneHot", "dot", "linear", "sum", "any", "argmax", "softmax"],
    ...["lower", "upper", "join", "length", "substring", "countTerms", "tokenCount"],
  ] as const),
);

/** The kinds of param that a stage can declare. */
export const params = only(allParams, [
  "column",
  "outputColumn",
  "text",
  "flag",
  "number",
  "integer",
  "oneOf",
  "listOf",
  "optional",
]);
