/** Features whose products approximate a kernel. */

import { type Node, ops, upTo } from "@pipeport/plan";
import { finiteMatrix } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import { kernelOf } from "../models/kernels.js";
import type { Reader } from "../scope.js";
import { projection } from "./projections.js";

function waves(saved: Saved, x: Node): Node {
  const offsets = [...saved.numbers("random_offset_")];
  const phases = ops.linear(x, ops.transposed(saved.rows("random_weights_")), offsets);
  return ops.multiply(ops.math("cos", phases), Math.sqrt(2 / offsets.length));
}

export const rbfSampler = projection((saved, { x }) => waves(saved, x));

export const skewedChi2Sampler = projection((saved, { x }, scope) => {
  const skew = saved.number("skewedness");
  scope.reject(ops.any(ops.atMost(x, -skew)), "a value is not above minus its skewedness");
  return waves(saved, ops.math("log", ops.add(x, skew)));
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
    const { container, blocks } = matrix.changed(
      ops.concat([ops.math("sqrt", ops.multiply(x, interval)), ...later]),
    );
    return { container, blocks: blocks.map((block) => ({ ...block, storesZeros: true })) };
  },
};
