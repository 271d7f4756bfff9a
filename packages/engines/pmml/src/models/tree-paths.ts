import { type Node, ops } from "@pipeport/plan";
import { predicateIn, truthOf } from "../predicates.js";
import type { Scope } from "../scope.js";
import type { Element } from "../xml.js";

/** Whether a missing value sends a row down several branches at once. */
export function followsManyPaths({ attributes: { missingValueStrategy } }: Element): boolean {
  return missingValueStrategy === "weightedConfidence" || missingValueStrategy === "aggregateNodes";
}

export interface Paths {
  /** Each `Node` at which a row can end, with the row's weight there. */
  readonly ends: readonly { readonly node: Element; readonly weight: Node }[];
  /** Where the row met a predicate that is unknown. */
  readonly isSplit: Node;
}

/** Follows every child that is not false, from the first that is unknown. */
export function pathsOf(model: Element, scope: Scope): Paths {
  const isWeighted = model.attributes.missingValueStrategy === "weightedConfidence";
  const keepsLast = model.attributes.noTrueChildStrategy === "returnLastPrediction";
  const ends: { node: Element; weight: Node }[] = [];
  const splits: Node[] = [];
  const visit = (node: Element, weight: Node): void => {
    const children = node.all("Node");
    let [isSettled, isOpen] = [ops.FALSE, ops.FALSE];
    const taken = children.map((child) => {
      const { holds, isUnknown } = truthOf(predicateIn(child), scope);
      const isTaken = ops.and(ops.not(isSettled), ops.or(holds, isUnknown));
      isOpen = ops.or(isOpen, ops.and(isTaken, isUnknown));
      // Weighing goes on past a true sibling, and aggregating stops at it.
      isSettled = ops.or(isSettled, isWeighted ? ops.and(holds, ops.not(isOpen)) : holds);
      return isTaken;
    });
    splits.push(ops.and(ops.greater(weight, 0), isOpen));
    if (children.length === 0 || keepsLast)
      ends.push({ node, weight: ops.choose(ops.or(...taken), 0, weight) });
    if (children.length === 0) return;
    const sizes = children.map((child, at) =>
      ops.choose(taken[at], isWeighted ? child.number("recordCount", 1) : 1, 0),
    );
    const all = isWeighted ? ops.sum(ops.concat(sizes)) : 1;
    children.forEach((child, at) => {
      const part = ops.choose(ops.greater(sizes[at], 0), ops.divide(sizes[at], all), 0);
      visit(child, ops.multiply(weight, part));
    });
  };
  const root = model.child("Node");
  visit(root, ops.indicator(truthOf(predicateIn(root), scope).holds));
  return { ends, isSplit: ops.or(...splits) };
}

/** At how many nodes a row's path falls back on a surrogate or a default child. */
export function fallbackCount(model: Element, scope: Scope): Node {
  const takesDefault = model.attributes.missingValueStrategy === "defaultChild";
  const uses: Node[] = [];
  const visit = (node: Element, isReached: Node): void => {
    let isLooking = isReached;
    const children = node.all("Node");
    const steps = children.map((child) => {
      const predicate = predicateIn(child);
      const { holds, isUnknown } = truthOf(predicate, scope);
      const [isTaken, isLost] = [holds, takesDefault ? isUnknown : ops.FALSE].map((flag) =>
        ops.and(isLooking, flag),
      );
      const hasSurrogate = predicate.attributes.booleanOperator === "surrogate";
      const first = hasSurrogate ? truthOf(predicate.children[0], scope).isUnknown : ops.FALSE;
      const fallsBack = ops.and(isLooking, first, ops.not(isUnknown));
      isLooking = ops.and(isLooking, ops.not(isTaken), ops.not(isLost));
      return { isTaken, isLost, fallsBack };
    });
    const goesDefault = ops.or(...steps.map(({ isLost }) => isLost));
    uses.push(ops.or(goesDefault, ...steps.map(({ fallsBack }) => fallsBack)));
    children.forEach((child, at) => {
      const isDefault = child.attributes.id === node.attributes.defaultChild;
      visit(child, ops.or(steps[at].isTaken, isDefault ? goesDefault : ops.FALSE));
    });
  };
  visit(model.child("Node"), ops.TRUE);
  return ops.sum(
    ops.concat(
      uses
        .filter((use) => !ops.is(use, 0))
        .map(ops.indicator)
        .concat(ops.constant(0)),
    ),
  );
}
