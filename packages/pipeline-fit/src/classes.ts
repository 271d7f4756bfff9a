/** The estimators, tuners and evaluators. A class that is listed here can be loaded. */
export { BinaryClassificationEvaluator } from "./evaluation/binary.js";
export { MulticlassClassificationEvaluator } from "./evaluation/multiclass.js";
export { RegressionEvaluator } from "./evaluation/regression.js";
export { CountVectorizer } from "./feature/count-vectorizer.js";
export { IDF } from "./feature/idf.js";
export { Imputer } from "./feature/imputer.js";
export { OneHotEncoder } from "./feature/one-hot-encoder.js";
export { QuantileDiscretizer } from "./feature/quantile-discretizer.js";
export { MaxAbsScaler, MinMaxScaler, StandardScaler } from "./feature/scalers.js";
export { StringIndexer } from "./feature/string-indexer.js";
export { VectorIndexer } from "./feature/vector-indexer.js";
export { LinearRegression } from "./linear/linear-regression.js";
export { LogisticRegression } from "./linear/logistic-regression.js";
export { CrossValidator } from "./tuning/cross-validator.js";
export { TrainValidationSplit } from "./tuning/train-validation-split.js";
