/** A fold's body as nodes again. */
import { type DataType, types } from "@pipeport/table";
import { runBody } from "../nodes/list.js";
import type { Fold, Node, NodeOf } from "../nodes/node.js";
import * as ops from "../ops/index.js";
import { rebuilt } from "./rewrite.js";

export type FoldNode = NodeOf<"list"> & Fold;

export function isFold(node: Node): node is FoldNode {
  return node.kind === "list" && node.name === "fold";
}

/** From nodes that are each value, and then its flag for null. */
function paired(nodes: readonly Node[], types: readonly DataType[]): ops.Nullable[] {
  return types.map((type, at) => ({ type, value: nodes[2 * at], missing: nodes[2 * at + 1] }));
}

export function startOf({ inputs, state }: FoldNode): ops.Nullable[] {
  return paired(inputs.slice(1), state);
}

export function capturedBy({ inputs, state }: FoldNode): readonly Node[] {
  return inputs.slice(1 + 2 * state.length);
}

/** What a fold's body makes of one item. */
export interface Outcome {
  readonly yields: Node;
  readonly yielded: ops.Nullable;
  readonly state: readonly ops.Nullable[];
}

interface Arguments {
  readonly item: ops.Nullable;
  readonly index: Node;
  readonly state: readonly ops.Nullable[];
  /** The default is what the fold itself captures. */
  readonly captured?: readonly Node[];
}

/** `replace` has its say on each node, as in `rewrite`. */
export function outcomeOf(
  fold: FoldNode,
  { item, index, state, captured = capturedBy(fold) }: Arguments,
  replace?: (node: Node) => Node | undefined,
): Outcome {
  const before = state.flatMap(({ value, missing }) => [value, missing]);
  const given = [item.value, item.missing, index, ...before, ...captured];
  const [yields, ...results] = runBody(fold.body, given, (operation, inputs) => {
    const node = inputs.length === 0 ? operation : rebuilt(operation, inputs);
    return replace?.(node) ?? node;
  });
  const [yielded, ...after] = paired(results, [fold.yields, ...fold.state]);
  return { yields, yielded, state: after };
}

export function withBodyRewritten(fold: FoldNode, replace: (node: Node) => Node | undefined): Node {
  const [item, { value: index }, ...state] = [fold.element, types.integer, ...fold.state].map(
    ops.parameter,
  );
  const outcome = outcomeOf(fold, { item, index, state }, replace);
  const carried = startOf(fold).map((first, at) => ({
    first,
    current: state[at],
    next: outcome.state[at],
  }));
  return ops.fold(fold.inputs[0], { ...outcome, item, index, carried });
}

/** Whether a node, or any in its body at any depth, is one that is sought. */
export function holdsAnywhere(node: Node, isSought: (node: Node) => boolean): boolean {
  if (isSought(node)) return true;
  return isFold(node) && node.body.steps.some((step) => holdsAnywhere(step.operation, isSought));
}
