import { quote } from "@pipeport/errors";
import { params } from "@pipeport/pipeline-model";
import { LinearRegressionModel } from "@pipeport/spark";
import { types } from "@pipeport/table";
import { defineEstimator, type EstimatorClass } from "../define-estimator.js";
import { type Solution, solveCholesky } from "../optimizer/cholesky.js";
import type { Objective } from "../optimizer/minimize.js";
import { moments, momentsOf } from "../statistics/summary.js";
import { dot, plus, sum } from "../statistics/vectors.js";
import { pivotFloors, warnOfConstants, warnOfEntangled } from "./degeneracy.js";
import { Design } from "./design.js";
import {
  elasticNetParams,
  isWorthSparse,
  minimizePenalized,
  penaltyOf,
  readsInstances,
} from "./elastic-net.js";

const { number, oneOf, such } = params;

/** The most features for which Spark solves the normal equations. */
const WIDEST_NORMAL = 4096;

const specs = {
  ...LinearRegressionModel.definition.params,
  ...elasticNetParams,
  solver: oneOf(["auto", "normal", "l-bfgs"], "auto"),
  loss: oneOf(["squaredError", "huber"], "squaredError"),
  epsilon: such(number(1.35), "a number above 1", (epsilon) => epsilon > 1),
};

type Model = InstanceType<typeof LinearRegressionModel>;

export const LinearRegression: EstimatorClass<typeof specs, Model> = defineEstimator({
  name: "LinearRegression",
  package: "regression",
  params: specs,
  declare(params, columns) {
    if (params.loss === "huber") {
      throw columns.refusal('has the loss "huber", and pipeport fits only "squaredError"');
    }
    readsInstances(params, columns);
    columns.writes(params.predictionCol, types.double);
  },
  fit(params, rows, uid) {
    const { featuresCol, labelCol, solver, fitIntercept, regParam } = params;
    const [labels, weights] = [rows.numbers(labelCol), rows.weights(params.weightCol)];
    const features = rows.finiteVectors(featuresCol);
    const { size } = features;
    if (solver === "normal" && size > WIDEST_NORMAL) {
      const limit = `which takes at most ${WIDEST_NORMAL} features`;
      throw rows.error(`has the solver "normal", ${limit}, but ${quote(featuresCol)} has ${size}.`);
    }
    // Spark's two solvers divide the variance differently, which changes what the penalty means.
    const isNormal = solver !== "l-bfgs" && size <= WIDEST_NORMAL;
    const varianceOf = isNormal ? "population" : "sample";
    const spread = moments(features, weights, varianceOf);
    const design = new Design(features, spread, fitIntercept);
    const label = momentsOf(labels, weights, varianceOf);
    if (label.std === 0) {
      const problem = `has the same value in every row of ${quote(labelCol)}`;
      if (!fitIntercept && label.mean !== 0 && regParam > 0) {
        throw rows.error(`${problem}, so it needs an intercept, or a regParam of 0.`);
      }
      rows.warn(`${problem}.`);
    }

    // The label is standardized too, and the penalty with it.
    const [centre, scale] = [fitIntercept ? label.mean : 0, label.std || Math.abs(label.mean) || 1];
    const targets = labels.map((value) => (value - centre) / scale);
    const total = sum(weights);
    const shares = weights.map((weight) => weight / total);
    const penalty = penaltyOf({ ...params, regParam: regParam / scale }, design.std);
    const normal = isNormal ? normalEquations(design, targets, shares) : undefined;
    const loss = normal?.loss ?? squaredError(design, targets, shares);
    // Spark keeps a slot that never varies. With no penalty on it, its equations are singular.
    const isSingular = design.width < size && (regParam === 0 || !params.standardization);
    const exact = penalty.l1 ? undefined : normal?.solve(penalty.l2, pivotFloors(design, spread));
    if (isNormal && label.std !== 0) {
      const entangled = exact?.entangled.map((at) => design.slots[at]) ?? [];
      warnOfConstants(featuresCol, spread, rows);
      warnOfEntangled(featuresCol, entangled, rows);
    }
    const x =
      (isSingular ? undefined : exact?.x) ??
      minimizePenalized(loss, penalty, new Float64Array(design.width), params, rows);

    const { row, intercept } = design.original(
      x.map((part) => part * scale),
      centre,
    );
    const isSparse = !isNormal && isWorthSparse([row]);
    const coefficients = { rows: [row], columnCount: size, isSparse };
    return new LinearRegressionModel(uid, { coefficients, intercept });
  },
});

/** Half the mean squared error, by a pass over the rows for each point. */
function squaredError(design: Design, targets: Float64Array, shares: Float64Array): Objective {
  const margins = new Float64Array(targets.length);
  return (x) => {
    design.margins(x, 0, margins);
    const errors = plus(margins, -1, targets);
    const slopes = errors.map((error, row) => error * shares[row]);
    return { value: dot(errors, slopes) / 2, gradient: design.weightedSum(slopes) };
  };
}

/** The same loss from one pass, and its exact minimum under an L2 penalty, if it has just one. */
function normalEquations(
  design: Design,
  targets: Float64Array,
  shares: Float64Array,
): { loss: Objective; solve(l2: Float64Array, floors: Float64Array): Solution } {
  const weighted = targets.map((target, row) => target * shares[row]);
  const [gram, right] = [design.gram(shares), design.weightedSum(weighted)];
  const atZero = dot(weighted, targets) / 2;
  return {
    loss(x) {
      const product = Float64Array.from(gram, (row) => dot(row, x));
      const value = atZero - dot(right, x) + dot(x, product) / 2;
      return { value, gradient: plus(product, -1, right) };
    },
    solve: (l2, floors) =>
      solveCholesky(
        gram.map((row, at) => row.with(at, row[at] + l2[at])),
        right,
        floors,
      ),
  };
}
