import { InputError, quote } from "@pipeport/errors";
import { apply, literal } from "./apply.js";
import type { Element } from "./xml.js";

export const PMML_VERSIONS = ["4.4", "4.3", "4.2"] as const;
export type PmmlVersion = (typeof PMML_VERSIONS)[number];

export function checkVersion(version: string): asserts version is PmmlVersion {
  if (PMML_VERSIONS.some((known) => known === version)) return;
  throw new InputError(
    `The PMML version must be ${PMML_VERSIONS.join(" or ")}, not ${quote(version)}.`,
  );
}

const SINCE_4_4 = "rint ln1p expm1 sin cos tan asin acos atan sinh cosh tanh stringLength".split(
  " ",
);

/** Whether a version has a built-in function. */
export function hasFunction(version: PmmlVersion, name: string): boolean {
  if (name === "stdNormalCDF") return version >= "4.3";
  return version === "4.4" || !SINCE_4_4.includes(name);
}

/** The document without what is only a newer way to say the same. */
export function inVersion(element: Element, version: PmmlVersion): Element {
  if (version === "4.4" || element.name === "Node") return element;
  const { name, attributes, content } = element;
  if (name === "Constant" && attributes.missing) {
    // With no third operand, `if` gives a missing value.
    return apply("if", literal(false, "boolean"), literal(0, String(attributes.dataType)));
  }
  return {
    name,
    attributes: version === "4.2" ? { ...attributes, isFinalResult: undefined } : attributes,
    content:
      typeof content === "string" ? content : content.map((child) => inVersion(child, version)),
  };
}
