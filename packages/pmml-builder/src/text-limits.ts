import {
  type Guard,
  isConstant,
  isFold,
  type Node,
  nodesOf,
  ops,
  type Plan,
  regex,
  rootsOf,
  unsupportedRows,
} from "@pipeport/plan";
import { MAX_TOKENS } from "./lists/lists.js";
import { MAX_CHARACTERS } from "./places.js";
import { IN_TOKEN } from "./terms.js";

/** Makes a row invalid if it has a text that the file's patterns cannot take apart. */
export function withTextLimits(plan: Plan): Plan {
  const added = nodesOf(rootsOf(plan)).flatMap((node) =>
    limitsOf(node).flatMap(([when, condition]): Guard[] =>
      ops.is(when, 0) ? [] : [unsupportedRows(when, condition, plan.origins.get(node))],
    ),
  );
  return { ...plan, guards: [...added, ...plan.guards] };
}

function limitsOf(node: Node): [Node, string][] {
  if (node.kind !== "text" && node.kind !== "list") return [];
  const [first, second] = node.inputs;
  const hasMark = (text: Node): [Node, string] => [
    ops.matches(text, regex.oneOf(regex.complement(IN_TOKEN))),
    "a text has a private-use character that the PMML needs itself",
  ];
  switch (node.name) {
    case "split":
    case "matches":
      return node.kind === "list" ? [hasMark(first)] : [];
    case "position":
      return isConstant(second) ? [] : node.inputs.map(hasMark);
    case "slice":
      return [
        [
          ops.greater(ops.length(first), MAX_CHARACTERS),
          `a text has more than ${MAX_CHARACTERS} characters`,
        ],
      ];
    case "item": {
      if (isFold(first) || (isConstant(second) && Math.abs(Number(second.value)) <= MAX_TOKENS))
        return [];
      return [
        [
          ops.greater(ops.listSize(first), MAX_TOKENS),
          `an array has more than ${MAX_TOKENS} items`,
        ],
      ];
    }
    default:
      return [];
  }
}
