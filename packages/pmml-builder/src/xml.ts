import { quote, RefusalError } from "@pipeport/errors";

export type AttributeValue = string | number | boolean | undefined;

export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, AttributeValue>>;
  readonly content: readonly Element[] | string;
}

type Child = Element | undefined | readonly (Element | undefined)[];

/** An attribute or a child that is undefined is left out. */
export function element(
  name: string,
  attributes: Element["attributes"] = {},
  ...children: readonly Child[]
): Element {
  return { name, attributes, content: children.flat().filter((child) => child !== undefined) };
}

export function textElement(
  name: string,
  attributes: Element["attributes"],
  text: string,
): Element {
  return { name, attributes, content: text };
}

/** An element that is left out when it would have no children. */
export function unlessEmpty(name: string, children: readonly Element[]): Element | undefined {
  return children.length > 0 ? element(name, {}, children) : undefined;
}

/** A value as XML Schema spells it. A number keeps every digit. */
export function spell(value: string | number | boolean): string {
  if (value === Infinity) return "INF";
  return value === -Infinity ? "-INF" : String(value);
}

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
};
/** XML 1.0 has no way to write these, not even as references. */
const FORBIDDEN = /(?![\t\n\r\x7f-\x9f])[\p{Cc}\p{Cs}\ufffe\uffff]/u;
const SPECIAL = /[&<>"\p{Cc}\p{Cs}\u2028\ufffe\uffff]/gu;

export function escapeXml(text: string, keepsQuotes = false): string {
  return text.replace(SPECIAL, (character) => {
    if (FORBIDDEN.test(character)) {
      const cause = "holds a control character that XML cannot";
      const remedy = "Write ONNX instead (-o model.onnx).";
      throw new RefusalError("write PMML", [{ subject: `the text ${quote(text)}`, cause, remedy }]);
    }
    if (keepsQuotes && character === '"') return character;
    return ENTITIES[character] ?? `&#${character.codePointAt(0)};`;
  });
}

/**
 * The document as text. xmlbuilder2 is not used for this, because it builds a DOM of the whole
 * forest first, and writes text that looks like an entity, such as "&lt;", unescaped.
 */
export function serialize(root: Element): string {
  const lines = ['<?xml version="1.0" encoding="UTF-8"?>'];
  const write = ({ name, attributes, content }: Element, indent: string): void => {
    let tag = `${indent}<${name}`;
    for (const key in attributes) {
      const value = attributes[key];
      if (value === undefined) continue;
      tag += ` ${key}="${typeof value === "string" ? escapeXml(value) : spell(value)}"`;
    }
    if (typeof content === "string") lines.push(`${tag}>${escapeXml(content, true)}</${name}>`);
    else if (content.length === 0) lines.push(`${tag}/>`);
    else {
      lines.push(`${tag}>`);
      for (const child of content) write(child, `${indent}\t`);
      lines.push(`${indent}</${name}>`);
    }
  };
  write(root, "");
  return `${lines.join("\n")}\n`;
}
