import type { Field } from "./fields.js";
import type { Writer } from "./writer.js";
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

/**
 * The names of the fields that a model reads. A MiningSchema may not be empty, so a model that reads
 * none, such as a tree of one leaf, lists one of its parent's.
 */
export function atLeastOne(
  own: readonly Field[],
  parents: readonly Field[],
  writer: Writer,
): string[] {
  if (own.length + parents.length === 0)
    return writer.dataFields.slice(0, 1).map(({ name }) => name);
  return (own.length > 0 ? own : parents.slice(0, 1)).map((field) => writer.fields.nameOf(field));
}
