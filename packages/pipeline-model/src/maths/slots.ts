import type { Attribute, SymbolicColumn } from "@pipeport/plan";
import { columnOf, ops } from "@pipeport/plan";
import type { Columns } from "../lowering/columns.js";

export function sliced(name: string, slots: readonly number[], columns: Columns): SymbolicColumn {
  const needed = slots.reduce((most, slot) => Math.max(most, slot + 1), 0);
  const vector = columns.vectorOfAtLeast(name, needed);
  const { attribute, heldSparse, entries } = columns.nullableVector(name);
  return columnOf(ops.pick(vector, slots), {
    attribute: attribute && ((slot) => attribute(slots[slot])),
    heldSparse,
    entries: entries && (() => ops.pick(entries(), slots)),
  });
}

export function attributeAt(
  names: readonly string[],
  parts: readonly SymbolicColumn[],
  slot: number,
): Attribute {
  let [at, own] = [0, slot];
  while (own >= ops.widthOf(parts[at].value)) own -= ops.widthOf(parts[at++].value);
  const { type, attribute } = parts[at];
  const known = attribute?.(own) ?? {};
  if (type.kind === "vector") return { ...known, name: `${names[at]}_${known.name ?? own}` };
  return { ...(type.kind === "double" ? known : {}), name: names[at] };
}
