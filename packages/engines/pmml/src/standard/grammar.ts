import type { Element } from "../xml.js";
import { ELEMENTS, type Listing, MODEL } from "./elements.js";
import { MODEL_ELEMENTS } from "./model-elements.js";

/** A `Listing`, parsed. Versions are numbers such as 4.3. */
export interface Rule {
  readonly attributes: ReadonlyMap<string, AttributeRule>;
  readonly places: readonly Place[];
  readonly children: ReadonlySet<string>;
  readonly isOpaque: boolean;
}

export interface AttributeRule {
  readonly name: string;
  readonly since: number;
  /** The first and last version that require it. */
  readonly required?: readonly [number, number];
}

/** One step in the order of an element's children. */
export interface Place {
  readonly names: readonly string[];
  readonly since: number;
  readonly isRequired: boolean;
  readonly repeats: boolean;
}

const words = (text: string): string[] => text.split(/\s+/).filter((word) => word !== "");

function attributeRule(word: string): AttributeRule {
  const [, name, mark, first, last, since] =
    /^([\w-]+)(?:(!)([\d.]*)-?([\d.]*))?(?:@(.+))?$/.exec(word) ?? [];
  const required = mark ? ([Number(first), Number(last || Infinity)] as const) : undefined;
  return { name, since: Number(since ?? 0), required };
}

function place(word: string): Place {
  const [, names, count, since] = /^([\w|-]+)([?*+]?)(?:@(.+))?$/.exec(word) ?? [];
  return {
    names: names.split("|"),
    since: Number(since ?? 0),
    isRequired: count === "" || count === "+",
    repeats: count === "*" || count === "+",
  };
}

function rule({ reads = "", inert = "", holds = "", isOpaque = false }: Listing): Rule {
  const places = words(`Extension* ${holds}`).map(place);
  const attributes = words(`${reads} ${inert}`).map(attributeRule);
  return {
    attributes: new Map(attributes.map((attribute) => [attribute.name, attribute])),
    places,
    children: new Set(places.flatMap(({ names }) => names)),
    isOpaque,
  };
}

const MODELS = new Set(MODEL.split("|"));

export function isModel({ name }: Element): boolean {
  return MODELS.has(name);
}

export const RULES: ReadonlyMap<string, Rule> = new Map(
  Object.entries({ ...ELEMENTS, ...MODEL_ELEMENTS }).map(([name, each]) => [name, rule(each)]),
);
