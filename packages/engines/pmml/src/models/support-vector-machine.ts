import { quote } from "@pipeport/errors";
import { type Node, ops } from "@pipeport/plan";
import { vectorIn } from "../arrays.js";
import { expression } from "../expressions.js";
import { Fault } from "../faults.js";
import { elected, precedence } from "../ranking.js";
import type { Scope } from "../scope.js";
import { derived, numeric, parseScalar, type Value } from "../value.js";
import type { Element } from "../xml.js";
import {
  classified,
  isClassification,
  labelAt,
  type ModelReader,
  type Prediction,
  regressed,
  shares,
} from "./prediction.js";

type Kernel = (point: Node, vectors: readonly Float64Array[], element: Element) => Node;

const affine: Kernel = (point, vectors, element) => {
  const [gamma, offset] = [element.number("gamma", 1), element.number("coef0", 1)];
  const scaled = vectors.map((vector) => vector.map((value) => value * gamma));
  return ops.linear(
    point,
    scaled,
    vectors.map(() => offset),
  );
};

const KERNELS: Readonly<Record<string, Kernel>> = {
  LinearKernelType: (point, vectors) => ops.linear(point, vectors),
  PolynomialKernelType: (point, vectors, element) =>
    ops.power(affine(point, vectors, element), element.number("degree", 1)),
  RadialBasisKernelType: (point, vectors, element) =>
    ops.math("exp", ops.multiply(ops.distances(point, vectors), -element.number("gamma", 1))),
  SigmoidKernelType: (point, vectors, element) => ops.math("tanh", affine(point, vectors, element)),
};

export const supportVectorMachineModel: ModelReader = (model, scope) => {
  const fields = model.child("VectorDictionary").child("VectorFields").children;
  const reads = fields.map((field) => coordinate(field, scope));
  const point = ops.concat(reads.map((read) => numeric(read, "A vector's field")));
  const machines = model.all("SupportVectorMachine");
  if (machines.length === 0) throw new Fault("it has no SupportVectorMachine");
  const values = decisionValues(model, machines, point);
  if (!isClassification(model)) return regressed(ops.slot(values, 0), reads);

  const namesPairs = machines.every((machine) => alternateOf(machine, model) !== undefined);
  const methods = {
    OneAgainstOne: byVotes,
    OneAgainstAll: namesPairs && machines.length === 1 ? byVotes : byValue,
  };
  const decide = model.choice(
    "classificationMethod",
    methods,
    namesPairs ? "OneAgainstOne" : "OneAgainstAll",
  );
  return decide(model, machines, values, reads);
};

function coordinate(field: Element, scope: Scope): Value {
  if (field.name === "FieldRef") return expression(field, scope);
  const source = scope.get(field.string("name"));
  const keys = [parseScalar(field.string("value"), source.type)];
  const table = {
    keys,
    values: [field.number("coefficient", 1)],
    otherwise: 0,
    missing: Number.NaN,
  };
  return derived(ops.lookUp(source.node, table), "double", [source]);
}

/** One slot for each machine. The kernel of a vector that several of them share is computed once. */
function decisionValues(model: Element, machines: readonly Element[], point: Node): Node {
  const width = ops.widthOf(point);
  const lists = machines.map((machine) => machine.child("Coefficients"));
  const bias = lists.map((list) => list.number("absoluteValue", 0));
  const coefficients = lists.map((list) =>
    Float64Array.from(list.children, (each) => each.number("value", 0)),
  );
  if (
    model.choice(
      "svmRepresentation",
      { Coefficients: true, SupportVectors: false },
      "SupportVectors",
    )
  ) {
    if (coefficients.every(({ length }) => length === width))
      return ops.linear(point, coefficients, bias);
    throw new Fault(`each machine needs ${width} coefficients, one for each field`);
  }
  const instances = model.child("VectorDictionary").all("VectorInstance");
  const positions = new Map(instances.map((instance, at) => [instance.string("id"), at]));
  const weights = machines.map((machine, which) => {
    const ids = machine.child("SupportVectors").children.map((each) => each.string("vectorId"));
    if (ids.length !== coefficients[which].length)
      throw new Fault(
        `a machine has ${coefficients[which].length} coefficients for ${ids.length} vectors`,
      );
    const row = new Float64Array(instances.length);
    for (const [at, id] of ids.entries()) {
      const position = positions.get(id);
      if (position === undefined) throw new Fault(`there is no vector ${quote(id)}`);
      row[position] += coefficients[which][at];
    }
    return row;
  });
  const kernel = model.children.find(({ name }) => Object.hasOwn(KERNELS, name));
  if (!kernel) throw new Fault("it names no kernel");
  const vectors = instances.map((instance) => vectorIn(instance, width));
  return ops.linear(KERNELS[kernel.name](point, vectors, kernel), weights, bias);
}

function alternateOf(machine: Element, model: Element): string | undefined {
  return (
    machine.attributes.alternateTargetCategory ?? model.attributes.alternateBinaryTargetCategory
  );
}

type Decide = (
  model: Element,
  machines: readonly Element[],
  values: Node,
  reads: readonly Value[],
) => Prediction;

/** A machine votes for its category below its threshold, or above it with `maxWins`. */
const byVotes: Decide = (model, machines, values, reads) => {
  const pairs = machines.map((machine) => [
    machine.string("targetCategory"),
    alternateOf(machine, model) ?? machine.string("alternateTargetCategory"),
  ]);
  const classes = [...new Set(pairs.flat())];
  const thresholds = machines.map((machine) =>
    machine.number("threshold", model.number("threshold", 0)),
  );
  const wins = ops.indicator(
    (model.flag("maxWins", false) ? ops.greater : ops.less)(values, thresholds),
  );
  const counted = (mark: (machine: number) => number): Node => {
    const marks = (side: number, label: string): number[] =>
      pairs.map((pair, at) => (pair[side] === label ? mark(at) : 0));
    const rows = classes.map((label) =>
      Float64Array.from([...marks(0, label), ...marks(1, label)]),
    );
    return ops.linear(ops.concat([wins, ops.subtract(1, wins)]), rows);
  };
  const votes = counted(() => 1);
  const probabilities = ops.choose(ops.any(ops.isNotANumber(values)), Number.NaN, shares(votes));
  return classified(classes, probabilities, reads, elected(votes, counted(precedence)));
};

const byValue: Decide = (model, machines, values, reads) => {
  const best = model.flag("maxWins", false) ? ops.argmax(values) : ops.argmin(values);
  const index = ops.choose(ops.any(ops.isNotANumber(values)), Number.NaN, best);
  const label = labelAt(
    index,
    machines.map((machine) => machine.string("targetCategory")),
  );
  return { value: () => derived(label, "string", reads) };
};
