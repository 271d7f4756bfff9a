import { type Node, nodesOf, type PlanColumn, rootsOf, slotsAsScalars } from "@pipeport/plan";
import type { ModelTarget } from "../model-target.js";
import { clustering, negatedDistances } from "../models/clustering.js";
import { PREDICTED } from "../models/segment.js";
import type { ScoredRows } from "../scored-rows.js";
import { wholeClassifier } from "./classifiers.js";
import { wholeRegressor } from "./regressors.js";
import { plainAnswer, type WholeModel } from "./whole-model.js";

/** The last stage as one element, unless some output needs more of it than that element gives. */
export function recognize(
  target: ModelTarget,
  outputs: readonly PlanColumn[],
  rows: ScoredRows,
): WholeModel | undefined {
  const model = target.classes
    ? (wholeClassifier(target, rows) ?? wholeClustering(target, rows))
    : wholeRegressor(target, rows);
  if (!model) return undefined;
  const { guards } = rows;
  const after = new Set(model.cores);
  for (const node of nodesOf(rootsOf({ outputs, guards })))
    if (node.inputs.some((input) => after.has(input))) after.add(node);
  const needed = nodesOf(rootsOf({ outputs, guards }), (node) => model.answers.has(node));
  const isInTheWay =
    guards.some(({ when }) => after.has(when)) ||
    needed.some((node) => after.has(node) && MODELS.includes(node.kind));
  return isInTheWay ? undefined : model;
}

const MODELS = ["linear", "trees", "distances"];

function wholeClustering({ prediction }: ModelTarget, rows: ScoredRows): WholeModel | undefined {
  // With the cosine measure, a point with no direction is dealt with apart.
  const nearest: Node = prediction.kind === "choose" ? prediction.inputs[2] : prediction;
  const distances = nearest.kind === "argmax" ? negatedDistances(nearest.inputs[0]) : undefined;
  if (!distances) return undefined;
  // The element answers for every row, so its results are never outputs as they stand.
  const [index, label] = [
    plainAnswer("nearestCentre", PREDICTED),
    plainAnswer("clusterId", PREDICTED, "string"),
  ].map(({ expression }) => ({ expression }));
  const unsure = slotsAsScalars(distances.inputs[0]).filter((node) => rows.mayLack(node));
  return {
    cores: [distances],
    answers: new Map([[nearest, [{ ...index, otherwise: 0 }]]]),
    label: nearest === prediction && unsure.length === 0 ? label : undefined,
    unsure,
    hasTarget: false,
    write: (writer) => clustering(distances, writer),
  };
}
