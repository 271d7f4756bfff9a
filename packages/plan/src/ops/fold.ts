import { checkLimit } from "@pipeport/errors";
import type { Column } from "@pipeport/table";
import { compute } from "../evaluator/compute.js";
import { dense } from "../evaluator/values.js";
import { possibleValues } from "../nodes/facts.js";
import type { Node, NodeOf, Operation, Scalar, ValueType } from "../nodes/node.js";

export function isConstant(node: Node): node is NodeOf<"constant"> {
  return node.kind === "constant";
}

export function constantNode(type: ValueType, value: Scalar | Float64Array): NodeOf<"constant"> {
  const width = value instanceof Float64Array ? value.length : undefined;
  return { kind: "constant", value, type, width, inputs: [] };
}

/** A node, or the constant that it is certain to be. */
export function make(
  operation: Operation,
  type: ValueType,
  width: number | undefined,
  inputs: readonly Node[],
): Node {
  checkLimit("vector", width ?? 0, "A vector of the model");
  // V8 gives a shape of its own to each object that is spread and then added to, which is slow.
  const node: Node = Object.assign({}, operation, { type, width, inputs });
  if (type === "tokens" || node.kind === "call") return node;
  if (width === 0) return constantNode(type, new Float64Array(0));
  const varying = [...new Set(inputs.filter((input) => !isConstant(input)))];
  if (varying.length === 0) return asConstant(node, run(node, 1));
  // A test of something with few possible values, such as an index, may have one outcome only.
  const isScalarTest = type === "flag" && width === undefined && varying[0].width === undefined;
  const values = isScalarTest && varying.length === 1 ? possibleValues(varying[0]) : undefined;
  if (!values || node.kind === "test" || node.kind === "text") return node;
  const outcomes = outcomesFor(node, values);
  const isSettled = outcomes.every((outcome) => outcome === outcomes[0]);
  return isSettled ? constantNode(type, outcomes[0]) : node;
}

/** A scalar node's outcome for each of `values`, given to the one input that is no constant. */
export function outcomesFor(node: Node, values: readonly number[]): Float64Array {
  return dense(run(node, values.length, Float64Array.from(values)), values.length);
}

function run(node: Node, rows: number, varying = new Float64Array(0)): Column {
  const inputs = node.inputs.map(
    (input): Column =>
      isConstant(input) ? compute(input, [], rows) : { kind: "number", values: varying },
  );
  return compute(node, inputs, rows);
}

export function asConstant({ type, width }: Node, result: Column): Node {
  if (result.kind === "text") return constantNode(type, result.values[0]);
  const values = dense(result, 1, width);
  const exact = result.kind === "number" ? result.exact?.get(0) : undefined;
  const node = constantNode(type, width === undefined ? values[0] : values);
  return exact === undefined ? node : { ...node, exact };
}
