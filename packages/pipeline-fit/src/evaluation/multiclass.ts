import { quote } from "@pipeport/errors";
import type { ParamValues } from "@pipeport/pipeline-model";
import { demands, params } from "@pipeport/pipeline-model";
import { NUMERIC } from "../feature/columns.js";
import type { StageRows } from "../stage-rows.js";
import { dot, eachNonZero, sum } from "../statistics/vectors.js";
import { defineEvaluator } from "./evaluator.js";

const { between, column, number, oneOf, optional, such } = params;

/** Shares of the total weight, for one class. */
interface Tally {
  actual: number;
  predicted: number;
  right: number;
}

type Rate = (tally: Tally, beta: number) => number;

const recall: Rate = ({ right, actual }) => right / actual;
const precision: Rate = ({ right, predicted }) => right / predicted || 0;
const falsePositiveRate: Rate = ({ right, predicted, actual }) =>
  (predicted - right) / (1 - actual);
const fMeasure: Rate = ({ right, predicted, actual }, beta) =>
  ((1 + beta ** 2) * right) / (beta ** 2 * actual + predicted);

/** A name that ends in "ByLabel" is of one class. The others are means over the classes. */
const RATES = {
  f1: (tally) => fMeasure(tally, 1),
  accuracy: recall,
  hammingLoss: (tally) => 1 - recall(tally, 1),
  weightedPrecision: precision,
  weightedRecall: recall,
  weightedTruePositiveRate: recall,
  weightedFalsePositiveRate: falsePositiveRate,
  weightedFMeasure: fMeasure,
  precisionByLabel: precision,
  recallByLabel: recall,
  truePositiveRateByLabel: recall,
  falsePositiveRateByLabel: falsePositiveRate,
  fMeasureByLabel: fMeasure,
} satisfies Record<string, Rate>;

const RATE_NAMES = Object.keys(RATES).filter((name): name is keyof typeof RATES => name in RATES);

const specs = {
  predictionCol: column("prediction"),
  labelCol: column("label"),
  weightCol: optional(column()),
  probabilityCol: column("probability"),
  metricName: oneOf([...RATE_NAMES, "logLoss"], "f1"),
  metricLabel: between(0, Infinity, 0),
  beta: such(number(1), "a number above 0", (beta) => beta > 0),
  eps: such(number(1e-15), "a number between 0 and 0.5", (eps) => eps > 0 && eps < 0.5),
};

export const MulticlassClassificationEvaluator = defineEvaluator({
  name: "MulticlassClassificationEvaluator",
  params: specs,
  reads: ({ predictionCol, labelCol, weightCol, probabilityCol, metricName }) => [
    [predictionCol, NUMERIC],
    [labelCol, NUMERIC],
    [weightCol, NUMERIC],
    [metricName === "logLoss" ? probabilityCol : undefined, demands.aVector()],
  ],
  isLargerBetter: ({ metricName }) => !/Loss|FalsePositive/i.test(metricName),
  measure(params, rows) {
    const { metricName, metricLabel, labelCol, beta } = params;
    const weights = rows.weights(params.weightCol);
    if (metricName === "logLoss") return dot(logLosses(params, rows), weights) / sum(weights);
    const tallies = talliesOf(rows.numbers(labelCol), rows.numbers(params.predictionCol), weights);
    const rate: Rate = RATES[metricName];
    if (!metricName.endsWith("ByLabel")) {
      const present = [...tallies.values()].filter(({ actual }) => actual > 0);
      return present.reduce((mean, tally) => mean + rate(tally, beta) * tally.actual, 0);
    }
    const tally = tallies.get(metricLabel);
    if (tally?.actual) return rate(tally, beta);
    throw rows.error(`has the metricLabel ${metricLabel}, which no row of ${quote(labelCol)} has.`);
  },
});

function talliesOf(
  labels: Float64Array,
  predictions: Float64Array,
  weights: Float64Array,
): Map<number, Tally> {
  const tallies = new Map<number, Tally>();
  const tallyOf = (label: number): Tally => {
    const tally = tallies.get(label) ?? { actual: 0, predicted: 0, right: 0 };
    tallies.set(label, tally);
    return tally;
  };
  weights.forEach((weight, row) => {
    tallyOf(labels[row]).actual += weight;
    tallyOf(predictions[row]).predicted += weight;
    if (labels[row] === predictions[row]) tallyOf(labels[row]).right += weight;
  });
  const total = sum(weights);
  for (const [label, { actual, predicted, right }] of tallies) {
    tallies.set(label, {
      actual: actual / total,
      predicted: predicted / total,
      right: right / total,
    });
  }
  return tallies;
}

function logLosses(
  { probabilityCol, labelCol, eps }: ParamValues<typeof specs>,
  rows: StageRows,
): Float64Array {
  const probabilities = rows.finiteVectors(probabilityCol);
  const { size } = probabilities;
  const isClass = (label: number): boolean => Number.isInteger(label) && label >= 0 && label < size;
  const labels = rows.numbers(labelCol, `a class from 0 to ${size - 1}`, isClass);
  const ofLabel = new Float64Array(rows.count);
  eachNonZero(probabilities, (probability, slot, row) => {
    if (slot === labels[row]) ofLabel[row] = probability;
  });
  return ofLabel.map((probability) => -Math.log(Math.min(Math.max(probability, eps), 1 - eps)));
}
