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
import { storedSlots } from "./storage.js";

const CONDITION = "a value of 0 or less meets a weight that is NaN or infinite";

/** Only the columns that stages have `read` say what they store. For others, the row is marked. */
export function mindNonFiniteWeights(plan: Plan, read: readonly SymbolicColumn[]): Plan {
  const products = nodesOf(rootsOf(plan)).filter(hasNonFiniteWeight);
  if (products.length === 0) return plan;
  const guards = [...plan.guards];
  const stored = new Map<Node, Node>();
  for (const product of products) {
    const [x] = product.inputs;
    const column = read.findLast(({ value }) => value === x);
    if (column) {
      stored.set(product, storedSlots(column));
      continue;
    }
    const isInDoubt = ops.any(ops.atMost(ops.pick(x, nonFiniteSlots(product.weights)), 0));
    const own = plan.origins.get(product);
    const next = guards.findIndex(({ stage }) => own && stage && stage.position > own.position);
    guards.splice(next < 0 ? guards.length : next, 0, unsupportedRows(isInDoubt, CONDITION, own));
  }
  const guarded = { ...plan, guards };
  const moved = new Map<Node, Node>();
  // The flags go first, as they may read an earlier product, and a later one reads them.
  rewrite([...stored.values(), ...allRootsOf(guarded)], (node, original) => {
    const flags = stored.get(original);
    const isProduct = flags && node.kind === "linear";
    moved.set(original, isProduct ? overStoredSlots(node, moved.get(flags) ?? flags) : node);
    return moved.get(original);
  });
  return withNodes(guarded, moved);
}

function hasNonFiniteWeight(node: Node): node is NodeOf<"linear"> {
  return node.kind === "linear" && !node.weights.every((row) => row.every(Number.isFinite));
}

function nonFiniteSlots(rows: readonly Float64Array[]): number[] {
  return upTo(rows[0].length).filter((slot) => rows.some((row) => !Number.isFinite(row[slot])));
}

function overStoredSlots(product: NodeOf<"linear">, stored: Node): Node {
  const [x] = product.inputs;
  const sums = product.weights.map((row, at) => {
    // The sign, and not 0, so that an infinite slot gives the infinity that it would have.
    const finite = row.map((weight) => (Number.isFinite(weight) ? weight : Math.sign(weight) || 0));
    const sum = ops.dot(x, finite, product.bias[at]);
    const slots = nonFiniteSlots([row]);
    if (slots.length === 0) return sum;
    const weights = Float64Array.from(slots, (slot) => row[slot]);
    const terms = ops.multiply(ops.pick(x, slots), weights);
    return ops.add(sum, ops.sum(ops.choose(ops.pick(stored, slots), terms, 0)));
  });
  return product.width === undefined ? sums[0] : ops.concat(sums);
}
