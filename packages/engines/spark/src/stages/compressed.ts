import type { EngineVersion } from "@pipeport/pipeline-model";
import { columnOf, type Node, ops, perNode, type SymbolicColumn } from "@pipeport/plan";

const storedIn = perNode((vector) => ops.sum(ops.indicator(ops.isNonZero(vector))));

export function compressed(vector: Node, version: EngineVersion): SymbolicColumn {
  return columnOf(vector, { heldSparse: () => isCompressed(vector, version) });
}

/** Where Spark's `compressed` makes a vector sparse: wherever it reckons that to take fewer bytes. */
export function isCompressed(vector: Node, version: EngineVersion): Node {
  const overhead = version.isBefore(4, 1) ? 12 : 16;
  return ops.less(ops.add(ops.multiply(storedIn(vector), 12), overhead), 8 * ops.widthOf(vector));
}
