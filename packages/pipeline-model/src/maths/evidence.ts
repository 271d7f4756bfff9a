import { type Node, slotAsScalar, splitsOf, type Tree } from "@pipeport/plan";
import type { Columns } from "../lowering/columns.js";
import { evidenceOf } from "../lowering/fitted-values.js";

/** For trees that split half way between two values that they were fitted on. */
export function learnFromMidpoints(features: Node, trees: readonly Tree[], columns: Columns): void {
  if (!columns.unrecorded.lacksSchema || features.kind === "input") return;
  const bySlot = new Map<number, number[]>();
  for (const split of splitsOf(trees)) {
    if (!("threshold" in split)) continue;
    if (!bySlot.has(split.slot)) bySlot.set(split.slot, []);
    bySlot.get(split.slot)?.push(split.threshold);
  }
  for (const [slot, thresholds] of bySlot)
    columns.unrecorded.learn(slotAsScalar(features, slot), evidenceOf(thresholds, "midpoints"));
}

/** Each list has, for every slot of a vector, a value that the slot had. */
export function learnFromSlots(
  vector: Node,
  lists: readonly Float64Array[],
  columns: Columns,
): void {
  if (!columns.unrecorded.lacksSchema || vector.kind !== "concat") return;
  let slot = 0;
  for (const part of vector.inputs) {
    columns.unrecorded.learn(
      part,
      evidenceOf(
        lists.map((list) => list[slot]),
        "values",
      ),
    );
    slot += part.width ?? 1;
  }
}
