import { type Node, type NodeOf, ops, vectorBehind } from "@pipeport/plan";
import type { Field } from "../fields.js";
import { filledFields } from "../inputs.js";
import type { Translation } from "../translation.js";
import type { Writer } from "../writer.js";
import { type Element, element } from "../xml.js";
import { type Model, PREDICTED, result, type Segment } from "./segment.js";

type Linear = NodeOf<"linear">;

/** The layers that end in a vector, if it is a product with a layer of sigmoids before it. */
export function networkBehind(last: Node): Linear[] | undefined {
  const layers: Linear[] = [];
  for (let layer = last; layer.kind === "linear"; [layer] = layer.inputs[0].inputs) {
    layers.unshift(layer);
    const [activated] = layer.inputs;
    if (activated.kind !== "math" || activated.name !== "sigmoid") break;
  }
  return layers.length > 1 ? layers : undefined;
}

/** One output of a network, or undefined for a product that is no network's. */
export function networkOutput(product: Linear, writer: Writer): Translation | undefined {
  const { node: last, slot } = vectorBehind(product) ?? { node: product, slot: 0 };
  const layers = networkBehind(last);
  if (!layers) return undefined;
  const [features] = layers[0].inputs;
  const { results } = writer.once(last, () => networkOfLogits(layers, writer));
  const isAbsent = writer.once(features, () => ops.any(ops.isNotANumber(features)));
  return ops.choose(isAbsent, Number.NaN, writer.nodeFor(results[slot].field, "number"));
}

/** A regression with a target for each output, since a classifier would give only probabilities. */
function networkOfLogits(layers: readonly Linear[], writer: Writer): Segment {
  const reads = filledFields(layers[0].inputs[0], writer);
  const ownTargets = layers[layers.length - 1].bias.map((_, unit) => ({
    name: writer.fields.freeName(`neuron(${unit})`),
  }));
  const outputs = ownTargets.map(({ name }) => reference(name));
  const model = network(layers, reads, { functionName: "regression", outputs }, writer);
  return writer.addSegment((level) => ({
    ...model,
    ownTargets,
    results: ownTargets.map(({ name }, unit) =>
      result(`logit(${unit})`, level, { ...PREDICTED, targetField: name }),
    ),
  }));
}

interface Ending {
  readonly functionName: "regression" | "classification";
  /** What each neuron of the last layer stands for, as a `DerivedField`. */
  readonly outputs: readonly Element[];
}

/** A read field beyond those that the first layer has weights for gets a weight of 0. */
export function network(
  layers: readonly Linear[],
  reads: readonly Field[],
  { functionName, outputs }: Ending,
  { fields }: Writer,
): Model {
  const id = (layer: number, unit: number): string => `${layer}.${unit}`;
  const inputs = reads.map((read, at) =>
    element("NeuralInput", { id: id(0, at) }, reference(fields.nameOf(read))),
  );
  const lastLayer = {
    activationFunction: "identity",
    normalizationMethod: functionName === "classification" ? "softmax" : undefined,
  };
  const neurons = layers.map(({ weights, bias }, layer) =>
    element(
      "NeuralLayer",
      layer === layers.length - 1 ? lastLayer : {},
      weights.map((row, unit) =>
        element(
          "Neuron",
          { id: id(layer + 1, unit), bias: bias[unit] },
          (layer === 0 ? reads.map((_, at) => row[at] ?? 0) : [...row]).map((weight, from) =>
            element("Con", { from: id(layer, from), weight }),
          ),
        ),
      ),
    ),
  );
  const ends = outputs.map((output, unit) =>
    element("NeuralOutput", { outputNeuron: id(layers.length, unit) }, output),
  );
  return {
    name: "NeuralNetwork",
    attributes: { functionName, activationFunction: "logistic" },
    body: [element("NeuralInputs", {}, inputs), ...neurons, element("NeuralOutputs", {}, ends)],
    reads,
  };
}

function reference(field: string): Element {
  const attributes = { optype: "continuous", dataType: "double" };
  return element("DerivedField", attributes, element("FieldRef", { field }));
}
