export { type Accessors, withAccessors } from "./accessors.js";
export { evaluate, misfitFaults, outputSchema } from "./evaluator/evaluate.js";
export { FLINK_STAGES } from "./flink/stages/index.js";
export { murmur3 } from "./java/murmur3.js";
export { javaDouble, javaFloat } from "./java/numbers.js";
export {
  type Attribute,
  attributesFrom,
  columnOf,
  inputColumn,
  type SymbolicColumn,
} from "./lowering/column.js";
export type { Columns, Outputs } from "./lowering/columns.js";
export type { Compiled, CompileOptions } from "./lowering/compile.js";
export * as demands from "./lowering/demands.js";
export { stageError } from "./lowering/frame.js";
export type { Demand } from "./lowering/inputs.js";
export type { Step } from "./lowering/lower.js";
export { stageNames } from "./lowering/lower.js";
export { Outline } from "./outline.js";
export { ParamKey, ParamMap, type ParamPair } from "./param-map.js";
export type { Param, ParamSpecs, ParamValues } from "./params.js";
export * as params from "./params.js";
export { Params } from "./params-holder.js";
export { type LoadOptions, PipelineModel } from "./pipeline-model.js";
export {
  argmaxInParts,
  slotAsScalar,
  slotsAsScalars,
  vectorBehind,
  withoutNaN,
} from "./plan/by-slot.js";
export { isAlwaysFinite, mayBeNaN, perNode, possibleValues, upTo } from "./plan/facts.js";
export { isConstant, outcomesFor } from "./plan/fold.js";
export { type FilePlan, planForFiles, sparsenessRefusal } from "./plan/for-files.js";
export { FROM_SIMPLER, remainderFromSimpler } from "./plan/from-simpler.js";
export {
  type ArithmeticOperator,
  type Comparison,
  type MathFunction,
  nextDouble,
} from "./plan/functions.js";
export type {
  LookUpTable,
  Node,
  NodeOf,
  Scalar,
  TermOperation,
  TextFunction,
  ValueType,
} from "./plan/node.js";
export * as ops from "./plan/ops.js";
export {
  describeStage,
  type Guard,
  guardReason,
  nodesOf,
  type Plan,
  type PlanColumn,
  rootsOf,
  type StageName,
  type Target,
  withOutputs,
} from "./plan/plan.js";
export { describeOperation, printPlan } from "./plan/print.js";
export { rebuilt, rewrite, withNodes } from "./plan/rewrite.js";
export {
  addend,
  goesLeft,
  isLeaf,
  type Leaf,
  leavesOf,
  type MemberSplit,
  type Split,
  splitsOf,
  type Tree,
} from "./plan/tree.js";
export * as regex from "./regex/index.js";
export { type Draft, draftPipeline, sparkClass, stageFolders } from "./spark/draft.js";
export { doubleJson, membersOf, objectJson } from "./spark/json-text.js";
export { openSavedStage } from "./spark/open-saved-stage.js";
export { savedMetadata } from "./spark/original.js";
export type { SavedStage } from "./spark/saved-stage.js";
export { checkDestination, type SaveOptions } from "./spark/write-folder.js";
export { SQL_FUNCTIONS } from "./sql/functions/index.js";
export { type AnyStageClass, defineStage, Stage } from "./stage.js";
export * from "./stages/index.js";
export { SPARK_STAGES } from "./stages/spark-stages.js";
export { failOnInvalid, randomUid, sizedSchema, Transformer } from "./transformer.js";
