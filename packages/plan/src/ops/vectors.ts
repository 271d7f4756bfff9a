import { partsOf, upTo } from "../nodes/facts.js";
import type { Node, NodeOf } from "../nodes/node.js";
import { constantNode, isConstant, make } from "./fold.js";
import { choose, constant, FALSE, input, isNotANumber, negate, type Operand } from "./scalars.js";

export { partsOf };

/** The number of slots, counting a scalar as one. */
export function widthOf(node: Node): number {
  return node.width ?? 1;
}

export function oneHot(index: Node, width: number): Node {
  return make({ kind: "oneHot" }, "number", width, [index]);
}

export function concat(operands: readonly Operand[]): Node {
  const parts = joinPicks(operands.map(constant).flatMap(partsOf));
  if (parts.length === 1 && parts[0].width !== undefined) return parts[0];
  const width = parts.reduce((sum, part) => sum + widthOf(part), 0);
  return make({ kind: "concat" }, parts[0]?.type ?? "number", width, parts);
}

/** Makes one pick of each run of picks from one vector, and drops parts that have no slot. */
function joinPicks(parts: readonly Node[]): Node[] {
  const present = parts.filter(({ width }) => width !== 0);
  const runs = runsOf(present, (part) => (part.kind === "pick" ? part.inputs[0] : {}));
  return runs.map((run) => {
    if (run.length === 1) return run[0];
    const slots = run.flatMap((part) => (part.kind === "pick" ? part.slots : []));
    return pick(run[0].inputs[0], slots);
  });
}

export interface SlotSource {
  /** Never a join or a pick. */
  readonly node: Node;
  readonly slot: number;
}

/** Where each of a vector's slots was made. */
export function sourcesOf(vector: Node, slots: readonly number[]): SlotSource[] {
  const parts = partsOf(vector);
  const starts = [0];
  for (const part of parts) starts.push(starts[starts.length - 1] + widthOf(part));
  let at = 0;
  return slots.map((slot) => {
    if (!(slot >= 0 && slot < widthOf(vector))) {
      throw new RangeError(`slot ${slot} of a vector of ${widthOf(vector)}`);
    }
    if (slot < starts[at]) at = 0;
    while (slot >= starts[at + 1]) at++;
    const [node, own] = [parts[at], slot - starts[at]];
    if (node.kind === "pick") return { node: node.inputs[0], slot: node.slots[own] };
    return { node, slot: own };
  });
}

export function pick(vector: Node, slots: readonly number[]): Node {
  const isAll = slots.length === vector.width && slots.every((slot, at) => slot === at);
  if (isAll) return vector;
  const runs = runsOf(sourcesOf(vector, slots), ({ node }) => node);
  const parts = runs.flatMap((run) => {
    const { node } = run[0];
    if (node.width === undefined) return run.map(() => node);
    const own = run.map(({ slot }) => slot);
    if (own.length === node.width && own.every((slot, at) => slot === at)) return node;
    return make({ kind: "pick", slots: own }, node.type, own.length, [node]);
  });
  return concat(parts);
}

/** One slot, as a scalar. */
export function slot(vector: Node, index: number): Node {
  const [source] = sourcesOf(vector, [index]);
  const { node } = source;
  if (node.width === undefined) return node;
  if (isConstant(node) && node.value instanceof Float64Array) {
    return constantNode(node.type, node.value[source.slot]);
  }
  return make({ kind: "pick", slots: [source.slot] }, node.type, undefined, [node]);
}

export function slotsOf(vector: Node): Node[] {
  return upTo(widthOf(vector)).map((index) => slot(vector, index));
}

/** The vector with some slots replaced, each by a function of its value. */
export function mapSlots(vector: Node, changes: ReadonlyMap<number, (slot: Node) => Node>): Node {
  const runs = runsOf(upTo(widthOf(vector)), (index) => changes.get(index) && index);
  return concat(
    runs.map((run) => changes.get(run[0])?.(slot(vector, run[0])) ?? pick(vector, run)),
  );
}

/** A matrix, given by rows, times a vector. */
export function linear(x: Node, weights: readonly Float64Array[], bias?: readonly number[]): Node {
  return product(x, weights, bias ?? weights.map(() => 0), weights.length);
}

export function dot(x: Node, weights: Float64Array, bias = 0): Node {
  return product(x, [weights], [bias], undefined);
}

function product(
  x: Node,
  weights: readonly Float64Array[],
  bias: readonly number[],
  width: number | undefined,
): Node {
  if (weights.some((row) => row.length !== widthOf(x))) {
    throw new RangeError(`${weights[0].length} weights for ${widthOf(x)} slots`);
  }
  return make({ kind: "linear", weights, bias }, "number", width, [concat([x])]);
}

export function reduce(reducer: NodeOf<"reduce">["reducer"], vector: Node): Node {
  if (vector.width === 0 && reducer === "any") return FALSE;
  if (widthOf(vector) === 1) return slot(vector, 0);
  return make({ kind: "reduce", reducer }, vector.type, undefined, [vector]);
}

export const sum = (vector: Node): Node => reduce("sum", vector);
export const any = (flags: Node): Node => reduce("any", flags);

export function argmax(vector: Node): Node {
  if (widthOf(vector) === 1) return constant(0);
  return make({ kind: "argmax" }, "number", undefined, [vector]);
}

export function softmax(vector: Node, { multipliesRest = false } = {}): Node {
  return make({ kind: "softmax", multipliesRest }, "number", vector.width, [vector]);
}

/** A vector in which each of `values` is added to the slot that `slots` gives it. NaN is no slot. */
export function scatter(slots: Node, values: Node, width: number): Node {
  return make({ kind: "scatter" }, "number", width, [slots, values]);
}

export function distances(
  point: Node,
  centres: readonly Float64Array[],
  metric: NodeOf<"distances">["metric"] = "squaredEuclidean",
): Node {
  return make({ kind: "distances", metric, centres }, "number", centres.length, [point]);
}

export function argmin(vector: Node): Node {
  return argmax(negate(vector));
}

/** The slots of the `count` least values. NaN counts as Infinity. */
export function least(vector: Node, count: number): Node {
  const ranked = choose(isNotANumber(vector), Infinity, vector);
  return make({ kind: "least" }, "number", Math.min(count, widthOf(vector)), [ranked]);
}

/** Each of `slots` must be one of the vector's. */
export function gather(vector: Operand, slots: Node): Node {
  return make({ kind: "gather" }, "number", slots.width, [constant(vector), slots]);
}

/** A table's row as a vector. An index that is no row gives zeros. */
export function rowAt(index: Node, rows: readonly ArrayLike<number>[]): Node {
  return linear(oneHot(index, rows.length), transposed(rows));
}

export function transposed(rows: readonly ArrayLike<number>[]): Float64Array[] {
  return upTo(rows[0]?.length ?? 0).map((column) => Float64Array.from(rows, (row) => row[column]));
}

/** Steps from `start` until a row settles. `step` may read only what it is handed. */
export function repeat(
  start: Node,
  others: readonly Node[],
  most: number,
  step: (current: Node, others: readonly Node[]) => { next: Node; isSettled: Node },
): Node {
  const parameters = [start, ...others].map((node, at) => ({
    ...input(`parameter ${at}`, { kind: "double" }),
    width: node.width,
  }));
  const body = step(parameters[0], parameters.slice(1));
  return make({ kind: "repeat", parameters, most, ...body }, "number", start.width, [
    start,
    ...others,
  ]);
}

/** Splits a list wherever the key changes. */
function runsOf<T>(items: readonly T[], key: (item: T) => unknown): T[][] {
  const runs: T[][] = [];
  let last: unknown;
  for (const item of items) {
    const current = key(item);
    if (runs.length > 0 && current === last) runs[runs.length - 1].push(item);
    else runs.push([item]);
    last = current;
  }
  return runs;
}
