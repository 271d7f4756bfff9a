/** A look-up or a bucket can tell -0 from 0, and neither format's own operators can. */
import type { Node, NodeOf, Scalar } from "../nodes/node.js";
import * as ops from "../ops/index.js";

export function isNegativeZero(x: Node): Node {
  // ONNX Runtime's Where loses the sign of a zero, so each branch is asked.
  if (x.kind === "choose")
    return ops.choose(x.inputs[0], isNegativeZero(x.inputs[1]), isNegativeZero(x.inputs[2]));
  const isInteger =
    x.kind === "input" && x.dataType.kind !== "double" && x.dataType.kind !== "float";
  if (isInteger && x.width === undefined) return ops.FALSE;
  return ops.and(ops.equal(x, 0), ops.less(ops.divide(1, x), 0));
}

/** A look-up that lists -0, as one that does not, with the value that -0 has if that is another. */
export function withoutNegativeZero(
  node: Node,
): { lookUp: NodeOf<"lookUp">; ownValue?: Scalar } | undefined {
  if (node.kind !== "lookUp") return undefined;
  const at = node.keys.findIndex((key) => Object.is(key, -0));
  if (at < 0) return undefined;
  const [keys, values] = [node.keys.toSpliced(at, 1), node.values.toSpliced(at, 1)];
  const ofZero = keys.includes(0) ? values[keys.indexOf(0)] : node.otherwise;
  const ownValue = Object.is(node.values[at], ofZero) ? undefined : node.values[at];
  return { lookUp: { ...node, keys, values }, ownValue };
}
