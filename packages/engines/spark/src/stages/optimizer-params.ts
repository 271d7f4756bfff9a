/** The params of Spark's optimizers. */
export const OPTIMIZER_PARAMS = [
  "aggregationDepth",
  "elasticNetParam",
  "fitIntercept",
  "maxBlockSizeInMB",
  "maxIter",
  "regParam",
  "seed",
  "solver",
  "standardization",
  "stepSize",
  "tol",
  "weightCol",
];
