/** Python has three nulls, which its estimators tell apart. A file has one. */

import { Named, type Value } from "../dump/values.js";
import type { Scope } from "../scope.js";
import { type Block, holdsNumbers } from "./data.js";

/** "NaN", "None" or "NA", for a value that is one of those. */
export function nullNamed(value: Value): string | undefined {
  if (value === null) return "None";
  if (value instanceof Named) return value.name === "pandas.NA" ? "NA" : undefined;
  return Number.isNaN(value) ? "NaN" : undefined;
}

/** What a step does with a column's null, which is the kind that the user's rows hold, or else NaN. */
export function atNull<T>(
  column: Block,
  name: string,
  scope: Scope,
  outcome: (kind: string) => T,
): T {
  const isNumeric = holdsNumbers(column) && column.dtype !== "object";
  const kinds = isNumeric || !column.nulls?.length ? ["NaN"] : column.nulls;
  const [first, ...others] = kinds.map(outcome);
  if (others.every((other) => Object.is(other, first))) return first;
  throw scope.refusal(
    `tells ${kinds.join(" from ")}, and ${name} holds both, where a file has one null`,
    "Make them one kind, as frame.fillna(numpy.nan) does, and fit again.",
  );
}
