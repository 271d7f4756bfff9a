import {
  allRootsOf,
  isNegativeZero,
  type Node,
  ops,
  type Plan,
  rewrite,
  withNodes,
  withoutNegativeZero,
} from "@pipeport/plan";

/** ONNX compares as if there were one zero, so a node that has two asks first which it is given. */
export function withZerosApart(plan: Plan): Plan {
  const moved = rewrite(allRootsOf(plan), (node): Node | undefined => {
    if (node.kind === "bucket" && node.bounds.includes(0))
      return ops.choose(isNegativeZero(node.inputs[0]), node.bounds.indexOf(0), node);
    const { lookUp, ownValue } = withoutNegativeZero(node) ?? {};
    if (!lookUp || ownValue === undefined) return lookUp;
    const own = lookUp.type === "flag" ? ops.equal(ownValue, 1) : ownValue;
    return ops.choose(isNegativeZero(lookUp.inputs[0]), own, lookUp);
  });
  return withNodes(plan, moved);
}
