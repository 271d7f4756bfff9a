import type { Target } from "@pipeport/plan";
import { columnOf, type Node, ops, type SymbolicColumn, upTo } from "@pipeport/plan";
import type { Columns, Outputs } from "../lowering/columns.js";
import { column, listOf, number, optional, type ParamValues } from "../params/kinds.js";
import { predictorParams } from "./regressor.js";

export const marginParams = { ...predictorParams, rawPredictionCol: column("rawPrediction") };

export const classifierParams = {
  ...marginParams,
  probabilityCol: column("probability"),
  thresholds: optional(listOf(number())),
};

type Params = ParamValues<typeof classifierParams>;

interface Scores {
  readonly raw: Node;
  readonly probability: Node;
  /** For a classifier with a rule of its own, and whether that rule is "the most probable". */
  readonly decision?: { readonly prediction: Node; readonly followsProbability: boolean };
}

/** The outputs of a classifier that gives probabilities. */
export function classify(params: Params, columns: Columns, scores: Scores): Outputs {
  const { raw, probability } = scores;
  const count = ops.widthOf(raw);
  const decision = scores.decision ?? decide(params, columns, scores);
  columns.predicts({ ...indexTarget(params.labelCol, count, columns), ...decision, probability });
  return {
    [params.rawPredictionCol]: raw,
    [params.probabilityCol]: probability,
    [params.predictionCol]: classIndex(decision.prediction, count),
  };
}

/** The outputs of a classifier that has no probabilities. */
export function classifyByMargin(
  params: ParamValues<typeof marginParams>,
  columns: Columns,
  raw: Node,
  prediction: Node,
): Outputs {
  const count = ops.widthOf(raw);
  columns.predicts({ ...indexTarget(params.labelCol, count, columns), prediction });
  return { [params.rawPredictionCol]: raw, [params.predictionCol]: classIndex(prediction, count) };
}

function decide(
  { thresholds, rawPredictionCol }: Params,
  columns: Columns,
  { raw, probability }: Scores,
): NonNullable<Scores["decision"]> {
  if (!thresholds) {
    // Spark decides on the first of the two columns that it writes.
    const prediction = ops.argmax(rawPredictionCol === "" ? probability : raw);
    return { prediction, followsProbability: true };
  }
  if (thresholds.length !== raw.width) {
    throw columns.error(`has ${thresholds.length} thresholds for ${raw.width} classes.`);
  }
  // A threshold of 0 wins wherever its class has any probability, and else gives NaN, which loses.
  const scaled = ops.divide(probability, thresholds);
  const prediction = ops.argmax(ops.choose(ops.isNotANumber(scaled), -Infinity, scaled));
  return { prediction, followsProbability: false };
}

/** The target of a model whose prediction is the index of one of so many classes. */
export function indexTarget(
  labelCol: string,
  count: number,
  columns: Columns,
): Omit<Target, "prediction"> {
  return { name: labelCol, predictionIs: "index", classes: columns.classesOf(labelCol, count) };
}

export function classIndex(index: Node, count: number): SymbolicColumn {
  return columnOf(index, { attribute: () => ({ categories: upTo(count).map(String) }) });
}
