import { quote } from "@pipeport/errors";
import { describeType } from "@pipeport/table";
import type { Node, Scalar } from "./node.js";
import { nodesOf, type Plan, rootsOf } from "./plan.js";
import { nodeCount } from "./tree.js";

const MOST_SHOWN = 6;

/** The plan as text: one line for each node, under the stage that made it. */
export function printPlan(plan: Plan): string {
  const position = (node: Node): number => plan.origins.get(node)?.position ?? 0;
  const nodes = nodesOf(rootsOf(plan)).filter(({ kind }) => kind !== "constant");
  const ordered = nodes.toSorted((a, b) => position(a) - position(b));
  const numbers = new Map(ordered.map((node, at) => [node, at + 1]));
  const name = (node: Node): string =>
    node.kind === "constant" ? constantText(node.value) : `%${numbers.get(node)}`;

  const lines = ordered.flatMap((node, at) => {
    const stage = plan.origins.get(node);
    const isFirst = stage && (at === 0 || plan.origins.get(ordered[at - 1]) !== stage);
    const type = node.width === undefined ? node.type : `${node.type}[${node.width}]`;
    const inputs = node.inputs.length > 0 ? `(${node.inputs.map(name).join(", ")})` : "";
    const line = `${name(node)}: ${type} = ${describeOperation(node)}${inputs}`;
    return isFirst ? [`# ${stage.uid}`, line] : [line];
  });
  return [
    ...lines,
    ...plan.guards.map(({ status, when, reason }) => `${status} if ${name(when)}: ${reason}`),
    ...plan.outputs.map((output) => `output ${quote(output.name)} = ${name(output.value)}`),
  ].join("\n");
}

/** What a node does, in a few words. */
export function describeOperation(node: Node): string {
  switch (node.kind) {
    case "input":
      return `input ${quote(node.name)} ${describeType(node.dataType)}`;
    case "constant":
      return constantText(node.value);
    case "test":
      return `is-${node.test}`;
    case "math":
    case "text":
    case "terms":
    case "list":
    case "call":
      return node.name;
    case "arithmetic":
    case "compare":
    case "logic":
      return node.operator;
    case "reduce":
      return node.reducer;
    case "lookUp":
      return `lookUp${listText(node.keys)}`;
    case "bucket":
      return `bucket${listText(node.bounds)}`;
    case "pick":
      return `pick${listText(node.slots)}`;
    case "trees":
      return `trees[${node.aggregate} of ${node.trees.length}, ${nodeCount(node.trees)} nodes]`;
    default:
      return node.kind;
  }
}

function constantText(value: Scalar | Float64Array): string {
  if (value instanceof Float64Array) return listText([...value]);
  return typeof value === "string" ? quote(value) : String(value);
}

function listText(items: readonly Scalar[]): string {
  const more = items.length > MOST_SHOWN ? [`... ${items.length} in all`] : [];
  return `[${[...items.slice(0, MOST_SHOWN).map(constantText), ...more].join(", ")}]`;
}
