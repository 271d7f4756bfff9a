/** The public stage classes. One that is listed here can be loaded from a Spark save. */

export { LinearSVCModel } from "./classification/linear-svc.js";
export { LogisticRegressionModel } from "./classification/logistic-regression.js";
export { MultilayerPerceptronClassificationModel } from "./classification/multilayer-perceptron.js";
export { NaiveBayesModel } from "./classification/naive-bayes.js";
export { OneVsRestModel } from "./classification/one-vs-rest.js";
export { GaussianMixtureModel } from "./clustering/gaussian-mixture.js";
export { BisectingKMeansModel, KMeansModel } from "./clustering/k-means.js";
export { DistributedLDAModel, LocalLDAModel } from "./clustering/lda.js";
export { FMClassificationModel, FMRegressionModel } from "./factorization-machines.js";
export { Binarizer } from "./feature/binarizer.js";
export { Bucketizer } from "./feature/bucketizer.js";
export { DCT } from "./feature/dct.js";
export { ElementwiseProduct } from "./feature/elementwise-product.js";
export { FeatureHasher } from "./feature/feature-hasher.js";
export { ImputerModel } from "./feature/imputer.js";
export { IndexToString } from "./feature/index-to-string.js";
export { Interaction } from "./feature/interaction.js";
export { BucketedRandomProjectionLSHModel, MinHashLSHModel } from "./feature/lsh.js";
export { MaxAbsScalerModel } from "./feature/max-abs-scaler.js";
export { MinMaxScalerModel } from "./feature/min-max-scaler.js";
export { Normalizer } from "./feature/normalizer.js";
export { OneHotEncoderModel } from "./feature/one-hot-encoder.js";
export { PCAModel } from "./feature/pca.js";
export { PolynomialExpansion } from "./feature/polynomial-expansion.js";
export { RFormulaModel } from "./feature/r-formula.js";
export { RobustScalerModel } from "./feature/robust-scaler.js";
export {
  ChiSqSelectorModel,
  UnivariateFeatureSelectorModel,
  VarianceThresholdSelectorModel,
  VectorSlicer,
} from "./feature/selectors.js";
export { SQLTransformer } from "./feature/sql-transformer.js";
export { StandardScalerModel } from "./feature/standard-scaler.js";
export { StringIndexerModel } from "./feature/string-indexer.js";
export { TargetEncoderModel } from "./feature/target-encoder.js";
export { VectorAssembler } from "./feature/vector-assembler.js";
export { VectorIndexerModel } from "./feature/vector-indexer.js";
export { VectorSizeHint } from "./feature/vector-size-hint.js";
export { ALSModel } from "./recommendation/als.js";
export { FPGrowthModel } from "./recommendation/fp-growth.js";
export { AFTSurvivalRegressionModel } from "./regression/aft-survival-regression.js";
export { GeneralizedLinearRegressionModel } from "./regression/generalized-linear-regression.js";
export { IsotonicRegressionModel } from "./regression/isotonic-regression.js";
export { LinearRegressionModel } from "./regression/linear-regression.js";
export { CountVectorizerModel } from "./text/count-vectorizer.js";
export { HashingTF } from "./text/hashing-tf.js";
export { IDFModel } from "./text/idf.js";
export { NGram, RegexTokenizer, StopWordsRemover, Tokenizer } from "./text/tokens.js";
export { Word2VecModel } from "./text/word2vec.js";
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
