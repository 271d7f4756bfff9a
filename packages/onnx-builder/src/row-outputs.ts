/** The outputs that tell of a row: why it has no answer, and which of its answers are null. */
import { STATUS_CODES } from "@pipeport/contract";
import { type Guard, type Node, ops, type PlanColumn } from "@pipeport/plan";
import type { Emitter } from "./emitter.js";

export interface Verdict {
  /** Each is `[N]`. */
  readonly status: string;
  readonly cause: string;
  readonly isTurnedAway: Node;
}

/** Each guard has a rank, the first the highest. The highest that holds is found in one reduction. */
export function verdictOf(guards: readonly Guard[], emitter: Emitter): Verdict {
  const count = guards.length;
  const flags = guards.map(({ when }) => emitter.batched(when));
  const stacked = emitter.op("Concat", flags, { axis: 0 });
  const byGuard = emitter.op("Reshape", [
    emitter.cast(stacked, "float"),
    emitter.ints([count, -1]),
  ]);
  const ranks = emitter.graph.constant(
    "float",
    guards.map((_, at) => count - at),
    [count, 1],
  );
  const top = emitter.op("ReduceMax", [emitter.op("Mul", [byGuard, ranks])], {
    axes: [0],
    keepdims: 0,
  });
  const rank = emitter.cast(top, "int64");
  const byRank = (values: readonly number[]): string =>
    emitter.op("Gather", [emitter.ints([0, ...values.toReversed()]), rank]);
  const isTurnedAway = emitter.op("Unsqueeze", [emitter.cast(top, "bool"), emitter.ints([1])]);
  return {
    status: byRank(guards.map(({ status }) => STATUS_CODES[status])),
    cause: byRank(guards.map((_, at) => at + 1)),
    isTurnedAway: emitter.standIn(isTurnedAway, "flag"),
  };
}

/** Whether an output can be null and its tensor not show it. In most types, NaN is nothing else. */
export function needsNullFlag({ type, missing }: PlanColumn): boolean {
  return ["double", "float", "vector", "array"].includes(type.kind) && !ops.is(missing, 0);
}

/** `[N, outputs]` */
export function nullFlags(outputs: readonly PlanColumn[], emitter: Emitter): string {
  const flags = outputs.map(({ missing }) => emitter.batched(missing));
  return emitter.op("Concat", flags, { axis: 1 });
}
