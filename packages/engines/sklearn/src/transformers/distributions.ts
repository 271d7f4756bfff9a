/** Transformers that reshape each column's distribution. */

import { binOf, interpolated, normalQuantile } from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import { type Block, dtypeNamed } from "../data/data.js";
import { marginOf, snapped } from "../data/last-bits.js";
import { finiteMatrix, type Matrix, matrixOf } from "../data/matrix.js";
import type { Reader } from "../scope.js";

/** (exp(power * log) - 1) / power, which at a power of 0 is the log itself. */
function bent(log: Node, power: number): Node {
  if (Math.abs(power) < Number.EPSILON) return log;
  return ops.divide(ops.math("expm1", ops.multiply(log, power)), power);
}

/** The log that `bent` was given. */
function unbent(value: Node, power: number): Node {
  if (Math.abs(power) < Number.EPSILON) return value;
  return ops.divide(ops.math("log1p", ops.multiply(value, power)), power);
}

/** Yeo and Johnson mirror the curve below 0, with the power 2 - λ. */
function mirrored(x: Node, power: number, curve: (size: Node, power: number) => Node): Node {
  const size = ops.math("abs", x);
  return ops.choose(ops.less(x, 0), ops.negate(curve(size, 2 - power)), curve(size, power));
}

export const powerTransformer: Reader = {
  transform(saved, data, scope) {
    const [matrix, powers] = [matrixOf(data, scope, true), saved.numbers("lambdas_")];
    const isBoxCox = saved.is("method", "box-cox");
    if (isBoxCox)
      scope.reject(ops.any(ops.atMost(matrix.x, 0)), "a value is not above 0, as Box-Cox needs");
    const each = ops
      .slotsOf(matrix.x)
      .map((x, at) =>
        isBoxCox
          ? bent(ops.math("log", x), powers[at])
          : mirrored(x, powers[at], (size, power) => bent(ops.math("log1p", size), power)),
      );
    const result = matrix.made(ops.concat(each));
    return saved.is("standardize", true)
      ? scope.transform(saved.object("_scaler"), result)
      : result;
  },
  inverse(saved, given, scope) {
    const data = saved.is("standardize", true)
      ? scope.inverse(saved.object("_scaler"), given)
      : given;
    const [matrix, powers] = [matrixOf(data, scope, true), saved.numbers("lambdas_")];
    const each = ops
      .slotsOf(matrix.x)
      .map((y, at) =>
        saved.is("method", "box-cox")
          ? ops.math("exp", unbent(y, powers[at]))
          : mirrored(y, powers[at], (size, power) => ops.math("expm1", unbent(size, power))),
      );
    return matrix.made(ops.concat(each));
  },
};

/** How near to an end a value counts as that end, where the output is normal. */
const MARGIN = 1e-7;

export const quantileTransformer: Reader = {
  transform(saved, data, scope) {
    const [matrix, references] = [matrixOf(data, scope, true), saved.numbers("references_")];
    if (matrix.isSparse)
      throw scope.refusal("is given a sparse matrix, whose zeros it treats apart");
    const isNormal = saved.is("output_distribution", "normal");
    const each = ops.transposed(saved.rows("quantiles_")).map((quantiles, at) => {
      if (quantiles.some(Number.isNaN)) return ops.constant(Number.NaN);
      const leaps = new Set(quantiles.filter((own, rank) => own === quantiles[rank - 1]));
      const given = ops.slot(matrix.x, at);
      const x = snapped(given, [...leaps], marginOf(given, quantiles));
      // Where quantiles repeat, going up gives the last of their shares, and going down the first.
      const down = interpolated(ops.negate(x), mirrorOf(quantiles), mirrorOf(references));
      const share = ops.multiply(ops.subtract(interpolated(x, quantiles, references), down), 0.5);
      const ends = [quantiles[0], quantiles[quantiles.length - 1]];
      return pinned(x, share, ends, [0, 1], isNormal ? matrix : undefined);
    });
    const shares = matrix.rounded(ops.concat(each));
    if (!isNormal) return matrix.changed(shares);
    const least = MARGIN - Number.EPSILON;
    return matrix.changed(normalQuantile(ops.clamp(shares, least, 1 - least)));
  },
  inverse(saved, data, scope) {
    const [matrix, references] = [matrixOf(data, scope, true), saved.numbers("references_")];
    const isNormal = saved.is("output_distribution", "normal");
    const each = ops.transposed(saved.rows("quantiles_")).map((quantiles, at) => {
      const given = ops.slot(matrix.x, at);
      const share = isNormal ? ops.math("normalCdf", given) : given;
      const ends = [quantiles[0], quantiles[quantiles.length - 1]];
      const value = interpolated(share, references, quantiles);
      return pinned(share, value, [0, 1], ends, isNormal ? matrix : undefined);
    });
    return matrix.changed(ops.concat(each));
  },
};

function mirrorOf(points: Float64Array): Float64Array {
  return points.map((own) => 0 - own).reverse();
}

/** `y`, but at either end of `x` that end's own value. The margin is added in a matrix's dtype. */
function pinned(
  x: Node,
  y: Node,
  from: readonly number[],
  to: readonly number[],
  marginIn: Matrix | undefined,
): Node {
  const [below, above] = [-MARGIN, MARGIN].map((margin) =>
    marginIn?.rounded(ops.add(x, marginIn.rounded(ops.constant(margin)))),
  );
  const isLowest = below ? ops.less(below, from[0]) : ops.equal(x, from[0]);
  const isHighest = above ? ops.greater(above, from[1]) : ops.equal(x, from[1]);
  return ops.choose(isLowest, to[0], ops.choose(isHighest, to[1], y));
}

export const binsDiscretizer: Reader = {
  transform(saved, data, scope) {
    const matrix = finiteMatrix(data, scope);
    const dtype = saved.has("dtype") ? dtypeNamed(saved.text("dtype")) : matrix.dtype;
    const x = dtype === "float32" ? ops.math("float32", matrix.x) : matrix.x;
    const blocks = saved.list("bin_edges_").map((held, at): Block => {
      const margin = marginOf(ops.slot(x, at), held.numbers());
      const edges = [...held.numbers()].slice(1, -1).map((edge) => edge - margin);
      const bin = binOf(ops.slot(x, at), edges);
      const value = saved.is("encode", "ordinal") ? bin : ops.oneHot(bin, edges.length + 1);
      return { value, dtype, vetted: "finite" };
    });
    return { container: saved.is("encode", "onehot") ? "sparse" : "array", blocks };
  },
};
