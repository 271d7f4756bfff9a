export { type EngineRules, fieldOf, type Reason, type SaveOptions } from "./engine-rules.js";
export { EngineVersion } from "./engine-version.js";
export { Columns, type Outputs, sizeMismatchOf } from "./lowering/columns.js";
export * as demands from "./lowering/demands.js";
export { A_NUMBER_OR_VECTOR, ANYTHING, TOKENS } from "./lowering/demands.js";
export { evidenceOf } from "./lowering/fitted-values.js";
export { stageError } from "./lowering/frame.js";
export { SOME_DECIMAL } from "./lowering/inputs.js";
export { type Step, stageNames } from "./lowering/lower.js";
export { lowerAlone } from "./lowering/lower-alone.js";
export type { PipelineRecord } from "./lowering/record.js";
export {
  dense,
  denseLike,
  entriesOf,
  isSparse,
  scaledLike,
  sparse,
  storedLike,
  storedSlots,
  timesFactors,
  unstoredSlots,
} from "./lowering/storage.js";
export { isOutside, splits } from "./maths/buckets.js";
export {
  classifierParams,
  classify,
  classifyByMargin,
  indexTarget,
  marginParams,
} from "./maths/classifier.js";
export { clusterOutput, cosineScores } from "./maths/clusters.js";
export { cosineTransform } from "./maths/cosine-transform.js";
export { digamma } from "./maths/digamma.js";
export { learnFromMidpoints, learnFromSlots } from "./maths/evidence.js";
export { hashTables, minHashes, needTypes } from "./maths/hashing.js";
export { indexLabels } from "./maths/index-labels.js";
export { dotProduct, type Matrix, matrixProduct } from "./maths/linear.js";
export { binaryProbability, bothSides, classScores } from "./maths/links.js";
export { normalQuantile } from "./maths/normal-quantile.js";
export { binOf, entryAt, interpolated } from "./maths/pieces.js";
export {
  byDecision,
  labelOf,
  logistic,
  mostProbable,
  multilabel,
  type Prediction,
  predictionOutputs,
  regression,
  withComplement,
} from "./maths/prediction.js";
export { outerProduct, outerSlots, polynomialTerms } from "./maths/products.js";
export { predictorParams, regress } from "./maths/regressor.js";
export { norm, reciprocals, standardized } from "./maths/scalers.js";
export { attributeAt, sliced } from "./maths/slots.js";
export { lastAtMost, lastBelow } from "./maths/trees.js";
export { type Accessors, withAccessors } from "./params/accessors.js";
export { doubleJson } from "./params/json.js";
export * as params from "./params/kinds.js";
export {
  between,
  column,
  flag,
  integer,
  jsonOf,
  listOf,
  number,
  oneOf,
  optional,
  outputColumn,
  type Param,
  type ParamSpecs,
  type ParamValues,
  such,
  text,
} from "./params/kinds.js";
export { ParamKey, ParamMap, type ParamPair } from "./params/param-map.js";
export { Params } from "./params/params.js";
export { columnPairs, eachPair, handleInvalid, oneColumn } from "./stage/column-pairs.js";
export { PipelineModel } from "./stage/pipeline-model.js";
export { RefusedStage } from "./stage/refused-stage.js";
export {
  type AnyStageClass,
  instanceOf,
  type SavedFiles,
  Stage,
  type StageClass,
  type StageDefinition,
  stageClass,
} from "./stage/stage.js";
export { StepStage } from "./stage/step-stage.js";
export { randomUid, sizedSchema, Transformer } from "./stage/transformer.js";
export { N_GRAM } from "./text/n-gram.js";
export { STOP_WORDS_REMOVER } from "./text/stop-words-remover.js";
export { REGEX_TOKENIZER, TOKENIZER } from "./text/tokenizers.js";
