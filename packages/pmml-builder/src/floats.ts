/** PMML4S holds a float as a double, and never rounds it. So the file rounds by arithmetic as well. */
import { apply, applyWith, literal } from "./apply.js";
import type { Writer } from "./writer.js";
import { type Element, element } from "./xml.js";

const NAME = "roundToFloat";

/** A float field's value as a double. A scorer that has rounded it already finds nothing to change. */
export function roundedToFloat(float: Element, writer: Writer): Element {
  writer.once(NAME, () => writer.functions.push(definition()));
  return apply(NAME, float);
}

/** Veltkamp's split keeps 24 bits, and takes a tie to the even float. */
function definition(): Element {
  const x = element("FieldRef", { field: "x" });
  const scaled = apply("*", x, literal(2 ** 29 + 1, "double"));
  const isInRange = applyWith("lessThan", { mapMissingTo: false }, [
    apply("*", x, x),
    literal(1e78, "double"),
  ]);
  const number = { optype: "continuous", dataType: "double" };
  return element(
    "DefineFunction",
    { name: NAME, ...number },
    element("ParameterField", { name: "x", ...number }),
    apply("if", isInRange, apply("-", scaled, apply("-", scaled, x)), x),
  );
}
