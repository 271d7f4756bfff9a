import { clusterOutput, column } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";
import { eigen } from "./eigen.js";
import { CLUSTERING_TRAINING, clusteringParams } from "./k-means.js";

interface Component {
  readonly weight: number;
  readonly mean: Float64Array;
  /** The covariance's eigenvalues, and an eigenvector for each. */
  readonly variances: readonly number[];
  readonly axes: readonly Float64Array[];
}

export const GaussianMixtureModel = sparkStage({
  name: "GaussianMixtureModel",
  isModel: true,
  params: { ...clusteringParams, probabilityCol: column("probability") },
  trainingOnly: CLUSTERING_TRAINING,
  async load(saved): Promise<{ readonly components: readonly Component[] }> {
    const row = await saved.row();
    const [means, covariances] = [row.records("mus"), row.records("sigmas")];
    const components = row.numbers("weights").map((weight, at) => {
      const { values, vectors } = eigen(covariances[at].asMatrix().rows);
      return { weight, mean: means[at].asVector(), variances: values, axes: vectors };
    });
    return { components };
  },
  lower({ featuresCol, predictionCol, probabilityCol }, { components }, columns) {
    const point = columns.exactVector(featuresCol, components[0].mean.length);
    const likelihoods = components.map(({ weight, mean, variances, axes }) => {
      // A pseudo-inverse: directions in which the component does not vary are left out.
      const least = Number.EPSILON * Math.max(...variances) * variances.length;
      const rows = axes.map((axis, at) =>
        axis.map((value) => (variances[at] > least ? value * Math.sqrt(1 / variances[at]) : 0)),
      );
      const logDeterminant = variances.reduce(
        (sum, variance) => sum + (variance > least ? Math.log(variance) : 0),
        0,
      );
      const whitened = ops.linear(ops.subtract(point, mean), rows);
      const peak = -0.5 * (mean.length * Math.log(2 * Math.PI) + logDeterminant);
      const density = ops.math(
        "exp",
        ops.subtract(peak, ops.multiply(ops.sum(ops.multiply(whitened, whitened)), 0.5)),
      );
      // Far from every centre this term is all that is left, and the probabilities become equal.
      return ops.add(ops.multiply(density, weight), Number.EPSILON);
    });
    const all = ops.concat(likelihoods);
    const probability = ops.divide(all, ops.sum(all));
    return {
      [probabilityCol]: probability,
      ...clusterOutput(predictionCol, ops.argmax(probability), components.length, columns),
    };
  },
});
