import { EXPRESSION, type Listing, MODEL, PREDICATE, TABLE } from "./elements.js";

const START = "MiningSchema Output? ModelStats? ModelExplanation? Targets? LocalTransformations?";

function model({ reads = "", inert = "", holds }: Listing, start = START): Listing {
  return {
    reads: `functionName! isScorable x-mathContext ${reads}`,
    inert: `modelName algorithmName ${inert}`,
    holds: `${start} ${holds} ModelVerification? Extension*`,
  };
}

const MEASURE = [
  "euclidean|squaredEuclidean|chebychev|cityBlock|minkowski",
  "simpleMatching|jaccard|tanimoto|binarySimilarity",
].join("|");
const KERNEL = "LinearKernelType|PolynomialKernelType|RadialBasisKernelType|SigmoidKernelType";
const DISTRIBUTION = "AnyDistribution|GaussianDistribution|PoissonDistribution|UniformDistribution";

/** The models and their parts, in the notation of `elements.ts`. */
export const MODEL_ELEMENTS: Readonly<Record<string, Listing>> = {
  AnomalyDetectionModel: model(
    { reads: "algorithmType! sampleDataSize", holds: `${MODEL} MeanClusterDistances?` },
    "MiningSchema Output? LocalTransformations? ModelVerification?",
  ),
  MeanClusterDistances: { holds: "Array" },

  ClusteringModel: model(
    {
      reads: "modelClass!",
      inert: "numberOfClusters!",
      holds: "ComparisonMeasure ClusteringField* CenterFields? MissingValueWeights? Cluster+",
    },
    START.replace(" Targets?", ""),
  ),
  ClusteringField: {
    reads: "field! isCenterField fieldWeight similarityScale compareFunction",
    holds: "Comparisons?",
  },
  Comparisons: { holds: "Matrix" },
  CenterFields: { holds: "DerivedField+" },
  MissingValueWeights: { holds: "Array" },
  Cluster: { reads: "id name", inert: "size", holds: "KohonenMap? Array? Partition? Covariances?" },
  KohonenMap: { isOpaque: true },
  Covariances: { isOpaque: true },
  ComparisonMeasure: { reads: "kind! compareFunction", inert: "minimum maximum", holds: MEASURE },
  ...Object.fromEntries(MEASURE.split("|").map((name) => [name, {}])),
  minkowski: { reads: "p-parameter!" },
  binarySimilarity: {
    reads: `c00-parameter! c01-parameter! c10-parameter! c11-parameter!
      d00-parameter! d01-parameter! d10-parameter! d11-parameter!`,
  },

  GeneralRegressionModel: model({
    reads: `modelType! targetVariableName targetReferenceCategory cumulativeLink linkFunction
      linkParameter trialsVariable trialsValue distParameter offsetVariable offsetValue
      endTimeVariable baselineStrataVariable`,
    inert: "distribution modelDF startTimeVariable subjectIDVariable statusVariable",
    holds: `ParameterList FactorList? CovariateList? PPMatrix PCovMatrix? ParamMatrix
      EventValues? BaseCumHazardTables?`,
  }),
  ParameterList: { holds: "Parameter*" },
  Parameter: { reads: "name! referencePoint", inert: "label" },
  FactorList: { holds: "Predictor*" },
  CovariateList: { holds: "Predictor*" },
  Predictor: { reads: "name! contrastMatrixType", holds: "Categories? Matrix?" },
  Categories: { holds: "Category+" },
  Category: { reads: "value!" },
  PPMatrix: { holds: "PPCell*" },
  PPCell: { reads: "value! predictorName! parameterName! targetCategory" },
  PCovMatrix: { isOpaque: true },
  ParamMatrix: { holds: "PCell*" },
  PCell: { reads: "parameterName! beta! targetCategory", inert: "df" },
  EventValues: { isOpaque: true },
  BaseCumHazardTables: { reads: "maxTime", holds: "BaselineStratum|BaselineCell+" },
  BaselineStratum: { reads: "value! maxTime!", inert: "label", holds: "BaselineCell*" },
  BaselineCell: { reads: "time! cumHazard!" },

  MiningModel: model({ holds: "Regression|DecisionTree* Segmentation?" }),
  Segmentation: {
    reads: `multipleModelMethod! missingPredictionTreatment@4.4 missingThreshold@4.4
      x-missingPredictionTreatment x-missingThreshold`,
    holds: "LocalTransformations? Segment+",
  },
  Segment: { reads: "id weight", holds: `${PREDICATE} ${MODEL} VariableWeight?@4.4` },
  VariableWeight: { reads: "field!" },

  NaiveBayesModel: model({ reads: "threshold!", holds: "BayesInputs BayesOutput" }),
  BayesInputs: { holds: "BayesInput+" },
  BayesInput: { reads: "fieldName!", holds: "TargetValueStats? DerivedField? PairCounts*" },
  BayesOutput: { inert: "fieldName!", holds: "TargetValueCounts" },
  PairCounts: { reads: "value!", holds: "TargetValueCounts" },
  TargetValueCounts: { holds: "TargetValueCount+" },
  TargetValueCount: { reads: "value! count!" },
  TargetValueStats: { holds: "TargetValueStat+" },
  TargetValueStat: { reads: "value!", holds: DISTRIBUTION },
  GaussianDistribution: { reads: "mean! variance!" },
  PoissonDistribution: { reads: "mean!" },

  NearestNeighborModel: model({
    reads: `numberOfNeighbors! continuousScoringMethod categoricalScoringMethod
      instanceIdVariable threshold`,
    holds: "TrainingInstances ComparisonMeasure KNNInputs",
  }),
  TrainingInstances: {
    reads: "isTransformed",
    inert: "recordCount fieldCount",
    holds: `InstanceFields ${TABLE}`,
  },
  InstanceFields: { holds: "InstanceField+" },
  InstanceField: { reads: "field! column" },
  KNNInputs: { holds: "KNNInput+" },
  KNNInput: { reads: "field! fieldWeight compareFunction" },

  NeuralNetwork: model({
    reads: "activationFunction! normalizationMethod threshold width altitude",
    inert: "numberOfLayers",
    holds: "NeuralInputs NeuralLayer+ NeuralOutputs?",
  }),
  NeuralInputs: { inert: "numberOfInputs", holds: "NeuralInput+" },
  NeuralInput: { reads: "id!", holds: "DerivedField" },
  NeuralLayer: {
    reads: "activationFunction normalizationMethod threshold width altitude",
    inert: "numberOfNeurons",
    holds: "Neuron+",
  },
  Neuron: { reads: "id! bias width altitude", holds: "Con+" },
  Con: { reads: "from! weight!" },
  NeuralOutputs: { inert: "numberOfOutputs", holds: "NeuralOutput+" },
  NeuralOutput: { reads: "outputNeuron!", holds: "DerivedField" },

  RegressionModel: model({
    reads: "normalizationMethod targetFieldName",
    inert: "modelType",
    holds: "RegressionTable+",
  }),
  RegressionTable: {
    reads: "intercept! targetCategory",
    holds: "NumericPredictor* CategoricalPredictor* PredictorTerm*",
  },
  NumericPredictor: { reads: "name! exponent coefficient!", inert: "mean" },
  CategoricalPredictor: { reads: "name! value! coefficient!" },
  PredictorTerm: { reads: "coefficient!", inert: "name", holds: "FieldRef+" },

  RuleSetModel: model({ holds: "RuleSet" }),
  RuleSet: {
    reads: "defaultScore defaultConfidence",
    inert: "recordCount nbCorrect",
    holds: "RuleSelectionMethod+ ScoreDistribution* SimpleRule|CompoundRule*",
  },
  RuleSelectionMethod: { reads: "criterion!" },
  SimpleRule: {
    reads: "id score! confidence weight",
    inert: "recordCount nbCorrect",
    holds: `${PREDICATE} ScoreDistribution*`,
  },
  CompoundRule: { holds: `${PREDICATE} SimpleRule|CompoundRule+` },

  Scorecard: model({
    reads: "initialScore useReasonCodes reasonCodeAlgorithm baselineScore",
    inert: "baselineMethod",
    holds: "Characteristics",
  }),
  Characteristics: { holds: "Characteristic+" },
  Characteristic: { reads: "reasonCode baselineScore", inert: "name", holds: "Attribute+" },
  Attribute: { reads: "reasonCode partialScore", holds: `${PREDICATE} ComplexPartialScore?@4.2` },
  ComplexPartialScore: { holds: EXPRESSION },

  SupportVectorMachineModel: model({
    reads: `threshold svmRepresentation classificationMethod maxWins
      alternateBinaryTargetCategory`,
    holds: `${KERNEL} VectorDictionary SupportVectorMachine+`,
  }),
  LinearKernelType: { inert: "description" },
  PolynomialKernelType: { reads: "gamma coef0 degree", inert: "description" },
  RadialBasisKernelType: { reads: "gamma", inert: "description" },
  SigmoidKernelType: { reads: "gamma coef0", inert: "description" },
  VectorDictionary: { inert: "numberOfVectors", holds: "VectorFields VectorInstance*" },
  VectorFields: { inert: "numberOfFields", holds: "FieldRef|CategoricalPredictor+" },
  VectorInstance: { reads: "id!", holds: "REAL-SparseArray|Array" },
  SupportVectorMachine: {
    reads: "targetCategory alternateTargetCategory threshold",
    holds: "SupportVectors? Coefficients",
  },
  SupportVectors: { inert: "numberOfSupportVectors numberOfAttributes", holds: "SupportVector+" },
  SupportVector: { reads: "vectorId!" },
  Coefficients: { reads: "absoluteValue", inert: "numberOfCoefficients", holds: "Coefficient+" },
  Coefficient: { reads: "value" },

  TreeModel: model({
    reads: "missingValueStrategy missingValuePenalty noTrueChildStrategy",
    inert: "splitCharacteristic",
    holds: "Node",
  }),
  Node: {
    reads: "id score!-3.1 recordCount defaultChild",
    holds: `${PREDICATE} Partition? ScoreDistribution* Node* Regression|DecisionTree?`,
  },
};
