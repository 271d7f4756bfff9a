import { interpolated, regression } from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import { arrayOf, type Data } from "../data/data.js";
import { finiteMatrix } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";

export const isotonicRegression: Reader = {
  takesAnyColumns: true,
  predict: (saved, data, scope) => regression(fittedAt(saved, data, scope)),
  transform: (saved, data, scope) => ({
    ...arrayOf(fittedAt(saved, data, scope)),
    container: "flat",
  }),
};

function fittedAt(saved: Saved, data: Data, scope: Scope): Node {
  const given = finiteMatrix(data, scope);
  if (given.width !== 1) throw saved.error(`takes one column, and is given ${given.width}.`);
  const [xs, ys] = [saved.numbers("X_thresholds_"), saved.numbers("y_thresholds_")];
  const rounded = (value: Node): Node =>
    saved.get("X_thresholds_").dtype === "float32" ? ops.math("float32", value) : value;
  const x = rounded(ops.slot(given.x, 0));
  const value = rounded(interpolated(x, xs, ys));
  if (saved.is("out_of_bounds", "clip") || xs.length === 1) return value;
  const isOutside = ops.or(ops.less(x, xs[0]), ops.greater(x, xs[xs.length - 1]));
  if (saved.is("out_of_bounds", "nan")) return ops.choose(isOutside, Number.NaN, value);
  scope.reject(isOutside, "a value is outside the range that it was fitted on");
  return value;
}
