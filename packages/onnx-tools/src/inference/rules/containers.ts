import type { ValueType } from "../../model.js";
import type { ElementType } from "../../tensor.js";
import { elementOf, type Inferred, type ShapeRule, type Site } from "../site.js";
import { each, namedElement } from "./elementwise.js";

/** The items of a sequence may differ in shape, so only their element type is followed. */
function sequenceOf(element: ElementType | undefined): Inferred {
  return { type: element && { kind: "sequence", item: { kind: "tensor", element } } };
}

function itemOf(site: Site): ValueType | undefined {
  const type = site.type(0);
  return type && "item" in type ? type.item : undefined;
}

export const CONTAINER_RULES: Record<string, ShapeRule> = {
  ...each<ShapeRule>(["SequenceConstruct", "SplitToSequence"], (site) =>
    sequenceOf(site.element(0)),
  ),
  ...each<ShapeRule>(["SequenceInsert", "SequenceErase"], (site) =>
    sequenceOf(elementOf(itemOf(site))),
  ),
  ...each<ShapeRule>(["SequenceAt", "ConcatFromSequence"], (site) => ({
    element: elementOf(itemOf(site)),
  })),
  ...each<ShapeRule>(["SequenceLength", "OptionalHasElement"], () => ({ shape: [] })),
  SequenceEmpty: (site) => sequenceOf(namedElement(site, "dtype") ?? "float"),
  Optional: (site) => {
    const { type } = site.node.attributes;
    return { type: { kind: "optional", item: type?.kind === "type" ? type.value : site.type(0) } };
  },
  OptionalGetElement: (site) => ({
    type: site.type(0)?.kind === "optional" ? itemOf(site) : site.type(0),
  }),
};
