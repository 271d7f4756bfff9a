/** Decompositions whose transform is a product with a matrix. */

import { regression } from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import { finiteMatrix, type Matrix } from "../data/matrix.js";
import { solve } from "../data/solve.js";
import type { Saved } from "../dump/values.js";
import { kernelOf, type Points } from "../models/kernels.js";
import { product } from "../models/linear.js";
import type { Reader, Scope } from "../scope.js";

export function projection(project: (saved: Saved, matrix: Matrix, scope: Scope) => Node): Reader {
  return {
    transform(saved, data, scope) {
      const matrix = finiteMatrix(data, scope);
      return matrix.made(project(saved, matrix, scope));
    },
  };
}

function dot(a: Float64Array, b: Float64Array): number {
  return a.reduce((sum, value, at) => sum + value * b[at], 0);
}

/** A sparse row is centred after the product, so that it stays sparse. */
function centredProduct({ x, isSparse }: Matrix, mean: Float64Array, axes: Points): Node {
  if (isSparse)
    return ops.linear(
      x,
      axes,
      axes.map((axis) => -dot(axis, mean)),
    );
  return ops.linear(ops.subtract(x, mean), axes);
}

export const plainProjection = projection((saved, { x }) =>
  ops.linear(x, saved.rows("components_")),
);

export const randomProjection: Reader = {
  transform(saved, data, scope) {
    const matrix = finiteMatrix(data, scope);
    const result = matrix.made(ops.linear(matrix.x, saved.rows("components_")));
    const staysSparse = matrix.isSparse && saved.is("dense_output", false);
    return staysSparse ? { ...result, container: "sparse" } : result;
  },
};

export const pca = projection((saved, matrix) => {
  const scores = centredProduct(matrix, saved.numbers("mean_"), saved.rows("components_"));
  if (!saved.is("whiten", true)) return scores;
  const spreads = saved.numbers("explained_variance_").map(Math.sqrt);
  return ops.divide(
    scores,
    spreads.map((spread) => Math.max(spread, Number.EPSILON)),
  );
});

export const fastIca = projection((saved, matrix) => {
  const axes = saved.rows("components_");
  return saved.is("whiten", false)
    ? ops.linear(matrix.x, axes)
    : centredProduct(matrix, saved.numbers("mean_"), axes);
});

/** The axes that give the best fit of a row by the components, with a penalty on its size. */
function ridgeAxes(components: Points, weighted: Points, penalty: number): Points {
  const gram = weighted.map((row, at) =>
    Float64Array.from(
      components,
      (other, column) => dot(row, other) + (at === column ? penalty : 0),
    ),
  );
  return solve(gram, weighted);
}

export const factorAnalysis = projection((saved, matrix) => {
  const [components, noise] = [saved.rows("components_"), saved.numbers("noise_variance_")];
  const weighted = components.map((row) => row.map((own, at) => own / noise[at]));
  return centredProduct(matrix, saved.numbers("mean_"), ridgeAxes(components, weighted, 1));
});

export const sparsePca = projection((saved, matrix) => {
  const components = saved.rows("components_");
  return centredProduct(
    matrix,
    saved.numbers("mean_"),
    ridgeAxes(components, components, saved.number("ridge_alpha")),
  );
});

function centredKernel(centerer: Saved, kernel: Node): Node {
  const means = centerer.numbers("K_fit_rows_");
  const own = ops.divide(ops.sum(kernel), means.length);
  return ops.add(ops.subtract(ops.subtract(kernel, means), own), centerer.number("K_fit_all_"));
}

export const kernelCenterer = projection((saved, { x }) => centredKernel(saved, x));

export const kernelPca = projection((saved, matrix, scope) => {
  const kernel = centredKernel(
    saved.object("_centerer"),
    kernelOf(saved, matrix, saved.rows("X_fit_"), scope),
  );
  const values = saved.numbers("eigenvalues_");
  const axes = ops.transposed(saved.rows("eigenvectors_"));
  return ops.linear(
    kernel,
    axes.map((axis, at) => axis.map((own) => (values[at] ? own / Math.sqrt(values[at]) : 0))),
  );
});

function scoresBy(axes: string): Reader {
  return projection((saved, { x }) => {
    const scaled = ops.divide(ops.subtract(x, saved.numbers("_x_mean")), saved.numbers("_x_std"));
    return ops.linear(scaled, ops.transposed(saved.rows(axes)));
  });
}

export const plsSvd = scoresBy("x_weights_");

export const partialLeastSquares: Reader = {
  ...scoresBy("x_rotations_"),
  predict(saved, data, scope) {
    const centred = ops.subtract(finiteMatrix(data, scope).x, saved.numbers("_x_mean"));
    // From 1.5 the coefficients have the scale in them.
    const x = saved.version.isBefore(1, 5) ? ops.divide(centred, saved.numbers("_x_std")) : centred;
    return regression(product(x, saved.rows("coef_"), saved.numbers("intercept_")));
  },
};
