import type { Node } from "@pipeport/plan";
import type { Field } from "./fields.js";
import type { Element } from "./xml.js";

/**
 * What a scalar node becomes: an expression; one that names fields in its attributes, with those
 * fields; a field that is already there; or another node with the same value.
 */
export type Translation = Element | { expression: Element; reads: Field[] } | Field | Node;
