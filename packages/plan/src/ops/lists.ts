import { type Column, type DataType, types } from "@pipeport/table";
import { compute } from "../evaluator/compute.js";
import { valueTypeOf } from "../evaluator/datum.js";
import { fromInputsUp } from "../nodes/facts.js";
import type { Body, ListOperation, Node, ValueType } from "../nodes/node.js";
import { nodesOf } from "../nodes/plan.js";
import type { Pattern } from "../regex/index.js";
import { asConstant, isConstant } from "./fold.js";
import { constant, TRUE } from "./scalars.js";

/** A value, with the flag for the rows in which it is null. */
export interface Nullable {
  readonly type: DataType;
  readonly value: Node;
  readonly missing: Node;
}

/** A node's one row, if that is all that it has. Unlike a constant, it can be a list. */
export const soleRowOf: (node: Node) => Column | undefined = fromInputsUp((node) => {
  const isLeaf = node.inputs.length === 0 && node.kind !== "input" && node.width === undefined;
  if (!isLeaf && node.kind !== "list") return undefined;
  const inputs = node.inputs.map(soleRowOf);
  return inputs.every((column) => column !== undefined) ? compute(node, inputs, 1) : undefined;
});

function list(operation: ListOperation, type: ValueType, inputs: readonly Node[]): Node {
  const node: Node = { kind: "list", ...operation, type, width: undefined, inputs };
  const settled = type === "tokens" ? undefined : soleRowOf(node);
  return settled ? asConstant(node, settled) : node;
}

function nodesIn(values: readonly Nullable[]): Node[] {
  return values.flatMap(({ value, missing }) => [value, missing]);
}

export function readList(cells: Node, element: DataType): Node {
  return list({ name: "read", element }, "tokens", [cells]);
}

/** An array, a map or a struct. */
export function listOf(dataType: DataType, members: readonly Nullable[]): Node {
  return list({ name: "of", dataType }, "tokens", nodesIn(members));
}

export function splitAll(text: Node, pattern: Pattern): Node {
  return list({ name: "split", pattern }, "tokens", [text]);
}

export function matchAll(text: Node, pattern: Pattern, group: number): Node {
  return list({ name: "matches", pattern, group }, "tokens", [text]);
}

export function concatLists(lists: readonly Node[]): Node {
  return lists.length === 1 ? lists[0] : list({ name: "concat" }, "tokens", lists);
}

export function chooseList(test: Node, a: Node, b: Node): Node {
  if (isConstant(test)) return test.value === 1 ? a : b;
  return list({ name: "choose" }, "tokens", [test, a, b]);
}

export function distinct(items: Node): Node {
  return list({ name: "distinct" }, "tokens", [items]);
}

export function listSize(items: Node): Node {
  const isListed = items.kind === "list" && items.name === "of";
  return isListed ? constant(items.inputs.length / 2) : list({ name: "size" }, "number", [items]);
}

/** The member at a place from 0, or back from -1. It is null where there is none. */
export function item(items: Node, index: Node, type: DataType): Nullable {
  if (items.kind === "list" && items.name === "of" && isConstant(index)) {
    const at = 2 * Number(index.value);
    const [value, missing] = [at, at + 1].map((place) => items.inputs.at(place));
    if (value && missing && !Number.isNaN(at)) return { type, value, missing };
    if (valueTypeOf(type) !== "tokens")
      return { type, value: constant(type.kind === "string" ? null : Number.NaN), missing: TRUE };
  }
  return {
    type,
    value: list({ name: "item", dataType: type }, valueTypeOf(type), [items, index]),
    missing: list({ name: "lacks" }, "flag", [items, index]),
  };
}

/** What a body is made on. It stands for a value that differs from one run of the body to the next. */
export function parameter(type: DataType): Nullable {
  const shared = { kind: "input", name: "parameter", isParameter: true, width: undefined } as const;
  return {
    type,
    value: { ...shared, dataType: type, type: valueTypeOf(type), inputs: [] },
    missing: { ...shared, dataType: types.boolean, type: "flag", inputs: [] },
  };
}

const readsParameter: (node: Node) => boolean = fromInputsUp(
  (node) => (node.kind === "input" && !!node.isParameter) || node.inputs.some(readsParameter),
);

/** The results as a function of the parameters, and then of the other nodes that they read. */
export function bodyOf(
  parameters: readonly Node[],
  results: readonly Node[],
): { body: Body; captured: Node[] } {
  const isStep = (node: Node): boolean =>
    isConstant(node) || (node.kind !== "input" && readsParameter(node));
  const inner = nodesOf(results, (node) => !isStep(node));
  const read = new Set([...inner.flatMap(({ inputs }) => inputs), ...results]);
  const captured = [...read].filter((node) => !isStep(node) && !parameters.includes(node));
  const numbers = new Map([...parameters, ...captured, ...inner].map((node, at) => [node, at]));
  const numberOf = (node: Node): number => numbers.get(node) ?? -1;
  const steps = inner.map((node) => ({
    operation: { ...node, inputs: [] },
    reads: node.inputs.map(numberOf),
  }));
  return { body: { steps, results: results.map(numberOf) }, captured };
}

/** What one turn of a fold does, in terms of parameters: `item`, `index` and each `current`. */
export interface Turn {
  readonly item: Nullable;
  readonly index: Node;
  /** What is handed from one turn to the next. */
  readonly carried: readonly Carried[];
  /** Whether the turn yields anything, and what. */
  readonly yields: Node;
  readonly yielded: Nullable;
}

export type Carried = Readonly<Record<"first" | "current" | "next", Nullable>>;

/** Takes each item in turn. The result is a struct of the list that was yielded, and the last state. */
export function fold(items: Node, { item: each, index, carried, yields, yielded }: Turn): Node {
  const nodesAt = (time: keyof Carried): Node[] => nodesIn(carried.map((own) => own[time]));
  const { body, captured } = bodyOf(
    [...nodesIn([each]), index, ...nodesAt("current")],
    [yields, ...nodesIn([yielded]), ...nodesAt("next")],
  );
  const state = carried.map(({ first }) => first.type);
  const operation = {
    name: "fold",
    element: each.type,
    yields: yielded.type,
    state,
    body,
  } as const;
  return list(operation, "tokens", [items, ...nodesAt("first"), ...captured]);
}
