import {
  allRootsOf,
  isNegativeZero,
  type Node,
  ops,
  type Plan,
  rewrite,
  unsupportedRows,
  withNodes,
  withoutNegativeZero,
} from "@pipeport/plan";

/** PMML has one zero. `signs` has each new guard's flag, with the number that it is about. */
export function withOneZero(given: Plan): { plan: Plan; signs: ReadonlyMap<Node, Node> } {
  const signs = new Map<Node, Node>();
  const moved = rewrite(allRootsOf(given), (node) => {
    const { lookUp, ownValue } = withoutNegativeZero(node) ?? {};
    const key = ownValue === undefined ? signedIn(node) : node.inputs[0];
    const isTold = key && key.width === undefined && !ops.is(isNegativeZero(key), 0);
    // The flag is opaque, so that nothing is concluded from it.
    if (isTold) signs.set({ ...ops.input("", { kind: "boolean" }), type: "flag" }, key);
    return lookUp;
  });
  const plan = withNodes(given, moved);
  const guards = [...signs.keys()].map((flag) =>
    unsupportedRows(flag, "a number is -0, which PMML cannot tell from 0"),
  );
  return { plan: { ...plan, guards: [...guards, ...plan.guards] }, signs };
}

/** A Discretize reads back as the bucket that it was. A test for the first bucket becomes `x < 0`. */
function signedIn({ kind, inputs: [bucket, index] }: Node): Node | undefined {
  const isTest = kind === "compare" && bucket.kind === "bucket" && ops.is(index, 0);
  return isTest && bucket.bounds[0] === 0 ? bucket.inputs[0] : undefined;
}
