import { quote } from "@pipeport/errors";
import { type Node, ops } from "@pipeport/plan";
import { definedValue, interpolated } from "../expressions.js";
import { Fault, Unimplemented } from "../faults.js";
import type { Scope } from "../scope.js";
import { audit } from "../standard/audit.js";
import { derived, numeric, type Value } from "../value.js";
import type { Element } from "../xml.js";
import {
  classified,
  labelAt,
  type ModelReader,
  ofWinner,
  type Prediction,
  regressed,
  shares,
} from "./prediction.js";

const ACTIVATIONS = {
  identity: (x: Node): Node => x,
  logistic: (x: Node): Node => ops.math("sigmoid", x),
  tanh: (x: Node): Node => ops.math("tanh", x),
  rectifier: (x: Node): Node => ops.clamp(x, 0, Infinity),
  exponential: (x: Node): Node => ops.math("exp", x),
  reciprocal: (x: Node): Node => ops.divide(1, x),
  square: (x: Node): Node => ops.multiply(x, x),
  Gauss: (x: Node): Node => ops.math("exp", ops.negate(ops.multiply(x, x))),
  sine: (x: Node): Node => ops.math("sin", x),
  cosine: (x: Node): Node => ops.math("cos", x),
  Elliott: (x: Node): Node => ops.divide(x, ops.add(ops.math("abs", x), 1)),
  arctan: (x: Node): Node =>
    ops.divide(ops.math("atan", x), new Float64Array(ops.widthOf(x)).fill(Math.PI / 2)),
};

const NORMALIZATIONS = {
  none: (x: Node): Node => x,
  softmax: ops.softmax,
  simplemax: shares,
};

export const neuralNetwork: ModelReader = (model, scope) => {
  model.choice("functionName", { classification: true, regression: true, mixed: true });
  const inputs = model.child("NeuralInputs").children;
  const reads = inputs.map((input) => definedValue(input.child("DerivedField"), scope));
  const neurons = new Map(
    inputs.map((input, at) => [input.string("id"), numeric(reads[at], "A NeuralInput")]),
  );
  const neuron = (id: string): Node => {
    const node = neurons.get(id);
    if (!node) throw new Fault(`there is no neuron ${quote(id)}`);
    return node;
  };
  for (const layer of model.all("NeuralLayer")) {
    const { normalizationMethod = "none" } = model.attributes;
    const normalize = layer.choice("normalizationMethod", NORMALIZATIONS, normalizationMethod);
    const outputs = normalize(activations(layer, model, neuron));
    for (const [at, unit] of layer.children.entries())
      neurons.set(unit.string("id"), ops.slot(outputs, at));
  }

  const outputs = model.child("NeuralOutputs").children.map((output) => {
    const id = output.string("outputNeuron");
    return { id, node: neuron(id), mapping: mappingOf(output.child("DerivedField"), model, scope) };
  });
  const fields = new Set(outputs.map(({ mapping }) => mapping.string("field")));
  const targets = [...fields].map((field) => {
    const own = outputs.filter(({ mapping }) => mapping.attributes.field === field);
    return [field, predictionOf(own, reads)] as const;
  });
  if (targets.length === 0) throw new Fault("it has no NeuralOutput");
  return { ...targets[0][1], byTarget: new Map(targets) };
};

function activations(layer: Element, model: Element, neuron: (id: string) => Node): Node {
  const units = layer.children;
  const name = layer.attributes.activationFunction ?? model.string("activationFunction");
  /** A neuron's setting goes before its layer's, and that before the network's. */
  const setting = (key: string, unit: Element, fallback?: number): number =>
    ([unit, layer].find(({ attributes }) => attributes[key]) ?? model).number(key, fallback);
  if (name === "radialBasis") {
    const bumps = units.map((unit) => {
      const point = ops.concat(unit.children.map((link) => neuron(link.string("from"))));
      const centre = Float64Array.from(unit.children, (link) => link.number("weight"));
      const distance = ops.slot(ops.distances(point, [centre]), 0);
      const height = centre.length * Math.log(setting("altitude", unit, 1));
      return ops.subtract(height, ops.divide(distance, 2 * setting("width", unit) ** 2));
    });
    return ops.math("exp", ops.concat(bumps));
  }
  const threshold = (x: Node): Node => {
    const fires = ops.indicator(ops.greater(x, setting("threshold", layer, 0)));
    return ops.choose(ops.isNotANumber(x), Number.NaN, fires);
  };
  const activate = layer.choice("activationFunction", { ...ACTIVATIONS, threshold }, name);
  return activate(weightedInputs(units, neuron));
}

interface NeuralOutput {
  readonly id: string;
  readonly node: Node;
  /** How the target was turned into what the neuron learned. */
  readonly mapping: Element;
}

/** A reference to a derived field stands for that field's expression. */
function mappingOf(field: Element, model: Element, scope: Scope): Element {
  const definitions = new Set([
    ...(model.find("LocalTransformations")?.children ?? []),
    ...scope.document.dictionary,
  ]);
  for (let current = field; ; ) {
    audit(current);
    const [mapping] = current.children;
    if (!mapping) throw new Fault(`${current} has no expression`);
    const named = mapping.name === "FieldRef" ? mapping.string("field") : undefined;
    const next = [...definitions].find((definition) => definition.string("name") === named);
    if (!next) return mapping;
    definitions.delete(next);
    current = next;
  }
}

function predictionOf(outputs: readonly NeuralOutput[], reads: readonly Value[]): Prediction {
  const [{ node, mapping }] = outputs;
  if (mapping.name !== "NormDiscrete") return regressed(denormalized(node, mapping), reads);
  const classes = outputs.map((output) => output.mapping.string("value"));
  const prediction = classified(classes, ops.concat(outputs.map((output) => output.node)), reads);
  const entityId = ofWinner(() => {
    const winner = ops.indexOf(prediction.value().node, classes, Number.NaN);
    return derived(
      labelAt(
        winner,
        outputs.map(({ id }) => id),
      ),
      "string",
      reads,
    );
  });
  return { ...prediction, details: { entityId } };
}

function weightedInputs(units: readonly Element[], neuron: (id: string) => Node): Node {
  const sources = [
    ...new Set(units.flatMap((unit) => unit.all("Con").map((at) => at.string("from")))),
  ];
  const positions = new Map(sources.map((id, at) => [id, at]));
  const weights = units.map((unit) => {
    const row = new Float64Array(sources.length);
    for (const link of unit.all("Con"))
      row[positions.get(link.string("from")) ?? 0] += link.number("weight");
    return row;
  });
  const bias = units.map((unit) => unit.number("bias", 0));
  return ops.linear(ops.concat(sources.map(neuron)), weights, bias);
}

function denormalized(value: Node, mapping: Element): Node {
  if (mapping.name === "FieldRef") return value;
  if (mapping.name !== "NormContinuous") throw new Unimplemented(`${mapping.name} in NeuralOutput`);
  const [orig, norm] = ["orig", "norm"].map((name) =>
    mapping.children.map((at) => at.number(name)),
  );
  return interpolated(value, norm, orig);
}
