import type { EngineVersion } from "@pipeport/pipeline-model";
import type { Node } from "@pipeport/plan";
import { ops } from "@pipeport/plan";

/** From 3.2, a margin of +Infinity leaves NaN in each other slot that is not finite. */
export function softmaxIn(version: EngineVersion, raw: Node): Node {
  return ops.softmax(raw, { multipliesRest: !version.isBefore(3, 2) });
}
