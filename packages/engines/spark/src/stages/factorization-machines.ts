import type { Columns, Matrix } from "@pipeport/pipeline-model";
import {
  bothSides,
  classifierParams,
  classify,
  dotProduct,
  predictorParams,
  regress,
} from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import type { SavedStage } from "../format/saved-stage.js";
import { sparkStage } from "../spark-stage.js";
import { OPTIMIZER_PARAMS } from "./optimizer-params.js";

interface Fitted {
  readonly intercept: number;
  readonly linear: Matrix;
  /** A row for each feature. */
  readonly factors: Matrix;
}

const shared = {
  isModel: true,
  trainingOnly: [...OPTIMIZER_PARAMS, "factorSize", "fitLinear", "initStd", "miniBatchFraction"],
  async load(saved: SavedStage): Promise<Fitted> {
    const row = await saved.row();
    return {
      intercept: row.number("intercept"),
      linear: row.rowMatrix("linear"),
      factors: row.matrix("factors"),
    };
  },
};

export const FMRegressionModel = sparkStage({
  ...shared,
  name: "FMRegressionModel",
  params: predictorParams,
  lower: (params, fitted, columns) =>
    regress(params, columns, score(params.featuresCol, fitted, columns)),
});

export const FMClassificationModel = sparkStage({
  ...shared,
  name: "FMClassificationModel",
  params: classifierParams,
  lower(params, fitted, columns) {
    const margin = score(params.featuresCol, fitted, columns);
    const positive = ops.math("sigmoid", margin);
    const probability = ops.concat([ops.subtract(1, positive), positive]);
    return classify(params, columns, { raw: bothSides(margin), probability });
  },
});

/** The sum over all pairs of features is half of: each factor's sum squared, less its squares. */
function score(
  featuresCol: string,
  { intercept, linear, factors }: Fitted,
  columns: Columns,
): Node {
  const x = columns.exactVector(featuresCol, linear.columnCount);
  const byFactor = ops.transposed(factors.rows);
  const sums = ops.linear(x, byFactor);
  const squares = ops.linear(
    ops.multiply(x, x),
    byFactor.map((row) => row.map((value) => value * value)),
  );
  const pairs = ops.sum(ops.subtract(ops.multiply(sums, sums), squares));
  return ops.add(dotProduct(x, linear, intercept), ops.multiply(pairs, 0.5));
}
