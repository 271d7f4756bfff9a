/** A file with no model gives the fields that its `TransformationDictionary` derives. */
import { Fault } from "../faults.js";
import { fieldsNamedIn } from "../scope.js";
import { Element } from "../xml.js";
import type { ModelReader } from "./prediction.js";

/** Stands in for the model, and takes each field of the dictionary that something is derived from. */
export function transformationsAsModel(root: Element): Element {
  const definitions = root.find("TransformationDictionary")?.all("DerivedField") ?? [];
  if (definitions.length === 0) throw new Fault("it has no model, and derives no field");
  const read = new Set(definitions.flatMap(fieldsNamedIn));
  const inputs = root
    .child("DataDictionary")
    .all("DataField")
    .map((field) => field.string("name"))
    .filter((name) => read.has(name))
    .map((name) => new Element("MiningField", { name }, [], ""));
  return new Element(
    "TransformationDictionary",
    {},
    [new Element("MiningSchema", {}, inputs, "")],
    "",
  );
}

export const transformations: ModelReader = (_, scope) => ({
  value() {
    throw new Fault("it has no model");
  },
  inherited: scope.document.dictionary.map((field) => ({
    name: field.string("name"),
    value: () => scope.get(field.string("name")),
    isFinal: true,
  })),
});
