import { quote } from "@pipeport/errors";
import { clusterOutput, cosineScores, oneOf } from "@pipeport/pipeline-model";
import { isAlwaysFinite, type Node, ops, upTo } from "@pipeport/plan";
import { flinkStage, predictorParams } from "../flink-stage.js";

export const KMeansModel = flinkStage({
  name: "KMeansModel",
  isModel: true,
  params: {
    ...predictorParams,
    distanceMeasure: oneOf(["euclidean", "manhattan", "cosine"], "euclidean"),
  },
  trainingOnly: ["k"],
  read: (data) =>
    data.record((record) => {
      const centroids = record.array(() => record.vector());
      if (new Set(centroids.map(({ length }) => length)).size !== 1) {
        throw data.damage("its centroids are not of one size");
      }
      return { centroids, weights: record.vector() };
    }),
  lower({ featuresCol, predictionCol, distanceMeasure }, { centroids }, columns) {
    const point = columns.exactVector(featuresCol, centroids[0].length);
    // A cluster that lost all its points has a centroid of NaN, which is never the nearest.
    const ids = upTo(centroids.length).filter((id) => centroids[id].every(Number.isFinite));
    const centres = ids.map((id) => centroids[id]);
    if (centres.length === 0) throw columns.error("has no centroid that is a number.");

    let nearest: Node;
    if (distanceMeasure === "cosine") {
      if (ids.length < centroids.length || centres.some((centre) => centre.every((x) => x === 0))) {
        throw columns.error("has a centroid with no direction, so Flink throws on every row.");
      }
      const isZero = ops.not(ops.any(ops.isNonZero(point)));
      const reason = `${quote(featuresCol)} holds NaN or nothing but zeros, and so has no direction`;
      columns.reject(ops.or(isZero, ops.any(ops.isNotANumber(point))), reason);
      nearest = ops.argmax(cosineScores(point, centres));
    } else {
      const metric = distanceMeasure === "manhattan" ? "cityBlock" : "squaredEuclidean";
      nearest = ops.argmin(ops.distances(point, centres, metric));
    }
    const table = { keys: upTo(ids.length), values: ids, otherwise: 0 };
    const id = ids.length < centroids.length ? ops.lookUp(nearest, table) : nearest;
    // Where no distance is a finite number, the search ends where it started.
    const start = distanceMeasure === "euclidean" ? 0 : -1;
    const cluster = isAlwaysFinite(point)
      ? id
      : ops.choose(ops.any(ops.isNotFinite(point)), start, id);
    return clusterOutput(predictionCol, cluster, centroids.length, columns);
  },
});
