import { quote } from "@pipeport/errors";
import type { Columns } from "@pipeport/pipeline-model";
import {
  clusterOutput,
  column,
  cosineScores,
  oneOf,
  type ParamValues,
} from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

export const clusteringParams = {
  featuresCol: column("features"),
  predictionCol: column("prediction"),
};
const params = {
  ...clusteringParams,
  distanceMeasure: oneOf(["euclidean", "cosine"], "euclidean"),
};
export const CLUSTERING_TRAINING = ["k", "maxIter", "seed", "tol", "weightCol", "aggregationDepth"];

export const KMeansModel = sparkStage({
  name: "KMeansModel",
  isModel: true,
  params,
  trainingOnly: [
    ...CLUSTERING_TRAINING,
    "initMode",
    "initSteps",
    "solver",
    "maxBlockSizeInMB",
    "intermediateStorageLevel",
  ],
  async load(saved): Promise<{ readonly clusterCenters: readonly Float64Array[] }> {
    const rows = (await saved.rows()).sort(
      (a, b) => a.number("clusterIdx") - b.number("clusterIdx"),
    );
    if (rows.length === 0 || rows.some((row, at) => row.number("clusterIdx") !== at)) {
      throw saved.damage("it lacks a cluster. A part file may be missing");
    }
    return { clusterCenters: rows.map((row) => row.vector("clusterCenter")) };
  },
  lower(params, { clusterCenters }, columns) {
    // Spark forgets the cosine measure when it loads this model. The centres then have a length of
    // 1, so the nearest is the same either way, except that a zero vector no longer throws.
    const scores = closeness({ ...params, distanceMeasure: "euclidean" }, clusterCenters, columns);
    const isZero = ops.not(ops.any(ops.isNonZero(columns.vector(params.featuresCol))));
    const isTie = params.distanceMeasure === "cosine" ? isZero : ops.FALSE;
    const nearest = ops.choose(isTie, nearestToZero(clusterCenters), ops.argmax(scores));
    return clusterOutput(params.predictionCol, nearest, clusterCenters.length, columns);
  },
});

/** All centres of length 1 are as near to zero, so the last bit decides, as Spark rounds it. */
function nearestToZero(centres: readonly Float64Array[]): number {
  const squares = centres.map((centre) => centre.reduce((sum, value) => sum + value * value, 0));
  const isNearer = (square: number, best: number): boolean =>
    square < best && Math.sqrt(square) ** 2 < best;
  return squares.reduce((best, square, at) => (isNearer(square, squares[best]) ? at : best), 0);
}

interface Cluster {
  readonly index: number;
  readonly center: Float64Array;
  readonly children: readonly Cluster[];
}

export const BisectingKMeansModel = sparkStage({
  name: "BisectingKMeansModel",
  isModel: true,
  params,
  trainingOnly: [...CLUSTERING_TRAINING, "minDivisibleClusterSize"],
  async load(saved): Promise<{ readonly root: Cluster }> {
    const unused = new Map(
      (await saved.rows("data", "data")).map((row) => [row.number("index"), row]),
    );
    const take = (index: number): Cluster => {
      const row = unused.get(index);
      if (!row) throw saved.damage(`it lacks its cluster ${index}. A part file may be missing`);
      unused.delete(index);
      return { index, center: row.vector("center"), children: row.numbers("children").map(take) };
    };
    return { root: take(saved.json("data", "metadata").number("rootId")) };
  },
  lower(params, { root }, columns) {
    const below = (cluster: Cluster): Cluster[] => [cluster, ...cluster.children.flatMap(below)];
    const all = below(root);
    const scores = closeness(
      params,
      all.map(({ center }) => center),
      columns,
    );
    // The row walks down to the nearer child, so it need not end at the nearest leaf.
    const walk = ({ index, children }: Cluster): Node => {
      if (children.length === 0) return ops.constant(index);
      const nearer = ops.argmax(
        ops.pick(
          scores,
          children.map((child) => all.indexOf(child)),
        ),
      );
      return children
        .map(walk)
        .reduce((earlier, next, at) => ops.choose(ops.equal(nearer, at), next, earlier));
    };
    const count = all.filter(({ children }) => children.length === 0).length;
    return clusterOutput(params.predictionCol, walk(root), count, columns);
  },
});

/** A score for each centre, which is highest for the nearest. */
function closeness(
  { featuresCol, distanceMeasure }: ParamValues<typeof params>,
  centres: readonly Float64Array[],
  columns: Columns,
): Node {
  const point = columns.exactVector(featuresCol, centres[0].length);
  columns.reject(ops.any(ops.isNotANumber(point)), `${quote(featuresCol)} holds NaN`);
  if (distanceMeasure === "euclidean") return ops.negate(ops.distances(point, centres));
  columns.reject(
    ops.not(ops.any(ops.isNonZero(point))),
    `${quote(featuresCol)} has nothing but zeros, and so no direction`,
  );
  return cosineScores(point, centres);
}
