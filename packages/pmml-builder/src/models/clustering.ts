import { type Node, type NodeOf, ops } from "@pipeport/plan";
import { filledFields } from "../inputs.js";
import type { Translation } from "../translation.js";
import type { Writer } from "../writer.js";
import { element, spell, textElement } from "../xml.js";
import { type Model, PREDICTED, result } from "./segment.js";

type Distances = NodeOf<"distances">;

/** The distances of which a vector is the negation, so that its argmax is the nearest centre. */
export function negatedDistances(vector: Node): Distances | undefined {
  const [distances, factor] = vector.inputs;
  const isNegation =
    vector.kind === "arithmetic" && vector.operator === "multiply" && ops.is(factor, -1);
  return isNegation && distances.kind === "distances" ? distances : undefined;
}

export function nearestCentre(distances: Distances, writer: Writer): Translation {
  const model = clustering(distances, writer);
  const [{ field }] = writer.addSegment((level) => ({
    ...model,
    results: [result("nearestCentre", level, PREDICTED)],
  })).results;
  const isAbsent = ops.any(ops.isNotANumber(distances.inputs[0]));
  return ops.choose(isAbsent, 0, writer.nodeFor(field, "number"));
}

/** Its predicted value is the centre's number. */
export function clustering({ centres, metric, inputs: [point] }: Distances, writer: Writer): Model {
  const reads = filledFields(point, writer);
  const clusters = centres.map((centre, id) => {
    const coordinates = Array.from(centre, spell).join(" ");
    return element("Cluster", { id }, textElement("Array", { type: "real" }, coordinates));
  });
  return {
    name: "ClusteringModel",
    attributes: {
      functionName: "clustering",
      modelClass: "centerBased",
      numberOfClusters: centres.length,
    },
    body: [
      element("ComparisonMeasure", { kind: "distance" }, element(metric)),
      ...reads.map((read) => element("ClusteringField", { field: writer.fields.nameOf(read) })),
      ...clusters,
    ],
    reads,
  };
}

/** One distance, from simpler operations. */
export function distance({ centres, metric, inputs: [point] }: Distances, slot: number): Node {
  const gaps = ops.subtract(point, centres[slot]);
  return ops.sum(metric === "cityBlock" ? ops.math("abs", gaps) : ops.multiply(gaps, gaps));
}
