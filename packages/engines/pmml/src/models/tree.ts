import { type Node, ops } from "@pipeport/plan";
import { Unimplemented } from "../faults.js";
import { ranking, slotAt } from "../ranking.js";
import type { Scope } from "../scope.js";
import { derived, type Value } from "../value.js";
import type { Element } from "../xml.js";
import { Forest } from "./forest.js";
import {
  type Ask,
  classified,
  isClassification,
  labelAt,
  lazy,
  type ModelReader,
  ofWinner,
  type Prediction,
  positionOf,
  shares,
} from "./prediction.js";
import { firstPrediction } from "./selection.js";
import { fallbackCount, followsManyPaths, pathsOf } from "./tree-paths.js";

export const treeModel: ModelReader = (model, scope) => {
  const forest = new Forest();
  forest.add(model, scope);
  const reads = [...forest.reads];
  /** A string that depends on the node at which the tree ends. */
  const text = (of: (end: Element) => string | undefined): Value => {
    const labels = [...new Set(forest.ends.map(of))].filter((label) => label !== undefined);
    const positions = new Map<string | undefined, number>(labels.map((label, at) => [label, at]));
    const index = forest.sum((end) => [positions.get(of(end)) ?? Number.NaN]);
    return derived(labelAt(index, labels), "string", reads);
  };
  const entityId = ofWinner(() => {
    const places = placesIn(model);
    return text((end) => end.attributes.id ?? places.get(end));
  });
  if (!isClassification(model)) {
    if (followsManyPaths(model))
      throw new Unimplemented(`${model.string("missingValueStrategy")} in a regression tree`);
    return { value: lazy(() => derived(scoreSum(forest), "double", reads)), details: { entityId } };
  }
  const classes = classesIn(forest);
  const value = lazy(() => text(winnerAt));
  const probabilities = lazy(() => derived(probabilitySum(forest, classes), "double", reads));
  const confidences = lazy(() => {
    const plain = forest.sum((end) => inOrder(confidencesAt(end), classes), classes.length);
    const penalty = model.number("missingValuePenalty", 1);
    return penalty === 1
      ? plain
      : ops.multiply(plain, ops.power(penalty, fallbackCount(model, scope)));
  });
  const confidence = (ask: Ask): Value => confidenceOf(confidences(), classes, value(), ask);
  const single = {
    value,
    distribution: { classes, probabilities },
    details: { entityId, confidence },
  };
  return followsManyPaths(model) ? blended(single, model, scope) : single;
};

/** A node with no id is known by its place in the file, from 1. */
function placesIn(model: Element): Map<Element, string> {
  const places = new Map<Element, string>();
  const visit = (node: Element): void => {
    places.set(node, String(places.size + 1));
    node.all("Node").forEach(visit);
  };
  visit(model.child("Node"));
  return places;
}

function confidenceOf(
  all: Node,
  classes: readonly string[],
  winner: Value,
  { label, rank }: Ask,
): Value {
  const best = rank > 1 ? ranking(all)(rank) : ops.indexOf(winner.node, classes, Number.NaN);
  const index = label === undefined ? best : ops.constant(positionOf(label, classes));
  return derived(slotAt(all, index), "double", [winner]);
}

/** Where a row goes down several paths, the leaves that it reaches are added up. */
function blended(
  single: Required<Pick<Prediction, "value" | "distribution">>,
  model: Element,
  scope: Scope,
): Prediction {
  const { classes } = single.distribution;
  const { ends, isSplit } = pathsOf(model, scope);
  const weights = ops.concat(ends.map(({ weight }) => weight));
  const mix = (at: (end: Element) => Map<string, number>): Node => {
    const rows = ends.map(({ node }) => {
      const voted = classes.map((label) => Number(label === node.attributes.score));
      return inOrder(at(node), classes) ?? voted;
    });
    return ops.linear(weights, ops.transposed(rows));
  };
  const isWeighted = model.attributes.missingValueStrategy === "weightedConfidence";
  const probabilities = shares(mix(isWeighted ? sharesAt : countsAt));
  const confidences = isWeighted ? mix(confidencesAt) : probabilities;
  const many = classified(classes, probabilities, [single.value()], ops.argmax(confidences));
  const confidence = (ask: Ask): Value => confidenceOf(confidences, classes, many.value(), ask);
  return firstPrediction([
    { when: isSplit, prediction: { ...many, details: { confidence } } },
    { when: ops.TRUE, prediction: single },
  ]);
}

export function scoreSum(forest: Forest, weights: readonly number[] = []): Node {
  return forest.sum((end, tree) => [end.number("score", Number.NaN) * (weights[tree] ?? 1)]);
}

export function classesIn(forest: Forest): string[] {
  const labels = new Set<string>();
  for (const end of forest.ends) {
    for (const entry of end.all("ScoreDistribution")) labels.add(entry.string("value"));
    if (end.attributes.score !== undefined) labels.add(end.attributes.score);
  }
  return [...labels];
}

export function probabilitySum(
  forest: Forest,
  classes: readonly string[],
  weights: readonly number[] = [],
): Node {
  if (classes.length === 0) return ops.concat([]);
  return forest.sum((end, tree) => inOrder(sharesAt(end), classes, weights[tree]), classes.length);
}

/** Undefined for a node that has no distribution. */
export function inOrder(
  values: ReadonlyMap<string, number>,
  classes: readonly string[],
  weight = 1,
): number[] | undefined {
  return values.size === 0 ? undefined : classes.map((label) => (values.get(label) ?? 0) * weight);
}

function byClass(end: Element, of: (entry: Element) => number): Map<string, number> {
  return new Map(end.all("ScoreDistribution").map((entry) => [entry.string("value"), of(entry)]));
}

function countsAt(end: Element): Map<string, number> {
  return byClass(end, (entry) => entry.number("recordCount"));
}

export function sharesAt(end: Element): Map<string, number> {
  let total = 0;
  for (const entry of end.all("ScoreDistribution")) total += entry.number("recordCount", 0);
  return byClass(end, (entry) => {
    if (entry.attributes.probability) return entry.number("probability");
    return entry.number("recordCount") / (total || 1);
  });
}

function confidencesAt(end: Element): Map<string, number> {
  const known = sharesAt(end);
  return byClass(end, (entry) => entry.number("confidence", known.get(entry.string("value"))));
}

export function winnerAt(end: Element): string | undefined {
  if (end.attributes.score !== undefined) return end.attributes.score;
  const all = [...sharesAt(end)];
  const highest = Math.max(...all.map(([, share]) => share));
  return all.find(([, share]) => share === highest)?.[0];
}
