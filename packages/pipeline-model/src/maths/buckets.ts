import type { Node } from "@pipeport/plan";
import { ops } from "@pipeport/plan";
import { listOf, number, such } from "../params/kinds.js";

export const splits = such(
  listOf(number()),
  "at least three numbers in ascending order",
  (list) => list.length >= 3 && list.every((split, at) => at === 0 || list[at - 1] < split),
);

export function isOutside(value: Node, splits: readonly number[]): Node {
  const [lowest, highest] = [splits[0], splits[splits.length - 1]];
  // Only a bucket puts -0.0 below a split at 0, as Spark does.
  const isBelow = lowest === 0 ? ops.equal(ops.bucket(value, [0]), 0) : ops.less(value, lowest);
  return ops.or(
    lowest === -Infinity ? ops.FALSE : isBelow,
    highest === Infinity ? ops.FALSE : ops.greater(value, highest),
  );
}
