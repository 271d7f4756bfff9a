import { type Node, ops } from "@pipeport/plan";
import { targetNames } from "../mining-schema.js";
import type { Document } from "../scope.js";
import { cast, isMissing, labelsOf, pmmlType, type Value, valuesOf } from "../value.js";
import type { Element } from "../xml.js";
import { aligned, lazy, type Prediction, positionOf, unionOf } from "./prediction.js";
import { firstValue } from "./selection.js";

/** The `Target` of a field. A model with one target need not name it. */
export function targetOf(model: Element, name: string | undefined): Element | undefined {
  const targets = model.find("Targets")?.children ?? [];
  const named = targets.find(({ attributes }) => attributes.field === name);
  return named ?? (targetNames(model).length < 2 ? targets[0] : undefined);
}

/** The valid categories that the dictionary lists for a model's target. */
export function declaredClasses(model: Element, { dataFields }: Document): string[] {
  return valuesOf(dataFields.get(targetNames(model)[0]));
}

/** Some classes in the order of the dictionary, which settles a tie. */
export function inDeclaredOrder(
  classes: readonly string[],
  model: Element,
  document: Document,
): string[] {
  const declared = declaredClasses(model, document);
  const place = (label: string): number => positionOf(label, [...declared, label]);
  return classes.toSorted((a, b) => place(a) - place(b));
}

export function optypeOf(model: Element, name: string, document: Document): string | undefined {
  const field = model.child("MiningSchema").children.find((each) => each.attributes.name === name);
  const declarations = [targetOf(model, name), field, document.dataFields.get(name)];
  return declarations.map((each) => each?.attributes.optype).find((optype) => optype);
}

/** A label in the type of its target's field. */
export function inTargetType(value: Value, name: string | undefined, document: Document): Value {
  const dataType = document.dataFields.get(name ?? "")?.attributes.dataType;
  return dataType && value.type === "string" ? cast(value, pmmlType(dataType)) : value;
}

/** A prediction as the model's `Targets` rescale it, and stand in where it is missing. */
export function withTargets(prediction: Prediction, model: Element): Prediction {
  if (!model.find("Targets")) return prediction;
  const adjust = (own: Prediction, name: string | undefined): Prediction => {
    const target = targetOf(model, name);
    return target ? adjusted(own, target) : own;
  };
  const byTarget = [...(prediction.byTarget ?? [])].map(
    ([name, own]) => [name, adjust(own, name)] as const,
  );
  const main = adjust(prediction, targetNames(model).at(-1));
  return { ...main, byTarget: prediction.byTarget && new Map(byTarget) };
}

function adjusted(prediction: Prediction, target: Element): Prediction {
  const priors = target.children.filter(({ attributes }) => attributes.priorProbability);
  if (priors.length > 0) return withPriors(prediction, priors);
  const value = lazy(() => {
    const bare = prediction.value();
    return bare.type === "string" ? bare : rescaled(bare, target);
  });
  return { ...prediction, value };
}

const ROUNDINGS = {
  round: (x: Node): Node => ops.math("floor", ops.add(x, 0.5)),
  ceiling: (x: Node): Node => ops.subtract(0, ops.math("floor", ops.negate(x))),
  floor: (x: Node): Node => ops.math("floor", x),
};

function rescaled(value: Value, target: Element): Value {
  const fallback = target.find("TargetValue")?.number("defaultValue", Number.NaN) ?? Number.NaN;
  const known = ops.choose(isMissing(value), fallback, value.node);
  const bounded = ops.clamp(known, target.number("min", -Infinity), target.number("max", Infinity));
  const scaled = ops.multiply(bounded, target.number("rescaleFactor", 1));
  const shifted = ops.add(scaled, target.number("rescaleConstant", 0));
  const rounds = target.attributes.castInteger !== undefined;
  const node = rounds ? target.choice("castInteger", ROUNDINGS)(shifted) : shifted;
  return { ...value, node };
}

function withPriors(prediction: Prediction, entries: readonly Element[]): Prediction {
  const labels = entries.map((entry) => entry.string("value"));
  const priors = entries.map((entry) => entry.number("priorProbability"));
  const isAbsent = lazy(() => isMissing(prediction.value()));
  const value = lazy(() => {
    const bare = prediction.value();
    if (bare.type !== "string") return bare;
    const likeliest = labels[priors.indexOf(Math.max(...priors))];
    return firstValue([
      { when: isAbsent(), value: { ...bare, node: ops.constant(likeliest) } },
      { when: ops.TRUE, value: bare },
    ]);
  });
  const { distribution } = prediction;
  if (!distribution) return { ...prediction, value };
  const classes = unionOf([distribution.classes, labels]);
  const probabilities = lazy(() => {
    const all = aligned(distribution, classes);
    const standIn = classes.map((label) => priors[positionOf(label, labels)] ?? 0);
    return { ...all, node: ops.choose(isAbsent(), standIn, all.node) };
  });
  return { ...prediction, value, distribution: { classes, probabilities } };
}

/** A label as the `Target`, or else the dictionary, would have it shown. */
export function displayed(
  value: Value,
  model: Element,
  name: string | undefined,
  document: Document,
): Value {
  const keys = value.type === "string" ? labelsOf(value.node) : undefined;
  if (!keys) return value;
  const entries = [targetOf(model, name), document.dataFields.get(name ?? "")]
    .flatMap((parent) => parent?.children ?? [])
    .filter(({ attributes }) => attributes.displayValue !== undefined);
  const labels = entries.map((entry) => entry.string("value"));
  const values = keys.map((key) => entries[positionOf(key, labels)]?.string("displayValue") ?? key);
  return { ...value, node: ops.lookUp(value.node, { keys, values, otherwise: null }) };
}
