import { type Node, ops } from "@pipeport/plan";
import { expression } from "../expressions.js";
import { Fault, Unimplemented } from "../faults.js";
import { predicateIn, truthOf } from "../predicates.js";
import { firstHolding, numberAt, ranking } from "../ranking.js";
import type { Scope } from "../scope.js";
import { derived, numeric, type Value } from "../value.js";
import type { Element } from "../xml.js";
import { type Ask, labelAt, lazy, type ModelReader } from "./prediction.js";

interface Characteristic {
  readonly element: Element;
  /** The position of the first `Attribute` that holds. */
  readonly index: Node;
  /** A row for which none holds is invalid. */
  readonly points: Value;
}

export const scorecard: ModelReader = (model, scope) => {
  model.choice("functionName", { regression: true });
  const characteristics = model
    .child("Characteristics")
    .children.map((each) => characteristicOf(each, scope));
  const parts = characteristics.map(({ points }) => points);
  const start = ops.constant(model.number("initialScore", 0));
  const score = derived(
    parts.reduce((sum, { node }) => ops.add(sum, node), start),
    "double",
    parts,
  );
  const reasons = lazy(() => reasonsOf(model, characteristics));
  const reasonCode = ({ rank }: Ask): Value => derived(reasons()(rank), "string", parts);
  return { value: () => score, details: { reasonCode } };
};

function characteristicOf(element: Element, scope: Scope): Characteristic {
  const attributes = element.children;
  const truths = attributes.map((attribute) => truthOf(predicateIn(attribute), scope));
  const index = firstHolding(truths.map(({ holds }) => holds));
  const formulas = attributes.map(
    (attribute) => attribute.find("ComplexPartialScore")?.children[0],
  );
  const fixed = attributes.map((attribute, at) =>
    formulas[at] ? 0 : attribute.number("partialScore"),
  );
  const unmatched = { invalid: ops.not(ops.or(...truths.map(({ holds }) => holds))) };
  const plain = derived(numberAt(index, fixed), "double", [
    unmatched,
    ...truths.flatMap(({ reads }) => reads),
  ]);
  const points = formulas.reduce((rest, formula, at) => {
    if (!formula) return rest;
    const value = scope.document.floats.settle(expression(formula, scope, "double"));
    const isChosen = ops.equal(index, at);
    const node = ops.choose(isChosen, numeric(value, "A ComplexPartialScore"), rest.node);
    return derived(node, "double", [rest, { invalid: ops.and(isChosen, value.invalid) }]);
  }, plain);
  return { element, index, points };
}

/** Reasons are ranked by the points that they cost against the baselines. A gain is no reason. */
function reasonsOf(
  model: Element,
  characteristics: readonly Characteristic[],
): (rank: number) => Node {
  if (!model.flag("useReasonCodes", true))
    throw new Unimplemented("a reason code of a Scorecard that uses none");
  const sign = model.choice(
    "reasonCodeAlgorithm",
    { pointsBelow: -1, pointsAbove: 1 },
    "pointsBelow",
  );
  const byCode = new Map<string, { isGiven: Node; total: Node }>();
  for (const { element, index, points } of characteristics) {
    const baseline = (element.attributes.baselineScore ? element : model).number("baselineScore");
    const cost = ops.multiply(ops.subtract(points.node, baseline), sign);
    const codes = element.children.map(
      ({ attributes }) => attributes.reasonCode ?? element.attributes.reasonCode,
    );
    for (const code of new Set(codes)) {
      if (code === undefined) throw new Fault(`${element} has an Attribute with no reasonCode`);
      const applies = ops.isIn(
        index,
        codes.flatMap((each, at) => (each === code ? at : [])),
      );
      const { isGiven = ops.FALSE, total = 0 } = byCode.get(code) ?? {};
      byCode.set(code, {
        isGiven: ops.or(isGiven, applies),
        total: ops.add(total, ops.choose(applies, cost, 0)),
      });
    }
  }
  const costs = [...byCode.values()].map(({ isGiven, total }) =>
    ops.choose(ops.and(isGiven, ops.not(ops.less(total, 0))), total, -Infinity),
  );
  const ranked = ranking(ops.concat(costs));
  return (rank) => labelAt(ranked(rank), [...byCode.keys()]);
}
