/**
 * Every element that the reader knows, with all of its attributes and children. What is not listed
 * here is refused, so nothing in a file is passed over by accident.
 *
 * A name may end in marks. For an attribute, `!` is required, `!4.3-` required from that version,
 * and `!-4.2` up to it. Children stand in their order, with `?`, `*` and `+` as in a pattern.
 * `@4.1` is the version that brought either in.
 */
export interface Listing {
  /** The attributes that the reader honours, or whose values it refuses one by one. */
  readonly reads?: string;
  /** The attributes that have no effect on an answer. */
  readonly inert?: string;
  readonly holds?: string;
  /** Nothing in it has an effect on an answer, or it is free in form. */
  readonly isOpaque?: boolean;
}

export const PREDICATE = "True|False|SimplePredicate|SimpleSetPredicate|CompoundPredicate";
export const EXPRESSION =
  "Constant|FieldRef|NormContinuous|NormDiscrete|Discretize|MapValues|TextIndex|Apply|Aggregate|Lag";
export const TABLE = "InlineTable|TableLocator";
export const MODEL = [
  "AnomalyDetectionModel|AssociationModel|BaselineModel|BayesianNetworkModel|ClusteringModel",
  "GaussianProcessModel|GeneralRegressionModel|MiningModel|NaiveBayesModel|NearestNeighborModel",
  "NeuralNetwork|RegressionModel|RuleSetModel|Scorecard|SequenceModel|SupportVectorMachineModel",
  "TextModel|TimeSeriesModel|TreeModel",
].join("|");

const OPAQUE: Listing = { isOpaque: true };

export const ELEMENTS: Readonly<Record<string, Listing>> = {
  PMML: {
    reads: "version!",
    inert: "schemaLocation x-baseVersion",
    holds: `Header MiningBuildTask? DataDictionary TransformationDictionary? ${MODEL}* Extension*`,
  },
  Header: {
    ...OPAQUE,
    inert: "copyright!-4.0 description modelVersion",
    holds: "Application? Annotation* Timestamp?",
  },
  Application: { ...OPAQUE, inert: "name! version" },
  MiningBuildTask: OPAQUE,
  ModelStats: OPAQUE,
  ModelExplanation: OPAQUE,
  Partition: OPAQUE,
  Taxonomy: OPAQUE,
  Extension: OPAQUE,

  DataDictionary: { inert: "numberOfFields", holds: "DataField+ Taxonomy*" },
  DataField: {
    reads: "name! optype! dataType!",
    inert: "displayName taxonomy isCyclic",
    holds: "Interval* Value*",
  },
  Value: { reads: "value! property displayValue" },
  Interval: { reads: "closure! leftMargin rightMargin" },
  MiningSchema: { holds: "MiningField+" },
  MiningField: {
    reads: `name! usageType optype outliers lowValue highValue missingValueReplacement
      missingValueTreatment invalidValueTreatment invalidValueReplacement@4.4
      x-invalidValueReplacement`,
    inert: "importance",
  },
  Targets: { holds: "Target+" },
  Target: {
    reads: "field!-4.2 optype castInteger min max rescaleConstant rescaleFactor",
    holds: "TargetValue*",
  },
  TargetValue: {
    reads: "value displayValue priorProbability defaultValue",
    inert: "rawDataValue",
    holds: "Partition?",
  },
  Output: { holds: "OutputField+" },
  OutputField: {
    reads: `name! dataType!4.3- targetField feature value rank rankOrder segmentId
      isMultiValued isFinalResult@4.3`,
    // The last three are for association rules alone.
    inert: "displayName optype ruleFeature algorithm rankBasis",
    holds: `Decisions? ${EXPRESSION}? Value*`,
  },
  Decisions: OPAQUE,
  ModelVerification: { ...OPAQUE, holds: "VerificationFields InlineTable" },
  VerificationFields: { ...OPAQUE, holds: "VerificationField+" },
  VerificationField: { ...OPAQUE, inert: "field!" },

  TransformationDictionary: { holds: "DefineFunction* DerivedField*" },
  LocalTransformations: { holds: "DerivedField*" },
  DerivedField: {
    reads: "name optype! dataType!",
    inert: "displayName",
    holds: `${EXPRESSION} Interval* Value*`,
  },
  DefineFunction: {
    reads: "name! dataType",
    inert: "optype!",
    holds: `ParameterField+ ${EXPRESSION}`,
  },
  ParameterField: { reads: "name! dataType", inert: "optype displayName" },
  Constant: { reads: "dataType missing@4.4" },
  FieldRef: { reads: "field! mapMissingTo" },
  Apply: {
    reads: "function! mapMissingTo defaultValue invalidValueTreatment",
    holds: `${EXPRESSION}*`,
  },
  NormContinuous: { reads: "field! mapMissingTo outliers", holds: "LinearNorm+" },
  LinearNorm: { reads: "orig! norm!" },
  NormDiscrete: { reads: "field! value! mapMissingTo", inert: "method" },
  Discretize: { reads: "field! mapMissingTo defaultValue dataType", holds: "DiscretizeBin*" },
  DiscretizeBin: { reads: "binValue!", holds: "Interval" },
  MapValues: {
    reads: "outputColumn! mapMissingTo defaultValue dataType",
    holds: `FieldColumnPair* ${TABLE}?`,
  },
  FieldColumnPair: { reads: "field! column!" },
  InlineTable: { holds: "row*" },
  row: OPAQUE,
  TextIndex: {
    reads: `textField! localTermWeights isCaseSensitive maxLevenshteinDistance
      wordSeparatorCharacterRE wordRE x-wordRE tokenize`,
    // Where every hit is exact, all hits are the best.
    inert: "countHits",
    holds: `TextIndexNormalization* ${EXPRESSION}?`,
  },
  TextIndexNormalization: {
    reads: "inField outField regexField recursive isCaseSensitive maxLevenshteinDistance",
    // These bear only on a row that is no pattern, which is refused.
    inert: "wordSeparatorCharacterRE wordRE x-wordRE tokenize",
    holds: `${TABLE}?`,
  },

  True: {},
  False: {},
  SimplePredicate: { reads: "field! operator! value" },
  SimpleSetPredicate: { reads: "field! booleanOperator!", holds: "Array" },
  CompoundPredicate: { reads: "booleanOperator!", holds: `${PREDICATE}+` },
  ScoreDistribution: { reads: "value! recordCount! confidence probability" },

  Array: { inert: "n type!4.0-" },
  "REAL-SparseArray": {
    reads: "defaultValue",
    inert: "n",
    holds: "Indices? REAL-Entries|Entries?",
  },
  Indices: {},
  "REAL-Entries": {},
  Entries: {},
  Matrix: {
    reads: "kind nbRows nbCols diagDefault offDiagDefault",
    holds: "Array|MatCell*",
  },
  MatCell: { reads: "row! col!" },
};
