import { classifierParams, classify, integer, listOf } from "@pipeport/pipeline-model";
import { ops, upTo } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";
import { OPTIMIZER_PARAMS } from "../optimizer-params.js";
import { softmaxIn } from "./softmax.js";

interface Fitted {
  readonly weights: Float64Array;
  /** Before Spark 3, the sizes of the layers were data and not a param. */
  readonly layers?: readonly number[];
}

export const MultilayerPerceptronClassificationModel = sparkStage({
  name: "MultilayerPerceptronClassificationModel",
  isModel: true,
  params: { ...classifierParams, layers: listOf(integer(1), []) },
  trainingOnly: [...OPTIMIZER_PARAMS, "blockSize", "initialWeights"],
  async load(saved): Promise<Fitted> {
    const row = await saved.row();
    return {
      weights: row.vector("weights"),
      layers: row.has("layers") ? row.numbers("layers") : undefined,
    };
  },
  lower(params, { weights, layers = params.layers }, columns, { version }) {
    const needed = layers.slice(1).reduce((sum, size, at) => sum + size * (layers[at] + 1), 0);
    if (layers.length < 2 || needed !== weights.length) {
      throw columns.error(`has ${weights.length} weights, but its layers need ${needed}.`);
    }
    let [raw, offset] = [columns.exactVector(params.featuresCol, layers[0]), 0];
    for (const [at, size] of layers.slice(1).entries()) {
      // Each layer has its matrix by columns, and then its biases.
      const [start, inputs] = [offset, upTo(layers[at])];
      const rows = upTo(size).map((unit) =>
        Float64Array.from(inputs, (input) => weights[start + input * size + unit]),
      );
      offset += size * (inputs.length + 1);
      raw = ops.linear(at === 0 ? raw : ops.math("sigmoid", raw), rows, [
        ...weights.subarray(offset - size, offset),
      ]);
    }
    return classify(params, columns, { raw, probability: softmaxIn(version, raw) });
  },
});
