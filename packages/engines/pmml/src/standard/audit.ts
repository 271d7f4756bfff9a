import { Unimplemented } from "../faults.js";
import type { Element } from "../xml.js";
import { RULES } from "./grammar.js";

/** Each is audited when it is read, so that it stands in the way of its own users alone. */
const DEFINITIONS = new Set(["DerivedField", "OutputField", "DefineFunction"]);

/** Refuses every attribute and descendant that is neither honoured nor known to have no effect. */
export function audit(element: Element): void {
  const rule = RULES.get(element.name);
  if (!rule) throw new Unimplemented(element.name);
  if (rule.isOpaque) return;
  for (const name in element.attributes) {
    if (!rule.attributes.has(name)) throw new Unimplemented(`${element.name} with ${name}`);
  }
  for (const child of element.children) {
    if (!rule.children.has(child.name)) throw new Unimplemented(`${child.name} in ${element.name}`);
    if (!DEFINITIONS.has(child.name)) audit(child);
  }
}
