import { quote } from "@pipeport/errors";
import { demands, params } from "@pipeport/pipeline-model";
import { NUMERIC } from "../feature/columns.js";
import type { StageRows } from "../stage-rows.js";
import { times } from "../statistics/vectors.js";
import { defineEvaluator } from "./evaluator.js";

const { column, integer, oneOf, optional } = params;

/** The weights of the rows that score at or above some threshold. */
interface Counts {
  readonly positives: number;
  readonly negatives: number;
}

type Point = readonly [x: number, y: number];

export const BinaryClassificationEvaluator = defineEvaluator({
  name: "BinaryClassificationEvaluator",
  params: {
    rawPredictionCol: column("rawPrediction"),
    labelCol: column("label"),
    weightCol: optional(column()),
    metricName: oneOf(["areaUnderROC", "areaUnderPR"], "areaUnderROC"),
    numBins: integer(0, 1000),
  },
  reads: ({ rawPredictionCol, labelCol, weightCol }) => [
    [rawPredictionCol, demands.A_NUMBER_OR_VECTOR],
    [labelCol, NUMERIC],
    [weightCol, NUMERIC],
  ],
  isLargerBetter: () => true,
  measure({ rawPredictionCol, labelCol, weightCol, metricName, numBins }, rows) {
    const scores = scoresOf(rawPredictionCol, rows);
    const exact = countsByThreshold(scores, rows.numbers(labelCol), rows.weights(weightCol));
    const all = exact[exact.length - 1];
    const stride = numBins === 0 ? 1 : Math.max(1, Math.floor(exact.length / numBins));
    const counts = exact.filter((own, at) => (at + 1) % stride === 0 || own === all);
    const recall = ({ positives }: Counts): number => positives / all.positives || 0;
    if (metricName === "areaUnderROC") {
      const curve = counts.map((own): Point => [own.negatives / all.negatives || 0, recall(own)]);
      return areaUnder([[0, 0], ...curve, [1, 1]]);
    }
    const precision = ({ positives, negatives }: Counts): number =>
      positives + negatives === 0 ? 1 : positives / (positives + negatives);
    const curve = counts.map((own): Point => [recall(own), precision(own)]);
    return areaUnder([[0, curve[0][1]], ...curve]);
  },
});

function scoresOf(name: string, rows: StageRows): Float64Array {
  if (rows.type(name).kind !== "vector") return rows.numbers(name);
  const vectors = rows.finiteVectors(name);
  if (vectors.size !== 2) {
    throw rows.error(
      `needs the scores of 2 classes in ${quote(name)}, but it has ${vectors.size}.`,
    );
  }
  const scores = new Float64Array(rows.count);
  times(vectors, Float64Array.of(0, 1), 0, scores);
  return scores;
}

/** For each distinct score, from the highest down. */
function countsByThreshold(
  scores: Float64Array,
  labels: Float64Array,
  weights: Float64Array,
): Counts[] {
  const order = Int32Array.from(scores.keys()).sort((a, b) => scores[b] - scores[a]);
  const counts: Counts[] = [];
  let [positives, negatives] = [0, 0];
  order.forEach((row, at) => {
    if (labels[row] > 0.5) positives += weights[row];
    else negatives += weights[row];
    if (scores[order[at + 1]] !== scores[row]) counts.push({ positives, negatives });
  });
  return counts;
}

function areaUnder(curve: readonly Point[]): number {
  return curve.slice(1).reduce((area, [x, y], at) => {
    const [lastX, lastY] = curve[at];
    return area + ((x - lastX) * (y + lastY)) / 2;
  }, 0);
}
