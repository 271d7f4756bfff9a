import { quote } from "@pipeport/errors";
import { type Node, ops } from "@pipeport/plan";
import { definedValue } from "../expressions.js";
import { Fault, NoInput, Unimplemented } from "../faults.js";
import { targetNames } from "../mining-schema.js";
import { ranking, slotAt } from "../ranking.js";
import type { Scope } from "../scope.js";
import { audit } from "../standard/audit.js";
import { cast, declaredType, derived, isMissing, parseScalar, type Value } from "../value.js";
import type { Element } from "../xml.js";
import {
  type Ask,
  aligned,
  type Details,
  type Distribution,
  labelAt,
  type OutputField,
  type Prediction,
  positionOf,
  type ReadModel,
} from "./prediction.js";
import { declaredClasses, displayed, inTargetType } from "./targets.js";

/** The output fields that a model inherits, and then its own. */
export function readOutputs(model: Element, prediction: Prediction, outer: Scope): OutputField[] {
  const { inherited = [], visible = [] } = prediction;
  const fields = model.find("Output")?.children ?? [];
  if (fields.length === 0) return [...inherited];
  const results = outer.inner();
  for (const { name, value } of [...visible, ...inherited]) results.defer(name, value);
  const scope = results.inner();
  scope.define(fields, (field) => outputValue(field, model, prediction, scope));
  const own = fields.map((field) => ({
    name: field.string("name"),
    value: () => scope.get(field.string("name")),
    // A residual needs the true value among the inputs, so it is given only if it is selected.
    isFinal: field.flag("isFinalResult", true) && field.attributes.feature !== "residual",
  }));
  return [...inherited, ...own];
}

function outputValue(field: Element, model: Element, whole: Prediction, scope: Scope): Value {
  audit(field);
  field.choice("isMultiValued", { 0: true, false: true }, "0");
  field.choice("rankOrder", { descending: true }, "descending");
  const { document } = scope;
  const { segmentId, targetField, value: label } = field.attributes;
  const segment = segmentId === undefined ? undefined : segmentOf(whole, segmentId);
  const source = segment?.prediction ?? whole;
  const prediction = source.byTarget?.get(targetField ?? "") ?? source;
  const target = targetField ?? (segment ? undefined : targetNames(model).at(-1));
  const ask = { label, rank: field.number("rank", 1) };
  if (!Number.isInteger(ask.rank) || ask.rank < 1) throw new Unimplemented(`the rank ${ask.rank}`);

  const detail = (name: keyof Details) => (): Value => {
    const give = prediction.details?.[name];
    if (give) return give(ask);
    throw new Unimplemented(`the ${name} of this kind of model`);
  };
  const predicted = (): Value => labelOfRank(prediction, ask.rank);
  const probability = (): Value => {
    const known = [...distributionOf(prediction).classes, ...declaredClasses(model, document)];
    if (label !== undefined && positionOf(label, known) < 0)
      document.findings.warnings.add(
        `The model has no class ${quote(label)}: its probability is 0.`,
      );
    return probabilityOf(prediction, ask);
  };
  const computed = (): Value => {
    const hasExpression = field.children.some(({ name }) => !["Decisions", "Value"].includes(name));
    const named = segment?.outputs.findLast(({ name }) => name === label);
    return named && !hasExpression ? named.value() : definedValue(field, scope);
  };
  const features = {
    predictedValue: () => inTargetType(predicted(), target, document),
    predictedDisplayValue: prediction.details?.displayValue
      ? detail("displayValue")
      : () => displayed(predicted(), model, target, document),
    transformedValue: computed,
    decision: computed,
    probability,
    confidence: prediction.details?.confidence ? detail("confidence") : probability,
    residual: () => {
      if (target === undefined) throw new NoInput("the model names no target");
      return residual(document.column(target), prediction, label);
    },
    entityId: detail("entityId"),
    clusterId: detail("entityId"),
    affinity: detail("affinity"),
    entityAffinity: detail("affinity"),
    clusterAffinity: detail("affinity"),
    reasonCode: detail("reasonCode"),
  };
  const value = field.choice<() => Value>("feature", features, "predictedValue")();
  return cast(value, declaredType(field) ?? value.type);
}

function segmentOf(prediction: Prediction, id: string): ReadModel {
  const segment = prediction.segment?.(id);
  if (!segment) throw new Fault(`there is no segment ${quote(id)}`);
  return segment;
}

function distributionOf({ distribution }: Prediction): Distribution {
  if (distribution && distribution.classes.length > 0) return distribution;
  throw new Unimplemented("the probability of a model that has none");
}

function indexOfRank(prediction: Prediction, rank: number): Node {
  const { classes, probabilities } = distributionOf(prediction);
  if (rank > 1) return ranking(probabilities().node)(rank);
  return ops.indexOf(prediction.value().node, classes, Number.NaN);
}

function labelOfRank(prediction: Prediction, rank: number): Value {
  if (rank === 1) return prediction.value();
  const node = labelAt(indexOfRank(prediction, rank), distributionOf(prediction).classes);
  return { ...prediction.value(), node };
}

/** The predicted class need not be the most probable: a tree's node names its own. */
function probabilityOf(prediction: Prediction, { label, rank }: Ask): Value {
  const distribution = distributionOf(prediction);
  const all = distribution.probabilities();
  if (label === undefined) return { ...all, node: slotAt(all.node, indexOfRank(prediction, rank)) };
  const at = positionOf(label, distribution.classes);
  return {
    ...all,
    node: ops.slot(at < 0 ? aligned(distribution, [label]).node : all.node, Math.max(at, 0)),
  };
}

function residual(actual: Value, prediction: Prediction, label: string | undefined): Value {
  const predicted = prediction.value();
  if (predicted.type !== "string")
    return derived(ops.subtract(cast(actual, "double").node, predicted.node), "double", [
      predicted,
    ]);
  const meant =
    label === undefined ? cast(predicted, actual.type).node : parseScalar(label, actual.type);
  const hit = ops.choose(
    isMissing(actual),
    Number.NaN,
    ops.indicator(ops.equal(actual.node, meant)),
  );
  const probability = probabilityOf(prediction, { label, rank: 1 });
  return derived(ops.subtract(hit, probability.node), "double", [probability]);
}
