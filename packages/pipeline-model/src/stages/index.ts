/** The fitted stages that Spark can save. A class that is listed here can be loaded. */
export { LogisticRegressionModel } from "./classification/logistic-regression.js";
export { Bucketizer } from "./feature/bucketizer.js";
export { ImputerModel } from "./feature/imputer.js";
export { IndexToString } from "./feature/index-to-string.js";
export { MinMaxScalerModel } from "./feature/min-max-scaler.js";
export { OneHotEncoderModel, StatelessOneHotEncoder } from "./feature/one-hot-encoder.js";
export { StandardScalerModel } from "./feature/standard-scaler.js";
export { StringIndexerModel } from "./feature/string-indexer.js";
export { VectorAssembler } from "./feature/vector-assembler.js";
export { VectorIndexerModel } from "./feature/vector-indexer.js";
export { LinearRegressionModel } from "./regression/linear-regression.js";
export {
  DecisionTreeClassificationModel,
  GBTClassificationModel,
  RandomForestClassificationModel,
} from "./tree/tree-classifiers.js";
export {
  DecisionTreeRegressionModel,
  GBTRegressionModel,
  RandomForestRegressionModel,
} from "./tree/tree-regressors.js";
