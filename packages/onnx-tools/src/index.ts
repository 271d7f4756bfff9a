export { chainModels } from "./compose/chain.js";
export { rowByRow } from "./compose/row-by-row.js";
export { commonOpsets, upgradeModel } from "./compose/upgrade.js";
export { constantOf } from "./constant.js";
export { withExactInt64 } from "./exact-int64.js";
export { foresee } from "./foresee.js";
export { readModel } from "./format/read.js";
export { Message } from "./format/wire.js";
export { MessageWriter } from "./format/wire-writer.js";
export { writeModel } from "./format/write.js";
export { bodyOf } from "./functions.js";
export { type Attributes, GraphBuilder, splitOperator, toAttributes } from "./graph-builder.js";
export { inferNodeTypes, inferTypes } from "./inference/infer.js";
export { constantFact } from "./inference/items.js";
export type { Fact } from "./inference/site.js";
export { type InputShapes, withInputShapes } from "./input-shapes.js";
export type {
  Attribute,
  Dimension,
  Graph,
  GraphNode,
  Model,
  ValueInfo,
} from "./model.js";
export { operatorOf } from "./node.js";
export { PASSES, runPasses, type Step } from "./optimizer/optimize.js";
export { sortGraph } from "./order.js";
export { type Port, portOf } from "./ports.js";
export { ROOM_FOR_ROWS } from "./rows/mixing.js";
export { type FirstAxis, keepsRowsApart, type RowTrace, traceRows } from "./rows/trace.js";
export { sliceModel } from "./slice.js";
export { describeAttribute, describeTensor, type Summary, summarize } from "./summary.js";
export {
  bitsOf,
  dataOfBytes,
  ELEMENT_TYPES,
  type ElementType,
  type Item,
  sizeOf,
  type Tensor,
  tensor,
  tensorFrom,
} from "./tensor.js";
export { type Validation, validateFile, validateModel } from "./validate/validate.js";
export { describeValueType } from "./value-type.js";
export {
  allGraphs,
  allNodes,
  definedNames,
  mapNodes,
  mapSubgraphs,
  renameValues,
  requiredInputs,
  subgraphsOf,
} from "./walk.js";
export { allTensors, checkWeights, type Saved, saveModel, withWeights } from "./weights.js";
export { type ClassLabels, stripZipMap } from "./zipmap.js";
