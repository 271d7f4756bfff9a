import { type Node, ops } from "@pipeport/plan";
import { numbersIn } from "../arrays.js";
import { Fault } from "../faults.js";
import { numeric } from "../value.js";
import type { Element } from "../xml.js";
import { type ModelReader, type Prediction, regressed } from "./prediction.js";
import { modelIn } from "./segments.js";

/** Euler's constant, to the digits that the standard gives. */
const EULER = 0.57721566;

export const anomalyDetectionModel: ModelReader = (model, scope, inner) => {
  const { prediction } = inner.readModel(modelIn(model), scope);
  const score = (): Node => numeric(prediction.value(), "An AnomalyDetectionModel");
  const algorithms = {
    iforest: () => ops.power(2, ops.divide(score(), -meanDepth(model.number("sampleDataSize")))),
    clusterMeanDist: () => relativeDistance(model, prediction),
    ocsvm: score,
    other: score,
  };
  return regressed(model.choice("algorithmType", algorithms)(), [prediction.value()]);
};

/** The mean length of a search that fails, in a binary tree of so many rows. */
function meanDepth(size: number): number {
  return 2 * (Math.log(size - 1) + EULER) - (2 * (size - 1)) / size;
}

function relativeDistance(model: Element, { value, details }: Prediction): Node {
  const keys = modelIn(model)
    .all("Cluster")
    .map(({ attributes }, at) => attributes.id ?? String(at + 1));
  const values = numbersIn(model.child("MeanClusterDistances").child("Array"));
  if (!details?.affinity || keys.length !== values.length)
    throw new Fault("it needs a ClusteringModel, and a mean distance for each cluster");
  const mean = ops.lookUp(value().node, { keys, values, otherwise: Number.NaN });
  const distance = details.affinity({ rank: 1 }).node;
  return ops.choose(ops.equal(distance, 0), 0, ops.divide(distance, mean));
}
