export { evaluate, misfitFaults, outputSchema } from "./evaluator/evaluate.js";
export { type Attribute, columnOf, inputColumn, type SymbolicColumn } from "./lowering/column.js";
export type { Columns, Outputs } from "./lowering/columns.js";
export type { Compiled, CompileOptions } from "./lowering/compile.js";
export { stageNames } from "./lowering/lower.js";
export * as params from "./params.js";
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
export { type FilePlan, planForFiles } from "./plan/for-files.js";
export {
  type ArithmeticOperator,
  type Comparison,
  type MathFunction,
  nextDouble,
} from "./plan/functions.js";
export type { LookUpTable, Node, NodeOf, Scalar, ValueType } from "./plan/node.js";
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
export { rebuilt } from "./plan/rewrite.js";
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
export { type AnyStageClass, defineStage, Stage } from "./stage.js";
export * from "./stages/index.js";
export { failOnInvalid, Transformer } from "./transformer.js";
