import { quote } from "@pipeport/errors";
import { type Node, ops, upTo } from "@pipeport/plan";
import { definedValue } from "../expressions.js";
import { Fault, Unimplemented } from "../faults.js";
import { targetNames } from "../mining-schema.js";
import { median, numberAt, slotAt } from "../ranking.js";
import { dependents, type Scope } from "../scope.js";
import { declaredType, derived, optionalScalar, parseScalar, type Value } from "../value.js";
import { cellOf, type Element } from "../xml.js";
import { type Axis, affinities } from "./comparison.js";
import {
  type Ask,
  classified,
  labelAt,
  lazy,
  type ModelReader,
  type Prediction,
  regressed,
  shares,
} from "./prediction.js";
import { optypeOf } from "./targets.js";

/** The texts of the training rows, by field. */
type Instances = ReadonlyMap<string, readonly (string | undefined)[]>;

/** A row's neighbours, from the nearest: the position of each, and its weight. */
interface Neighbours {
  readonly positions: readonly Node[];
  weights(): Node[];
  readonly reads: readonly Value[];
}

export const nearestNeighborModel: ModelReader = (model, scope) => {
  const training = model.child("TrainingInstances");
  const rows = training.child("InlineTable").children;
  const instances: Instances = new Map(
    training.child("InstanceFields").children.map((field) => {
      const column = field.attributes.column ?? field.string("field");
      return [field.string("field"), rows.map((row) => cellOf(row, column))];
    }),
  );
  const count = model.number("numberOfNeighbors");
  if (!(count >= 1 && count <= rows.length))
    throw new Fault(`it has ${rows.length} rows for ${count} neighbours`);
  const axes = model
    .child("KNNInputs")
    .children.map((element) => ({ element, value: scope.get(element.string("field")) }));
  if (axes.length === 0) throw new Fault("it has no KNNInput");
  const comparison = model.child("ComparisonMeasure");
  const points = rows.map(pointReader(model, scope, axes, instances));
  const { all, nearest } = affinities(comparison, axes, points);

  const reads = axes.map(({ value }) => value);
  const positions = upTo(count).map((at) => nearest(at + 1));
  const weights = lazy(() =>
    positions.map((position) => {
      const affinity = slotAt(all(), position);
      if (comparison.attributes.kind === "similarity") return affinity;
      return ops.divide(1, ops.add(affinity, model.number("threshold", 0.001)));
    }),
  );
  const { instanceIdVariable, functionName } = model.attributes;
  const ids =
    instanceIdVariable === undefined
      ? rows.map((_, at) => String(at + 1))
      : textsOf(instances, instanceIdVariable);
  const details = {
    entityId: ({ rank }: Ask) => derived(labelAt(nearest(rank), ids), "string", reads),
    affinity: ({ label, rank }: Ask) => {
      const position = label === undefined ? nearest(rank) : ops.constant(ids.indexOf(label));
      return derived(slotAt(all(), position), "double", reads);
    },
  };
  const targets = targetNames(model).map((name): [string, Prediction] => {
    const isNumber =
      functionName === "regression" ||
      (functionName !== "classification" && optypeOf(model, name, scope.document) === "continuous");
    const predict = isNumber ? averaged : voted;
    return [
      name,
      { ...predict(model, textsOf(instances, name), { positions, weights, reads }), details },
    ];
  });
  const main = targets.at(-1)?.[1] ?? { value: () => details.entityId({ rank: 1 }), details };
  return { ...main, byTarget: new Map(targets) };
};

function textsOf(instances: Instances, field: string): string[] {
  const texts = instances.get(field);
  if (texts?.every((text) => text !== undefined)) return [...texts];
  throw new Fault(`some of the TrainingInstances lack ${quote(field)}`);
}

/** The coordinates of a training row. One that is not transformed yet goes the way of any row. */
function pointReader(
  model: Element,
  scope: Scope,
  axes: readonly Axis[],
  instances: Instances,
): (row: Element, at: number) => (string | number)[] {
  const { dataFields, dictionary } = scope.document;
  const local = model.find("LocalTransformations")?.children ?? [];
  const isTransformed = model.child("TrainingInstances").flag("isTransformed", false);
  const stale = isTransformed ? [] : dependents([...dictionary, ...local], instances.keys());
  return (_, at) => {
    const own = scope.inner();
    for (const [name, texts] of instances) {
      own.defer(name, () => {
        const declaration = dataFields.get(name);
        const type = (declaration && declaredType(declaration)) ?? scope.get(name).type;
        return derived(ops.constant(optionalScalar(texts[at], type)), type);
      });
    }
    for (const field of stale) own.defer(field.string("name"), () => definedValue(field, own));
    return axes.map(({ element }) => {
      const { node } = own.get(element.string("field"));
      const value = node.kind === "constant" ? node.value : undefined;
      if (typeof value === "string" || (typeof value === "number" && !Number.isNaN(value)))
        return value;
      throw new Unimplemented(`a training row with no ${quote(element.string("field"))}`);
    });
  };
}

function averaged(
  model: Element,
  texts: readonly string[],
  { positions, weights, reads }: Neighbours,
): Prediction {
  const numbers = texts.map((text) => Number(parseScalar(text, "double")));
  const values = positions.map((position) => numberAt(position, numbers));
  const all = ops.concat(values);
  const methods = {
    average: () => ops.divide(ops.sum(all), values.length),
    weightedAverage: () => ops.sum(ops.multiply(all, shares(ops.concat(weights())))),
    median: () =>
      median(
        values,
        values.map(() => ops.constant(1)),
      ),
  };
  const node = model.choice("continuousScoringMethod", methods, "average")();
  return regressed(ops.choose(ops.isNotANumber(positions[0]), Number.NaN, node), reads);
}

/** A tie goes to the class with the most training rows, and then to the first in the alphabet. */
function voted(
  model: Element,
  texts: readonly string[],
  { positions, weights, reads }: Neighbours,
): Prediction {
  const sizes = new Map<string, number>();
  for (const text of texts) sizes.set(text, (sizes.get(text) ?? 0) + 1);
  const classes = [...sizes]
    .sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1))
    .map(([label]) => label);
  const codes = texts.map((text) => classes.indexOf(text));
  const methods = {
    majorityVote: () => positions.map(() => ops.constant(1)),
    weightedMajorityVote: weights,
  };
  const strengths = model.choice("categoricalScoringMethod", methods, "majorityVote")();
  const votes = positions
    .map((position, at) =>
      ops.multiply(ops.oneHot(numberAt(position, codes), classes.length), strengths[at]),
    )
    .reduce((sum, ballot) => ops.add(sum, ballot));
  return classified(classes, shares(votes), reads);
}
