import { type Node, ops, upTo } from "@pipeport/plan";
import { Unimplemented } from "../faults.js";
import type { Scope } from "../scope.js";
import { derived, type Value } from "../value.js";
import { type Element, parseNumber } from "../xml.js";

/** What a model gives. Each part is built only if an output field asks for it. */
export interface Prediction {
  /** A number, or a class label as a string. */
  value(): Value;
  /** Stands for `value` where a target has many in each row. No expression can take it. */
  list?(): Value;
  readonly distribution?: Distribution;
  readonly details?: Details;
  /** The prediction of each target, for a model that has several. */
  readonly byTarget?: ReadonlyMap<string, Prediction>;
  /** The output fields of the segment that gives the prediction, which are the model's own. */
  readonly inherited?: readonly OutputField[];
  /** Those of a chain's other segments, which the model's own can name. */
  readonly visible?: readonly OutputField[];
  /** What the segment with an id gives. It is missing in rows that the segment is not for. */
  segment?(id: string): ReadModel | undefined;
}

export interface Distribution {
  readonly classes: readonly string[];
  /** A vector in the order of `classes`. */
  probabilities(): Value;
}

export const DETAILS = [
  "affinity",
  "confidence",
  "displayValue",
  "entityId",
  "reasonCode",
] as const;

/** The results that only some kinds of model have. */
export type Details = { readonly [Name in (typeof DETAILS)[number]]?: (ask: Ask) => Value };

/** Which class or entity is meant: the one that is named, or else the one of a rank. */
export interface Ask {
  readonly label?: string;
  readonly rank: number;
}

export interface OutputField {
  readonly name: string;
  /** Throws an `Obstacle` if the field cannot be computed. */
  value(): Value;
  readonly isFinal: boolean;
}

export interface ReadModel {
  readonly prediction: Prediction;
  readonly outputs: readonly OutputField[];
}

export type ModelReader = (model: Element, scope: Scope, inner: Inner) => Prediction;

/** The readers of a model within a model, which may be of any kind. */
export interface Inner {
  readModel(model: Element, outer: Scope): ReadModel;
  modelScope(model: Element, outer: Scope): Scope;
}

export function isClassification(model: Element): boolean {
  const kind = model.string("functionName");
  if (kind === "classification" || kind === "regression") return kind === "classification";
  throw new Unimplemented(`${model.name} for ${kind}`);
}

export function lazy<T>(make: () => T): () => T {
  let made: { readonly value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** A detail that only the winner has. */
export function ofWinner(make: () => Value): (ask: Ask) => Value {
  const value = lazy(make);
  return ({ rank }) => {
    if (rank === 1) return value();
    throw new Unimplemented("a rank above 1 in this kind of model");
  };
}

/** The label at an index, or a missing value for NaN. */
export function labelAt(index: Node, labels: readonly (string | undefined)[]): Node {
  const values = labels.map((label) => label ?? null);
  return ops.lookUp(index, { keys: upTo(labels.length), values, otherwise: null });
}

/** Where a class is in a list, or -1. One file may spell a number as both "1" and "1.0". */
export function positionOf(label: string, classes: readonly string[]): number {
  const exact = classes.indexOf(label);
  const number = exact < 0 ? parseNumber(label) : undefined;
  return number === undefined ? exact : classes.findIndex((each) => parseNumber(each) === number);
}

/** The most probable class wins, and the first of equals. */
export function classified(
  classes: readonly string[],
  probabilities: Node,
  sources: readonly Pick<Value, "invalid">[],
  winner = ops.argmax(probabilities),
): Prediction {
  const isAbsent = ops.any(ops.isNotANumber(probabilities));
  const label = labelAt(ops.choose(isAbsent, Number.NaN, winner), classes);
  const known = ops.choose(isAbsent, Number.NaN, probabilities);
  return {
    value: () => derived(label, "string", sources),
    distribution: { classes, probabilities: () => derived(known, "double", sources) },
  };
}

export function regressed(node: Node, sources: readonly Pick<Value, "invalid">[]): Prediction {
  return { value: lazy(() => derived(node, "double", sources)) };
}

export function shares(weights: Node): Node {
  return ops.divide(weights, ops.sum(weights));
}

/** The probabilities of a list of classes, which is 0 for each that the distribution lacks. */
export function aligned(
  { classes, probabilities }: Distribution,
  wanted: readonly string[],
): Value {
  const all = probabilities();
  if (wanted.length === classes.length && wanted.every((label, at) => label === classes[at]))
    return all;
  const zero = ops.choose(ops.any(ops.isNotANumber(all.node)), Number.NaN, 0);
  const slots = wanted.map((label) => positionOf(label, classes));
  return { ...all, node: ops.concat(slots.map((at) => (at < 0 ? zero : ops.slot(all.node, at)))) };
}

/** Each class of some lists once, in the order in which they are met. */
export function unionOf(lists: readonly (readonly string[])[]): string[] {
  const classes: string[] = [];
  for (const label of new Set(lists.flat()))
    if (positionOf(label, classes) < 0) classes.push(label);
  return classes;
}

/** The prediction, with each of its values as `change` gives it. */
export function mapPrediction(prediction: Prediction, change: (value: Value) => Value): Prediction {
  const { value, list, distribution, details, byTarget } = prediction;
  const changed = (make: () => Value): (() => Value) => lazy(() => change(make()));
  const changedDetails = DETAILS.flatMap((name) => {
    const give = details?.[name];
    return give ? [[name, (ask: Ask) => change(give(ask))] as const] : [];
  });
  return {
    ...prediction,
    value: changed(value),
    list: list && changed(list),
    distribution: distribution && {
      ...distribution,
      probabilities: changed(distribution.probabilities),
    },
    details: Object.fromEntries(changedDetails),
    byTarget:
      byTarget && new Map([...byTarget].map(([name, own]) => [name, mapPrediction(own, change)])),
  };
}
