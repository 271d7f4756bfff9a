/** Every class that is read, by its family. */

import { adaBoostClassifier, adaBoostRegressor } from "./composites/ada-boost.js";
import { baggingClassifier, baggingRegressor } from "./composites/bagging.js";
import { calibratedClassifier, thresholdClassifier } from "./composites/calibration.js";
import * as multiclass from "./composites/multiclass.js";
import { columnTransformer, featureUnion, holderOf, pipeline } from "./composites/pipelines.js";
import { chain, multiOutput, transformedTarget } from "./composites/targets.js";
import * as voting from "./composites/voting.js";
import * as bayes from "./models/bayes.js";
import { catBoost, lightGbm, xgboost } from "./models/boosters.js";
import { birch, bisectingKMeans, nearestCentre } from "./models/clusters.js";
import * as forests from "./models/forests.js";
import {
  gaussianProcessClassifier,
  gaussianProcessRegressor,
  laplaceClassifier,
} from "./models/gaussian-process.js";
import * as gaussians from "./models/gaussians.js";
import {
  gradientBoostingClassifier,
  gradientBoostingRegressor,
} from "./models/gradient-boosting.js";
import { histBoostingClassifier, histBoostingRegressor } from "./models/hist-gradient-boosting.js";
import { isotonicRegression } from "./models/isotonic.js";
import * as linear from "./models/linear.js";
import * as neighbours from "./models/neighbours.js";
import {
  bernoulliMachine,
  perceptronClassifier,
  perceptronRegressor,
} from "./models/perceptron.js";
import { kernelRidge, oneClassSvm, svc, svr } from "./models/svm.js";
import type { Reader } from "./scope.js";
import { latentDirichlet } from "./text/topics.js";
import * as text from "./text/vectorizers.js";
import { traced } from "./traces/trace.js";
import {
  binsDiscretizer,
  powerTransformer,
  quantileTransformer,
} from "./transformers/distributions.js";
import { oneHotEncoder, ordinalEncoder, targetEncoder } from "./transformers/encoders.js";
import { polynomialFeatures, splineTransformer } from "./transformers/expansions.js";
import { missingIndicator, simpleImputer } from "./transformers/imputers.js";
import * as kernelMaps from "./transformers/kernel-maps.js";
import { iterativeImputer, knnImputer } from "./transformers/model-imputers.js";
import * as projections from "./transformers/projections.js";
import * as scalers from "./transformers/scalers.js";
import { featureAgglomeration, recursiveElimination, selector } from "./transformers/selectors.js";

/** A reader, and the names of its classes. One with no package is scikit-learn's. */
type Aliases = readonly [Reader, ...string[]];

export const FAMILIES: Readonly<Record<string, readonly Aliases[]>> = {
  Composites: [
    [pipeline, "Pipeline imblearn.Pipeline"],
    [columnTransformer, "ColumnTransformer"],
    [featureUnion, "FeatureUnion"],
    [
      holderOf("best_estimator_"),
      "GridSearchCV RandomizedSearchCV HalvingGridSearchCV HalvingRandomSearchCV",
    ],
    [holderOf("estimator"), "FrozenEstimator"],
    [holderOf("estimator_", "base_estimator_"), "SelfTrainingClassifier"],
    [voting.votingClassifier, "VotingClassifier"],
    [voting.votingRegressor, "VotingRegressor"],
    [voting.stackingClassifier, "StackingClassifier"],
    [voting.stackingRegressor, "StackingRegressor"],
    [
      baggingClassifier,
      "BaggingClassifier",
      "imblearn.BalancedBaggingClassifier imblearn.EasyEnsembleClassifier",
    ],
    [baggingRegressor, "BaggingRegressor"],
    [adaBoostClassifier, "AdaBoostClassifier imblearn.RUSBoostClassifier"],
    [adaBoostRegressor, "AdaBoostRegressor"],
    [calibratedClassifier, "CalibratedClassifierCV"],
    [thresholdClassifier, "TunedThresholdClassifierCV FixedThresholdClassifier"],
    [transformedTarget, "TransformedTargetRegressor"],
    [multiOutput, "MultiOutputClassifier MultiOutputRegressor"],
    [chain, "ClassifierChain RegressorChain"],
    [multiclass.oneVersusRest, "OneVsRestClassifier"],
    [multiclass.oneVersusOne, "OneVsOneClassifier"],
    [multiclass.outputCode, "OutputCodeClassifier"],
    [multiclass.constantPredictor, "_ConstantPredictor"],
  ],
  Imputers: [
    [simpleImputer, "SimpleImputer"],
    [missingIndicator, "MissingIndicator"],
    [knnImputer, "KNNImputer"],
    [iterativeImputer, "IterativeImputer"],
  ],
  Encoders: [
    [oneHotEncoder, "OneHotEncoder"],
    [ordinalEncoder, "OrdinalEncoder"],
    [targetEncoder, "TargetEncoder"],
  ],
  "Scalers and other transforms": [
    [scalers.standardScaler, "StandardScaler"],
    [scalers.robustScaler, "RobustScaler"],
    [scalers.maxAbsScaler, "MaxAbsScaler"],
    [scalers.minMaxScaler, "MinMaxScaler"],
    [scalers.normalizer, "Normalizer"],
    [scalers.binarizer, "Binarizer"],
    [powerTransformer, "PowerTransformer"],
    [quantileTransformer, "QuantileTransformer"],
    [binsDiscretizer, "KBinsDiscretizer"],
    [polynomialFeatures, "PolynomialFeatures"],
    [splineTransformer, "SplineTransformer"],
    [traced, "FunctionTransformer"],
  ],
  Selectors: [
    [
      selector,
      "VarianceThreshold SelectKBest SelectPercentile SelectFdr SelectFpr SelectFwe",
      "GenericUnivariateSelect SelectFromModel SequentialFeatureSelector",
    ],
    [recursiveElimination, "RFE RFECV"],
  ],
  Decompositions: [
    [projections.pca, "PCA IncrementalPCA"],
    [projections.plainProjection, "TruncatedSVD NeighborhoodComponentsAnalysis"],
    [projections.randomProjection, "GaussianRandomProjection SparseRandomProjection"],
    [projections.fastIca, "FastICA"],
    [projections.factorAnalysis, "FactorAnalysis"],
    [projections.sparsePca, "SparsePCA MiniBatchSparsePCA"],
    [projections.kernelPca, "KernelPCA"],
    [projections.kernelCenterer, "KernelCenterer"],
    [projections.partialLeastSquares, "PLSRegression PLSCanonical CCA"],
    [projections.plsSvd, "PLSSVD"],
    [featureAgglomeration, "FeatureAgglomeration"],
    [kernelMaps.nystroem, "Nystroem"],
    [kernelMaps.rbfSampler, "RBFSampler"],
    [kernelMaps.skewedChi2Sampler, "SkewedChi2Sampler"],
    [kernelMaps.additiveChi2Sampler, "AdditiveChi2Sampler"],
  ],
  Text: [
    [text.countVectorizer, "CountVectorizer"],
    [text.tfidfVectorizer, "TfidfVectorizer"],
    [text.hashingVectorizer, "HashingVectorizer"],
    [text.tfidfTransformer, "TfidfTransformer"],
    [latentDirichlet, "LatentDirichletAllocation"],
  ],
  "Linear models": [
    [
      linear.linearRegressor,
      "LinearRegression Ridge RidgeCV Lasso LassoCV ElasticNet ElasticNetCV Lars LarsCV",
      "LassoLars LassoLarsCV LassoLarsIC OrthogonalMatchingPursuit OrthogonalMatchingPursuitCV",
      "MultiTaskLasso MultiTaskLassoCV MultiTaskElasticNet MultiTaskElasticNetCV",
      "BayesianRidge ARDRegression HuberRegressor QuantileRegressor TheilSenRegressor",
      "SGDRegressor PassiveAggressiveRegressor LinearSVR",
    ],
    [linear.generalizedLinear, "PoissonRegressor GammaRegressor TweedieRegressor"],
    [linear.logisticRegression, "LogisticRegression LogisticRegressionCV"],
    [
      linear.linearClassifier,
      "RidgeClassifier RidgeClassifierCV LinearSVC Perceptron PassiveAggressiveClassifier",
    ],
    [linear.sgdClassifier, "SGDClassifier"],
    [linear.ransac, "RANSACRegressor"],
    [isotonicRegression, "IsotonicRegression"],
    [forests.dummyClassifier, "DummyClassifier"],
    [forests.dummyRegressor, "DummyRegressor"],
  ],
  Trees: [
    [
      forests.forestClassifier,
      "DecisionTreeClassifier ExtraTreeClassifier RandomForestClassifier ExtraTreesClassifier",
      "imblearn.BalancedRandomForestClassifier",
    ],
    [
      forests.forestRegressor,
      "DecisionTreeRegressor ExtraTreeRegressor RandomForestRegressor ExtraTreesRegressor",
    ],
    [forests.randomTreesEmbedding, "RandomTreesEmbedding"],
    [gradientBoostingClassifier, "GradientBoostingClassifier"],
    [gradientBoostingRegressor, "GradientBoostingRegressor"],
    [histBoostingClassifier, "HistGradientBoostingClassifier"],
    [histBoostingRegressor, "HistGradientBoostingRegressor"],
  ],
  Boosters: [
    [
      xgboost,
      "xgboost.XGBClassifier xgboost.XGBRegressor xgboost.XGBRanker",
      "xgboost.XGBRFClassifier xgboost.XGBRFRegressor",
    ],
    [
      lightGbm,
      "lightgbm.LGBMClassifier lightgbm.LGBMRegressor lightgbm.LGBMRanker lightgbm.Booster",
    ],
    [catBoost, "catboost.CatBoostClassifier catboost.CatBoostRegressor catboost.CatBoostRanker"],
  ],
  "Kernels and neighbours": [
    [svc, "SVC NuSVC"],
    [svr, "SVR NuSVR"],
    [kernelRidge, "KernelRidge"],
    [gaussianProcessRegressor, "GaussianProcessRegressor"],
    [gaussianProcessClassifier, "GaussianProcessClassifier"],
    [laplaceClassifier, "_BinaryGaussianProcessClassifierLaplace"],
    [neighbours.neighboursClassifier, "KNeighborsClassifier RadiusNeighborsClassifier"],
    [neighbours.neighboursRegressor, "KNeighborsRegressor RadiusNeighborsRegressor"],
    [neighbours.labelPropagation, "LabelPropagation LabelSpreading"],
    [gaussians.nearestCentroid, "NearestCentroid"],
  ],
  "Bayes and discriminants": [
    [bayes.gaussianBayes, "GaussianNB"],
    [bayes.multinomialBayes, "MultinomialNB"],
    [bayes.complementBayes, "ComplementNB"],
    [bayes.bernoulliBayes, "BernoulliNB"],
    [bayes.categoricalBayes, "CategoricalNB"],
    [gaussians.linearDiscriminant, "LinearDiscriminantAnalysis"],
    [gaussians.quadraticDiscriminant, "QuadraticDiscriminantAnalysis"],
  ],
  Networks: [
    [perceptronClassifier, "MLPClassifier"],
    [perceptronRegressor, "MLPRegressor"],
    [bernoulliMachine, "BernoulliRBM"],
  ],
  "Clusters and outliers": [
    [nearestCentre, "KMeans MiniBatchKMeans MeanShift AffinityPropagation"],
    [bisectingKMeans, "BisectingKMeans"],
    [birch, "Birch"],
    [gaussians.gaussianMixture, "GaussianMixture"],
    [gaussians.bayesianMixture, "BayesianGaussianMixture"],
    [forests.isolationForest, "IsolationForest"],
    [neighbours.localOutlierFactor, "LocalOutlierFactor"],
    [oneClassSvm, "OneClassSVM"],
    [linear.sgdOneClass, "SGDOneClassSVM"],
    [gaussians.ellipticEnvelope, "EllipticEnvelope"],
  ],
};
