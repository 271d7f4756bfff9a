/** Features whose products approximate a kernel. */

import { type Node, ops, upTo } from "@pipeport/plan";
import { commonDtype } from "../data/data.js";
import { finiteMatrix, type Matrix } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import { kernelOf } from "../models/kernels.js";
import type { Reader, Scope } from "../scope.js";
import { projection } from "./projections.js";

/** A cosine keeps all of its phase's rounding, which hangs on the order in which BLAS adds. */
const LARGEST_PHASE = { float64: 1e6, float32: 64 };

function waves(saved: Saved, x: Node, matrix: Matrix, scope: Scope): Node {
  const offsets = saved.numbers("random_offset_");
  const products = matrix.rounded(ops.linear(x, ops.transposed(saved.rows("random_weights_"))));
  const phases = matrix.rounded(ops.add(products, ops.constant([...offsets])));
  const isLarge = ops.greater(ops.math("abs", phases), LARGEST_PHASE[matrix.dtype]);
  scope.unsupported(ops.any(isLarge), "a phase is so large that its rounding shows");
  return ops.multiply(ops.math("cos", phases), Math.sqrt(2 / offsets.length));
}

export const rbfSampler = projection((saved, matrix, scope) =>
  waves(saved, matrix.x, matrix, scope),
);

export const skewedChi2Sampler = projection((saved, matrix, scope) => {
  const { x } = matrix;
  const skew = saved.number("skewedness");
  scope.reject(ops.any(ops.atMost(x, -skew)), "a value is not above minus its skewedness");
  const logarithms = matrix.rounded(ops.math("log", matrix.rounded(ops.add(x, skew))));
  return waves(saved, logarithms, matrix, scope);
});

export const nystroem = projection((saved, matrix, scope) =>
  ops.linear(
    kernelOf(saved, matrix, saved.rows("components_"), scope),
    saved.rows("normalization_"),
  ),
);

/** By the number of steps. */
const USUAL_INTERVALS = [0.8, 0.5, 0.4];

export const additiveChi2Sampler: Reader = {
  transform(saved, data, scope) {
    const [matrix, steps] = [finiteMatrix(data, scope), saved.number("sample_steps")];
    const { x } = matrix;
    scope.reject(ops.any(ops.less(x, 0)), "a value is below 0");
    const interval = saved.find("sample_interval")?.number() ?? USUAL_INTERVALS[steps - 1];
    const phase = ops.multiply(ops.math("log", ops.choose(ops.greater(x, 0), x, 1)), interval);
    const later = upTo(steps)
      .slice(1)
      .flatMap((step) => {
        const size = ops.math(
          "sqrt",
          ops.multiply(x, (2 * interval) / Math.cosh(Math.PI * step * interval)),
        );
        return (["cos", "sin"] as const).map((wave) =>
          ops.multiply(size, ops.math(wave, ops.multiply(phase, step))),
        );
      });
    const all = ops.concat([ops.math("sqrt", ops.multiply(x, interval)), ...later]);
    // Its results go into arrays of the input's dtype.
    const dtype = commonDtype(data.blocks);
    if (dtype === "bool" || dtype === "int16")
      throw scope.refusal("is given flags or small integers", "Give it floats.");
    const { container, blocks } = matrix.changed(dtype === "int64" ? ops.truncate(all) : all);
    const kept = dtype === "int64" ? dtype : matrix.dtype;
    return {
      container,
      blocks: blocks.map((block) => ({ ...block, dtype: kept, storesZeros: true })),
    };
  },
};
