/**
 * A fit can leave a weight NaN or infinite, as naive Bayes does without smoothing. A stored 0 makes
 * NaN of it, and a slot that a sparse vector leaves out never meets it.
 */
import {
  allRootsOf,
  type Node,
  type NodeOf,
  nodesOf,
  ops,
  type Plan,
  rewrite,
  rootsOf,
  type SymbolicColumn,
  unsupportedRows,
  upTo,
  withNodes,
} from "@pipeport/plan";
import { entriesOf, isSparse } from "./storage.js";

type Product = NodeOf<"linear">;

const CONDITION = "a value of 0 or less meets a weight that is NaN or infinite";

/** Only the columns that stages have `read` say what they store. For others, the row is marked. */
export function mindNonFiniteWeights(plan: Plan, read: readonly SymbolicColumn[]): Plan {
  const products = nodesOf(rootsOf(plan)).filter(hasNonFiniteWeight);
  if (products.length === 0) return plan;
  const guards = [...plan.guards];
  const meetings = new Map<Node, Node>();
  for (const product of products) {
    const [x] = product.inputs;
    const column = read.findLast(({ value }) => haveSameParts(value, x));
    if (column) {
      meetings.set(product, meetingsOf(column, product));
      continue;
    }
    const isInDoubt = ops.any(ops.atMost(ops.pick(x, nonFiniteSlots(product.weights)), 0));
    const own = plan.origins.get(product);
    const next = guards.findIndex(({ stage }) => own && stage && stage.position > own.position);
    guards.splice(next < 0 ? guards.length : next, 0, unsupportedRows(isInDoubt, CONDITION, own));
  }
  const guarded = { ...plan, guards };
  const moved = new Map<Node, Node>();
  // The counts go first, as they may read an earlier product, and a later one reads them.
  rewrite([...meetings.values(), ...allRootsOf(guarded)], (node, original) => {
    const count = meetings.get(original);
    const isProduct = count && node.kind === "linear";
    moved.set(original, isProduct ? withMeetings(node, moved.get(count) ?? count) : node);
    return moved.get(original);
  });
  return withNodes(guarded, moved);
}

function haveSameParts(a: Node, b: Node): boolean {
  const [own, other] = [a, b].map(ops.partsOf);
  return own.length === other.length && own.every((part, at) => part === other[at]);
}

function hasNonFiniteWeight(node: Node): node is Product {
  return node.kind === "linear" && !node.weights.every((row) => row.every(Number.isFinite));
}

function nonFiniteSlots(rows: readonly Float64Array[]): number[] {
  return upTo(rows[0].length).filter((slot) => rows.some((row) => !Number.isFinite(row[slot])));
}

/** For each output, how many of the flagged slots have a weight of a kind. A sparse vector stays so. */
function countOf(flags: Node, { weights }: Product, isOfKind: (weight: number) => boolean): Node {
  const marks = weights.map((row) => row.map((weight) => Number(isOfKind(weight))));
  return ops.linear(ops.indicator(flags), marks);
}

/** For each output, how many stored slots meet a weight that is not finite. */
function meetingsOf(column: SymbolicColumn, product: Product): Node {
  const all = product.weights.map((row) => nonFiniteSlots([row]).length);
  const some = countOf(entriesOf(column), product, (weight) => !Number.isFinite(weight));
  return ops.choose(isSparse(column), some, all);
}

/** Each meeting adds an infinity of one sign or the other, or else NaN. */
function withMeetings(product: Product, meetings: Node): Node {
  const [x] = product.inputs;
  const [above, below] = [ops.greater(x, 0), ops.less(x, 0)];
  const [rises, falls] = [Infinity, -Infinity].map((end) =>
    ops.add(
      countOf(above, product, (weight) => weight === end),
      countOf(below, product, (weight) => weight === -end),
    ),
  );
  // The sign, and not 0, so that an infinite slot gives the infinity that it would have.
  const finite = product.weights.map((row) =>
    row.map((weight) => (Number.isFinite(weight) ? weight : Math.sign(weight) || 0)),
  );
  const sums = [
    ops.choose(ops.greater(rises, 0), Infinity, 0),
    ops.choose(ops.greater(falls, 0), -Infinity, 0),
    ops.choose(ops.greater(meetings, ops.add(rises, falls)), Number.NaN, 0),
  ].reduce((sum, term) => ops.add(sum, term), ops.linear(x, finite, product.bias));
  return product.width === undefined ? ops.slot(sums, 0) : sums;
}
