export { asInputs } from "./as-inputs.js";
export {
  type Attribute,
  asData,
  columnOf,
  type Demand,
  inputColumn,
  type SymbolicColumn,
} from "./column.js";
export type { Compilable, Compiled, CompileOptions, SampledField, Settings } from "./compilable.js";
export { compute, computeBody } from "./evaluator/compute.js";
export {
  columnFrom,
  type Datum,
  datumAt,
  datumOrNull,
  hasUnits,
  itemsOf,
  valueTypeOf,
} from "./evaluator/datum.js";
export {
  evaluate,
  evaluateSettled,
  outputSchema,
  sizeMismatchFaults,
} from "./evaluator/evaluate.js";
export { MersenneTwister } from "./java/mersenne-twister.js";
export { HASHES, murmur3 } from "./java/murmur3.js";
export { javaDouble, javaFloat, printsAlikeInEveryJava, roundDecimal } from "./java/numbers.js";
export { pow } from "./java/pow.js";
export { CASED_LETTER, WITHIN_WORD, withSigmas } from "./java/sigma.js";
export { type Branch, branchesOf, expectedValue, hasCover } from "./nodes/branches.js";
export { cutPointsOf } from "./nodes/cut-points.js";
export {
  fromInputsUp,
  isAlwaysFinite,
  isSparseTest,
  isWhole,
  largestSize,
  mayBeNaN,
  perNode,
  possibleValues,
  upTo,
} from "./nodes/facts.js";
export {
  type ArithmeticOperator,
  isPower,
  type MathFunction,
  nextDouble,
} from "./nodes/functions.js";
export { memberTypeOf } from "./nodes/list.js";
export type { Call, Node, NodeOf, Scalar, ValueType } from "./nodes/node.js";
export { NULL_TERM } from "./nodes/node.js";
export {
  allRootsOf,
  type Details,
  faultOf,
  type Guard,
  guardReason,
  nodesBefore,
  nodesOf,
  type Plan,
  type PlanColumn,
  rootsOf,
  unsupportedFault,
  unsupportedRows,
  withOutputs,
} from "./nodes/plan.js";
export { printPlan } from "./nodes/print.js";
export { quadratureFor } from "./nodes/quadrature.js";
export { isOpenSetting, parseConf, type Setting, settingsRefusal } from "./nodes/settings.js";
export { describeStage, type StageName } from "./nodes/stage-name.js";
export {
  classesToShow,
  type Label,
  type Predicted,
  soleTarget,
  type Target,
} from "./nodes/target.js";
export {
  addend,
  depthOf,
  goesLeft,
  isLeaf,
  type Leaf,
  leavesOf,
  type MemberSplit,
  nodeCount,
  type Split,
  splitsOf,
  type Tree,
  withSides,
} from "./nodes/tree.js";
export { civilDate, firstOfMonth, floorDivide, floorModulo } from "./ops/calendar.js";
export { isConstant, outcomesFor } from "./ops/fold.js";
export * as ops from "./ops/index.js";
export * as regex from "./regex/index.js";
export {
  argmaxInParts,
  slotAsScalar,
  slotsAsScalars,
  vectorBehind,
  withoutNaN,
} from "./rewrites/by-slot.js";
export { callRefusal } from "./rewrites/exact-fallbacks.js";
export { capturedBy, type FoldNode, isFold, outcomeOf, startOf } from "./rewrites/folds.js";
export {
  type FilePlan,
  type InputTest,
  planForFiles,
  sparsenessRefusal,
} from "./rewrites/for-files.js";
export { FROM_SIMPLER, remainderFromSimpler } from "./rewrites/from-simpler.js";
export { isNegativeZero, withoutNegativeZero } from "./rewrites/negative-zero.js";
export { rebuilt, rewrite, withNodes } from "./rewrites/rewrite.js";
export { Sameness } from "./rewrites/sameness.js";
export { planScorer, type Scorer } from "./scorer.js";
