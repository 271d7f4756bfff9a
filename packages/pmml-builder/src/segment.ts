import type { Field } from "./fields.js";
import { type Element, element } from "./xml.js";

/** One model of the chain, less the parts that depend on its place in it. */
export interface Segment {
  /** "RegressionModel", "TreeModel", ... */
  readonly name: string;
  readonly attributes: Element["attributes"];
  readonly targets?: Element;
  /** The children that are particular to this kind of model. */
  readonly body: readonly Element[];
  /** The fields that the body names. */
  readonly reads: readonly Field[];
  /** Target fields that only this model has. */
  readonly ownTargets?: readonly string[];
  readonly results: readonly Result[];
  /** The share of each read field in the model's decisions. */
  readonly importances?: ReadonlyMap<Field, number>;
}

/** Something that a model gives: its predicted value, a probability, the leaf's id. */
export interface Result {
  readonly field: Field;
  readonly feature: string;
  readonly value?: string;
  readonly targetField?: string;
}

export function result(stem: string, level: number, feature: string, value?: string): Result {
  const dataType = feature === "entityId" ? "string" : "double";
  return { field: { dataType, level, reads: [], stem }, feature, value };
}

export function targetField(name: string): Element {
  return element("MiningField", { name, usageType: "target" });
}

export function miningSchema(names: Iterable<string>, targets: readonly string[] = []): Element {
  const fields = [...new Set(names)].map((name) => element("MiningField", { name }));
  return element("MiningSchema", {}, targets.map(targetField), fields);
}
