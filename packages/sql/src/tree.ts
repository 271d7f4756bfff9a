/** An expression whose names are bound and whose types are known. Each cast in it is a call. */

import type { Datum, Node, PlanColumn, SymbolicColumn } from "@pipeport/plan";
import type { DataType } from "@pipeport/table";
import type { Context } from "./context.js";
import type { Order } from "./order.js";
import type { Value, Values } from "./value.js";

/** A node that a statement writes once and needs twice, as BETWEEN does its subject, is shared. */
export type Typed = Form & {
  readonly type: DataType;
  /** As it is written. */
  readonly text: string;
  /** A lambda's one operand is its body. */
  readonly operands: Operands;
  /** The first few columns that it reads, for a message to show. */
  readonly shows: readonly PlanColumn[];
  /** Whether it reads no column and no parameter. */
  readonly isFixed: boolean;
};

type Form =
  | { readonly kind: "literal"; readonly value: Datum }
  | {
      readonly kind: "column";
      readonly name: string;
      readonly column: MadeColumn;
      readonly value: Value;
    }
  | { readonly kind: "parameter" }
  | { readonly kind: "lambda"; readonly parameters: Operands }
  | {
      readonly kind: "call";
      readonly name: string;
      readonly overload: Overload;
      /** Whether the engine may compute it in every row, before all that is around it. */
      readonly mayBeEarly?: boolean;
    };

export type Operands = readonly Typed[];
export type TypedCall = Extract<Typed, { kind: "call" }>;

export interface MadeColumn extends SymbolicColumn {
  /** What SQL made `value` from. An optimizer may put that in the column's place. */
  readonly definition?: { readonly expression: Typed; readonly value: Node };
}

/** A function, for operands of certain types. */
export interface Overload {
  /** The type to which each operand, or a lambda's result, is cast first. */
  readonly takes?: readonly (DataType | undefined)[];
  /** Whether those casts give null where they would throw. */
  readonly triesCasts?: boolean;
  readonly gives: DataType;
  /** The default is `UNTIL_NULL`. */
  readonly order?: Order;
  readonly lower: Lowering;
}

export type Lowering = (values: Values, context: Context, lambdas: readonly Lambda[]) => Value;
export type Lambda = (parameters: Values, context: Context) => Value;

/** The name of a cast that the statement does not spell out. */
export const IMPLIED_CAST = "implied cast";

const MAX_SHOWN = 4;

export function typedNode(
  form: Form,
  type: DataType,
  text: string,
  operands: Operands = [],
): Typed {
  const isShown = form.kind === "column" && form.value.value.width === undefined;
  const own = isShown ? [{ ...form.value, name: form.name }] : [];
  const columns = [...own, ...operands.flatMap(({ shows }) => shows)];
  const shows = [...new Map(columns.map((each) => [each.name, each])).values()].slice(0, MAX_SHOWN);
  const isFixed =
    form.kind !== "column" && form.kind !== "parameter" && operands.every((each) => each.isFixed);
  return { ...form, type, text, operands, shows, isFixed };
}

export function typedCall(
  name: string,
  overload: Overload,
  text: string,
  operands: Operands,
): Typed {
  return typedNode({ kind: "call", name, overload }, overload.gives, text, operands);
}

export function isCall(node: Typed, ...names: readonly string[]): boolean {
  return node.kind === "call" && names.includes(node.name);
}

/** The node as it is written, with no cast that was put around it. */
export function uncast(node: Typed): Typed {
  return isCall(node, IMPLIED_CAST) ? uncast(node.operands[0]) : node;
}

/** What an earlier item or statement made a column from, unless a stage has changed it since. */
export function definitionOf(node: Typed): Typed | undefined {
  if (node.kind !== "column") return undefined;
  const { definition, value } = node.column;
  return definition?.value === value ? definition.expression : undefined;
}

/** A node and all that `next` leads to from it, each once and after those that it leads to. */
export function nodesUnder(root: Typed, next = (node: Typed): Operands => node.operands): Typed[] {
  const [ordered, entered] = [new Set<Typed>(), new Set<Typed>()];
  const [waiting, isNew] = [[root], (node: Typed): boolean => !entered.has(node)];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (entered.has(node)) ordered.add(node);
    else waiting.push(node, ...next(node).filter(isNew).reverse());
    entered.add(node);
  }
  return [...ordered];
}

/** The tree once `replace` has had its say on each node, from the leaves up. */
export function rewritten(
  root: Typed,
  replace: (node: Typed, original: Typed) => Typed | undefined,
): Typed {
  const results = new Map<Typed, Typed>();
  for (const node of nodesUnder(root)) {
    const operands = node.operands.map((operand) => results.get(operand) ?? operand);
    const isSame = operands.every((operand, at) => operand === node.operands[at]);
    const current = isSame ? node : { ...node, operands };
    results.set(node, replace(current, node) ?? current);
  }
  return results.get(root) ?? root;
}
