import { type Node, ops } from "@pipeport/plan";
import { predicateIn, truthOf } from "../predicates.js";
import { firstHolding, numberAt, slotAt } from "../ranking.js";
import type { Scope } from "../scope.js";
import { cast, derived, type Value } from "../value.js";
import type { Element } from "../xml.js";
import {
  isClassification,
  labelAt,
  lazy,
  type ModelReader,
  ofWinner,
  type Prediction,
  unionOf,
} from "./prediction.js";
import { inDeclaredOrder } from "./targets.js";
import { inOrder, sharesAt } from "./tree.js";

interface Rule {
  readonly element: Element;
  readonly id: string;
  readonly score: string;
  readonly weight: number;
  readonly fires: Node;
}

/** The first of the selection methods is the one to use. */
export const ruleSetModel: ModelReader = (model, scope) => {
  const set = model.child("RuleSet");
  const reads: Value[] = [];
  const rules = rulesIn(set, scope, reads);
  const scores = [...new Set(rules.map(({ score }) => score))];
  const criteria = {
    firstHit: () => firstHit(set, rules, reads),
    weightedMax: () =>
      firstHit(
        set,
        rules.toSorted((a, b) => b.weight - a.weight),
        reads,
      ),
    weightedSum: () =>
      weightedSum(set, rules, inDeclaredOrder(scores, model, scope.document), reads),
  };
  const prediction = set.child("RuleSelectionMethod").choice("criterion", criteria)();
  if (isClassification(model)) return prediction;
  return { value: lazy(() => cast(prediction.value(), "double")), details: prediction.details };
};

/** A compound rule adds its predicate to each rule in it. */
function rulesIn(set: Element, scope: Scope, reads: Value[]): Rule[] {
  const rules: Rule[] = [];
  const visit = (parent: Element, applies: Node): void => {
    for (const element of parent.children.filter(({ name }) => name.endsWith("Rule"))) {
      const truth = truthOf(predicateIn(element), scope);
      reads.push(...truth.reads);
      const fires = ops.and(applies, truth.holds);
      if (element.name === "CompoundRule") visit(element, fires);
      else {
        const id = element.attributes.id ?? String(rules.length + 1);
        rules.push({
          element,
          id,
          score: element.string("score"),
          weight: element.number("weight", 1),
          fires,
        });
      }
    }
  };
  visit(set, ops.TRUE);
  return rules;
}

function firstHit(set: Element, rules: readonly Rule[], reads: readonly Value[]): Prediction {
  const index = firstHolding(rules.map(({ fires }) => fires));
  const text = (labels: (string | undefined)[]): Value =>
    derived(labelAt(index, labels), "string", reads);
  const confidences = [
    ...rules.map(({ element }) => element.number("confidence", 1)),
    set.number("defaultConfidence", Number.NaN),
  ];
  const distributions = [...rules.map(({ element }) => element), set].map(sharesAt);
  const classes = unionOf(distributions.map((each) => [...each.keys()]));
  const probabilities = lazy(() => {
    const rows = distributions.map((each) => inOrder(each, classes));
    const slots = classes.map((_, at) =>
      numberAt(
        index,
        rows.map((row) => row?.[at] ?? Number.NaN),
      ),
    );
    return derived(ops.concat(slots), "double", reads);
  });
  return {
    value: lazy(() => text([...rules.map(({ score }) => score), set.attributes.defaultScore])),
    distribution: { classes, probabilities },
    details: {
      entityId: ofWinner(() => text(rules.map(({ id }) => id))),
      confidence: ofWinner(() => derived(numberAt(index, confidences), "double", reads)),
    },
  };
}

/** The confidence is the winner's total weight, over the number of rules that fire. */
function weightedSum(
  set: Element,
  rules: readonly Rule[],
  classes: readonly string[],
  reads: readonly Value[],
): Prediction {
  if (rules.length === 0) return firstHit(set, rules, reads);
  const fired = ops.concat(rules.map(({ fires }) => ops.indicator(fires)));
  const byClass = (amount: (rule: Rule) => number): Node =>
    ops.linear(
      fired,
      classes.map((label) =>
        Float64Array.from(rules, (rule) => (rule.score === label ? amount(rule) : 0)),
      ),
    );
  const totals = ops.choose(
    ops.greater(
      byClass(() => 1),
      0,
    ),
    byClass(({ weight }) => weight),
    -Infinity,
  );
  const [count, winner] = [ops.sum(fired), ops.argmax(totals)];
  const isDefault = ops.equal(count, 0);
  const label = labelAt(ops.choose(isDefault, classes.length, winner), [
    ...classes,
    set.attributes.defaultScore,
  ]);
  const confidence = ofWinner(() => {
    const own = ops.divide(slotAt(totals, winner), count);
    return derived(
      ops.choose(isDefault, set.number("defaultConfidence", Number.NaN), own),
      "double",
      reads,
    );
  });
  const entityId = ofWinner(() => {
    const index = firstHolding(
      rules.map(({ fires, score }) => ops.and(fires, ops.equal(winner, classes.indexOf(score)))),
    );
    return derived(
      labelAt(
        index,
        rules.map(({ id }) => id),
      ),
      "string",
      reads,
    );
  });
  return { value: () => derived(label, "string", reads), details: { confidence, entityId } };
}
