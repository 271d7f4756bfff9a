import { quote } from "@pipeport/errors";
import type { ParamValues } from "@pipeport/pipeline-model";
import { params } from "@pipeport/pipeline-model";
import { LogisticRegressionModel } from "@pipeport/spark";
import { types } from "@pipeport/table";
import { defineEstimator, type EstimatorClass } from "../define-estimator.js";
import { VECTOR } from "../feature/columns.js";
import type { StageRows } from "../stage-rows.js";
import { moments } from "../statistics/summary.js";
import { sum } from "../statistics/vectors.js";
import { Design } from "./design.js";
import {
  elasticNetParams,
  isWorthSparse,
  minimizePenalized,
  penaltyOf,
  readsInstances,
} from "./elastic-net.js";
import { logisticLoss } from "./logistic-loss.js";

const { between, listOf, oneOf, optional, such } = params;

const specs = {
  ...LogisticRegressionModel.definition.params,
  ...elasticNetParams,
  family: oneOf(["auto", "binomial", "multinomial"], "auto"),
  threshold: between(0, 1, 0.5),
  thresholds: optional(
    such(
      listOf(between(0, Infinity)),
      "a list of numbers from 0, of which at most one is 0",
      (list) => list.filter((threshold) => threshold === 0).length <= 1,
    ),
  ),
};

/** A label beyond this is a measure or an id, and a coefficient for each would fill the memory. */
const MOST_CLASSES = 10_000;

type Model = InstanceType<typeof LogisticRegressionModel>;

export const LogisticRegression: EstimatorClass<typeof specs, Model> = defineEstimator({
  name: "LogisticRegression",
  package: "classification",
  params: specs,
  refuses: ["lower", "upper"].flatMap((side) => [
    `${side}BoundsOnCoefficients`,
    `${side}BoundsOnIntercepts`,
  ]),
  declare(params, columns) {
    readsInstances(params, columns);
    columns.writes(params.rawPredictionCol, VECTOR);
    columns.writes(params.probabilityCol, VECTOR);
    columns.writes(params.predictionCol, types.double);
  },
  fit(params, rows, uid) {
    const { family, fitIntercept, regParam } = params;
    const weights = rows.weights(params.weightCol);
    const { labels, histogram } = classesOf(params, rows, weights);
    const features = rows.finiteVectors(params.featuresCol);
    const design = new Design(features, moments(features, weights), fitIntercept);
    const isMultinomial = family === "multinomial" || histogram.length > 2;
    const sets = isMultinomial ? histogram.length : 1;
    const run = design.width + 1;

    // The intercepts start at the odds of the classes. Spark starts those beyond the rows' at 0.
    const seen = histogram.slice(0, histogram.findLastIndex((weight) => weight > 0) + 1);
    const odds = isMultinomial
      ? centred(seen.map(Math.log1p))
      : [Math.log(histogram[1] / histogram[0])];
    const [start, std] = [new Float64Array(sets * run), new Float64Array(sets * run)];
    for (let set = 0; set < sets; set++) {
      std.set(design.std, set * run);
      if (fitIntercept) start[set * run + design.width] = odds[set] ?? 0;
    }
    const total = sum(weights);
    const shares = weights.map((weight) => weight / total);
    const loss = logisticLoss({ design, labels, shares, fitIntercept }, sets);
    const x = minimizePenalized(loss, penaltyOf(params, std), start, params, rows);

    const fitted = Array.from({ length: sets }, (_, set) =>
      design.original(x.subarray(set * run, set * run + design.width), x[set * run + design.width]),
    );
    const matrix = fitted.map(({ row }) => row);
    const intercepts = Float64Array.from(fitted, ({ intercept }) => intercept);
    // What is added to every class alike changes no probability, so Spark takes it out.
    if (isMultinomial && regParam === 0) centreColumns(matrix, design.slots);
    return new LogisticRegressionModel(uid, {
      coefficientMatrix: {
        rows: matrix,
        columnCount: features.size,
        isSparse: isWorthSparse(matrix),
      },
      interceptVector: isMultinomial ? centred(intercepts) : intercepts,
      isMultinomial,
    });
  },
});

/** Each row's class, and each class's weight. The label's metadata may add classes with no rows. */
function classesOf(
  { labelCol, family, thresholds }: ParamValues<typeof specs>,
  rows: StageRows,
  weights: Float64Array,
): { labels: Float64Array; histogram: Float64Array } {
  const declared = rows.categoryCount(labelCol);
  const limit = declared ?? MOST_CLASSES;
  const isClass = (label: number): boolean =>
    Number.isInteger(label) && label >= 0 && label < limit;
  const given = rows.numbers(labelCol, `a class from 0 to ${limit - 1}`, isClass);
  // A row with no weight has no say, even in how many classes there are.
  const labels = given.map((label, row) => (weights[row] > 0 ? label : 0));
  const count = declared ?? labels.reduce((most, label) => Math.max(most, label)) + 1;
  const histogram = new Float64Array(count);
  labels.forEach((label, row) => {
    histogram[label] += weights[row];
  });
  const name = quote(labelCol);
  if (histogram.filter((weight) => weight > 0).length === 1) {
    const only = histogram.findIndex((weight) => weight > 0);
    throw rows.error(`needs two classes or more in ${name}, but every row has the class ${only}.`);
  }
  if (family === "binomial" && count > 2) {
    throw rows.error(`has the binomial family, but ${name} has ${count} classes.`);
  }
  if (thresholds && thresholds.length !== count) {
    throw rows.error(`has ${thresholds.length} thresholds, but ${name} has ${count} classes.`);
  }
  return { labels, histogram };
}

function centred(values: Float64Array): Float64Array {
  const mean = sum(values) / values.length;
  return values.map((value) => value - mean);
}

function centreColumns(matrix: readonly Float64Array[], slots: Int32Array): void {
  for (const slot of slots) {
    centred(Float64Array.from(matrix, (row) => row[slot])).forEach((value, at) => {
      matrix[at][slot] = value;
    });
  }
}
