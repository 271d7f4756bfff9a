import { type Node, ops } from "@pipeport/plan";
import { finiteMatrix, type Matrix, matrixOf } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import { binarized } from "../models/bayes.js";
import { oneOf, type Reader, type Scope } from "../scope.js";

interface Scaling {
  readonly centre?: Float64Array;
  readonly scale?: Float64Array;
}

/** Subtracts, and then divides. A sparse matrix is multiplied by the reciprocal instead. */
function scaler(scalingOf: (saved: Saved, matrix: Matrix) => Scaling): Reader {
  return {
    transform(saved, data, scope) {
      const matrix = matrixOf(data, scope, true);
      const { centre, scale } = scalingOf(saved, matrix);
      const centred = centre ? matrix.rounded(ops.subtract(matrix.x, centre)) : matrix.x;
      if (!scale) return matrix.changed(centred);
      const scaled = matrix.isSparse
        ? ops.multiply(centred, matrix.cast(scale.map((own) => 1 / own)))
        : ops.divide(centred, scale);
      return matrix.changed(saved.is("clip", true) ? ops.clamp(scaled, -1, 1) : scaled);
    },
    inverse(saved, data, scope) {
      const matrix = matrixOf(data, scope, true);
      const { centre, scale } = scalingOf(saved, matrix);
      return matrix.changed(
        ops.add(matrix.rounded(ops.multiply(matrix.x, scale ?? 1)), centre ?? 0),
      );
    },
  };
}

export const standardScaler = scaler((saved, matrix) => {
  const fitted = (param: string, name: string): Float64Array | undefined => {
    if (!saved.is(param, true)) return undefined;
    return saved.version.isBefore(1, 8) ? saved.numbers(name) : matrix.cast(saved.numbers(name));
  };
  return { centre: fitted("with_mean", "mean_"), scale: fitted("with_std", "scale_") };
});

export const robustScaler = scaler((saved) => ({
  centre: saved.is("with_centering", true) ? saved.numbers("center_") : undefined,
  scale: saved.is("with_scaling", true) ? saved.numbers("scale_") : undefined,
}));

export const maxAbsScaler = scaler((saved) => ({ scale: saved.numbers("scale_") }));

export const minMaxScaler: Reader = {
  transform(saved, data, scope) {
    const matrix = matrixOf(data, scope, true);
    const scaled = matrix.rounded(ops.multiply(matrix.x, saved.numbers("scale_")));
    const moved = ops.add(scaled, saved.numbers("min_"));
    const [lowest, highest] = saved.numbers("feature_range");
    return matrix.changed(saved.is("clip", true) ? ops.clamp(moved, lowest, highest) : moved);
  },
  inverse(saved, data, scope) {
    const matrix = matrixOf(data, scope, true);
    const moved = matrix.rounded(ops.subtract(matrix.x, saved.numbers("min_")));
    return matrix.changed(ops.divide(moved, saved.numbers("scale_")));
  },
};

const NORMS: Readonly<Record<string, (x: Node) => Node>> = {
  l1: (x) => ops.sum(ops.math("abs", x)),
  l2: (x) => ops.math("sqrt", ops.sum(ops.multiply(x, x))),
  max: (x) => ops.reduce("max", ops.math("abs", x)),
};

/** By an estimator's `norm`, if it has one. A dense row that is nearly all 0 is left as it is. */
export function normalized(
  saved: Saved,
  x: Node,
  matrix: Pick<Matrix, "isSparse" | "dtype">,
  scope: Scope,
): Node {
  if (!saved.has("norm")) return x;
  const norm = oneOf(NORMS, saved, "norm", scope)(x);
  const epsilon = matrix.dtype === "float32" ? 2 ** -23 : Number.EPSILON;
  const isZero = matrix.isSparse ? ops.equal(norm, 0) : ops.less(norm, 10 * epsilon);
  return ops.divide(x, ops.choose(isZero, 1, norm));
}

export const normalizer: Reader = {
  transform(saved, data, scope) {
    const matrix = finiteMatrix(data, scope);
    return matrix.changed(normalized(saved, matrix.x, matrix, scope));
  },
};

export const binarizer: Reader = {
  transform(saved, data, scope) {
    const matrix = finiteMatrix(data, scope);
    return matrix.changed(binarized(matrix, saved.numbers("threshold")));
  },
};
