import type { Field } from "../fields.js";
import { type Element, element } from "../xml.js";

/** A model element, less the parts that depend on its place in the file. */
export interface Model {
  /** "RegressionModel", "TreeModel", ... */
  readonly name: string;
  readonly attributes: Element["attributes"];
  /** What bounds, shifts or stands in for its prediction. */
  readonly targets?: Element;
  /** The children that are particular to this kind of model. */
  readonly body: readonly Element[];
  /** The fields that the body names. */
  readonly reads: readonly Field[];
  /** The share of each read field in the model's decisions. */
  readonly importances?: ReadonlyMap<Field, number>;
}

/** One model of the chain. */
export interface Segment extends Model {
  /** Target fields that only this model has. */
  readonly ownTargets?: readonly TargetField[];
  readonly results: readonly Result[];
}

export interface TargetField {
  readonly name: string;
  readonly classes?: readonly string[];
}

/** A coefficient of a field, or of one of its categories. */
export interface Term {
  readonly field: Field;
  readonly category?: string;
  readonly coefficient: number;
}

/** A weighted sum. In a classifier, it is the score of one class. */
export interface Table {
  readonly terms: readonly Term[];
  readonly intercept: number;
  readonly targetCategory?: string;
}

/** Something that a model gives: its predicted value, a probability, the leaf's id. */
export interface Feature {
  readonly feature: string;
  readonly value?: string;
  readonly targetField?: string;
}

export interface Result extends Feature {
  readonly field: Field;
}

export function result(stem: string, level: number, feature: Feature, dataType = "double"): Result {
  return { field: { dataType, level, reads: [], stem }, ...feature };
}

export const PREDICTED: Feature = { feature: "predictedValue" };

/** The `Targets` that bound or shift a prediction, if any attribute is given. */
export function rescaling(field: string, attributes: Element["attributes"]): Element | undefined {
  if (Object.values(attributes).every((value) => value === undefined)) return undefined;
  return element("Targets", {}, element("Target", { field, ...attributes }));
}

export function targetField(name: string): Element {
  return element("MiningField", { name, usageType: "target" });
}

export function miningSchema(names: Iterable<string>, targets: readonly string[] = []): Element {
  const fields = [...new Set(names)].map((name) => element("MiningField", { name }));
  return element("MiningSchema", {}, targets.map(targetField), fields);
}
