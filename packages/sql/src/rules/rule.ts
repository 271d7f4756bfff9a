/** What the rules are made of. */

import type { Node } from "@pipeport/plan";
import { describeType } from "@pipeport/table";
import { unsupportedIf } from "../context.js";
import type { Typing } from "../functions/function.js";
import { isCondition } from "../functions/logic.js";
import {
  definitionOf,
  IMPLIED_CAST,
  isCall,
  type Lowering,
  nodesUnder,
  type Typed,
  typedCall,
} from "../tree.js";
import { isSameType } from "../types.js";
import type { Values } from "../value.js";

export type Rewrite = (root: Typed, typing: Typing) => Typed;

const DOUBT = "doubt";

/**
 * The node, with no answer in some rows. `rowsOf` is handed its value, and then those of the
 * probes, which are only looked at. `cause` follows the node's text.
 */
export function doubting(
  node: Typed,
  probes: readonly Typed[],
  rowsOf: (values: Values) => Node,
  cause: string,
): Typed {
  const lower: Lowering = (values, context) => {
    unsupportedIf(context, rowsOf(values), cause);
    return values[0];
  };
  const overload = { gives: node.type, order: { probesFrom: 1 }, lower };
  return typedCall(DOUBT, overload, node.text, [node, ...probes]);
}

export function isCast(node: Typed): boolean {
  return isCall(node, "cast", IMPLIED_CAST);
}

const PASSING = ["coalesce", "nvl", "ifnull", "array", "map", "struct", "named_struct"];
const PASSING_FIRST = [DOUBT, "[]", "get", "element_at", "try_element_at"];

/** The node, and each that it may only pass on. An optimizer can move a function onto any of them. */
export function sourcesOf(root: Typed): Typed[] {
  return nodesUnder(root, (node) => {
    const { operands } = node;
    if (isCall(node, "when", "if"))
      return operands.filter((_, at) => !isCondition(at, operands.length));
    if (isCall(node, ...PASSING) || (isCast(node) && isSameType(node.type, operands[0].type)))
      return operands;
    return isCall(node, ...PASSING_FIRST) ? [operands[0]] : definitionsOf(node);
  });
}

export function definitionsOf(node: Typed): Typed[] {
  const definition = definitionOf(node);
  return definition ? [definition] : [];
}

/** Numbers the nodes, so that two have one number if they are the same expression. */
export class Shapes {
  readonly #ofNodes = new Map<Typed, number>();
  readonly #ofKeys = new Map<unknown, number>();

  of(root: Typed): number {
    const isNew = (node: Typed): boolean => !this.#ofNodes.has(node);
    for (const node of nodesUnder(root, ({ operands }) => operands.filter(isNew)).filter(isNew))
      this.#ofNodes.set(node, this.#numberOf(this.#keyOf(node)));
    return this.#ofNodes.get(root) ?? -1;
  }

  #keyOf(node: Typed): unknown {
    if (node.kind === "column") return node.value.value;
    if (node.kind === "literal")
      return `${describeType(node.type)} ${node.value === null ? "" : `=${node.value}`}`;
    const operands = node.operands.map((operand) => this.#ofNodes.get(operand));
    return node.kind === "call" ? `${node.name} ${describeType(node.type)} ${operands}` : node;
  }

  #numberOf(key: unknown): number {
    const number = this.#ofKeys.get(key) ?? this.#ofKeys.size;
    this.#ofKeys.set(key, number);
    return number;
  }
}

export const ORDERINGS = ["<", "<=", ">", ">="];
