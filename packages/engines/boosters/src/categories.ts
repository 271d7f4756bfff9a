import { type Label, type Node, ops, upTo } from "@pipeport/plan";
import type { Faults } from "./faults.js";

/** A feature whose trees test the position of a value among its categories. */
export interface Categorical {
  readonly categories: readonly Label[];
  /** What the booster does with another value, where that is known, and with null. */
  readonly unseen: "isMissing" | "isUnknown";
  readonly missing: "raises" | "isMissing";
}

/** The position, or NaN. `name` is what a message calls the column. */
export function codeOf(value: Node, feature: Categorical, name: string, faults: Faults): Node {
  const { categories, unseen, missing } = feature;
  const spelt = categories.map((category) => {
    if (value.type === "text") return String(category);
    // CatBoost keeps a whole number as its digits.
    return typeof category !== "string" || /^(0|-?[1-9]\d*)$/.test(category)
      ? Number(category)
      : Number.NaN;
  });
  const values = upTo(spelt.length).filter((at) => !Number.isNaN(spelt[at]));
  // A key of 0 matches both zeros, and -0 would not.
  const keys = values.map((at) => (spelt[at] === 0 ? 0 : spelt[at]));
  const code = ops.lookUp(value, { keys, values, otherwise: Number.NaN });
  const isNull = ops.isBlank(value);
  if (missing === "raises") faults.reject(isNull, `${name} is null`);
  const isUnseen = ops.and(ops.isNotANumber(code), ops.not(isNull));
  if (unseen === "isUnknown")
    faults.unsupported(isUnseen, `${name} has a category that it has not seen`);
  return code;
}
