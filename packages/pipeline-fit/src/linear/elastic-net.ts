import type { ParamValues } from "@pipeport/pipeline-model";
import { demands, params } from "@pipeport/pipeline-model";
import type { Declarations } from "../define-estimator.js";
import { NUMERIC } from "../feature/columns.js";
import { minimize, type Objective } from "../optimizer/minimize.js";
import type { StageRows } from "../stage-rows.js";
import { dot, plus } from "../statistics/vectors.js";

const { between, column, flag, integer, optional } = params;

export const elasticNetParams = {
  featuresCol: column("features"),
  labelCol: column("label"),
  weightCol: optional(column()),
  regParam: between(0, Infinity, 0),
  elasticNetParam: between(0, 1, 0),
  fitIntercept: flag(true),
  standardization: flag(true),
  maxIter: integer(0, 100),
  tol: between(0, Infinity, 1e-6),
  aggregationDepth: integer(2, 2),
  maxBlockSizeInMB: between(0, Infinity, 0),
};

export type ElasticNet = ParamValues<typeof elasticNetParams>;

export function readsInstances(
  { featuresCol, labelCol, weightCol }: ElasticNet,
  columns: Declarations,
): void {
  columns.reads(featuresCol, demands.aVector());
  columns.reads(labelCol, NUMERIC);
  if (weightCol) columns.reads(weightCol, NUMERIC);
}

/** The weight of each coordinate's absolute value, if any has one, and of half its square. */
export interface Penalty {
  readonly l1?: Float64Array;
  readonly l2: Float64Array;
}

/** The penalty on coefficients of standardized features. A deviation of 0 marks an intercept. */
export function penaltyOf(
  { regParam, elasticNetParam, standardization }: ElasticNet,
  std: Float64Array,
): Penalty {
  const units = std.map((deviation) => {
    if (deviation === 0) return 0;
    return standardization ? 1 : 1 / deviation;
  });
  const [l1, l2] = [elasticNetParam * regParam, (1 - elasticNetParam) * regParam];
  return {
    l1: l1 === 0 ? undefined : units.map((unit) => l1 * unit),
    l2: units.map((unit) => l2 * unit * unit),
  };
}

/** Minimises a loss and its penalty, tells of progress, and warns if it does not converge. */
export function minimizePenalized(
  loss: Objective,
  { l1, l2 }: Penalty,
  start: Float64Array,
  { maxIter, tol }: ElasticNet,
  rows: StageRows,
): Float64Array {
  const objective: Objective = (x) => {
    const { value, gradient } = loss(x);
    const pull = x.map((part, at) => part * l2[at]);
    return { value: value + dot(pull, x) / 2, gradient: plus(gradient, 1, pull) };
  };
  const onIteration = (iteration: number, value: number): void => {
    if (iteration % 10 === 0) rows.tell(`iteration ${iteration}: loss ${value.toPrecision(8)}`);
  };
  const { x, iterations, outcome } = minimize({ objective, start, l1, maxIter, tol, onIteration });
  if (outcome === "converged") rows.tell(`converged in ${iterations} iterations`);
  else {
    const remedy =
      outcome === "stuck"
        ? ": no step lowers the loss. Raise regParam"
        : ". Raise maxIter or regParam";
    rows.warn(`did not converge in ${iterations} iterations${remedy}.`);
  }
  return x;
}

/** Whether Spark would save these coefficients sparse, as it does where that takes fewer bytes. */
export function isWorthSparse(rows: readonly Float64Array[]): boolean {
  const nonZeros = rows.reduce(
    (count, row) => count + row.filter((value) => value !== 0).length,
    0,
  );
  return 1.5 * (nonZeros + 1) < rows.length * rows[0].length;
}
