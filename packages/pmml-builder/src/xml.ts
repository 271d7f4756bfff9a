import { quote, RefusalError } from "@pipeport/errors";

export type AttributeValue = string | number | boolean | undefined;

export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, AttributeValue>>;
  readonly content: readonly Element[] | string;
  /** Its tag up to the closing bracket, where that is known beforehand. */
  readonly opening?: string;
}

type Child = Element | undefined | readonly (Element | undefined)[];

/** An attribute or a child that is undefined is left out. */
export function element(
  name: string,
  attributes: Element["attributes"] = {},
  ...children: readonly Child[]
): Element {
  const content: Element[] = [];
  for (const child of children) {
    if (child === undefined) continue;
    if ("name" in child) content.push(child);
    else for (const each of child) if (each !== undefined) content.push(each);
  }
  // A copy has none of the room to grow that an array keeps.
  return { name, attributes, content: content.slice() };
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

/** A value as XML Schema spells it, with every digit. 1E999 is INF, which PMML4S reads as NaN. */
export function spell(value: string | number | boolean): string {
  if (value === Infinity) return "1E999";
  return value === -Infinity ? "-1E999" : String(value);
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
const MAY_BE_SPECIAL = /[&<>"]|[^ -~]/;

export function escapeXml(text: string, keepsQuotes = false): string {
  if (!MAY_BE_SPECIAL.test(text)) return text;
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

/** PMML4S keeps only the last piece of a constant that its parser hands over in several. */
const MAY_BE_SPLIT = /[&<>\]\n\t\u{10000}-\u{10ffff}]|^.{4000}/su;

/** Whether an element's text is written as a CDATA section, which is always one piece. */
export function isSection({ name, content }: Element): boolean {
  if (name !== "Constant" || typeof content !== "string" || !MAY_BE_SPLIT.test(content))
    return false;
  return !FORBIDDEN.test(content) && !/\]\]>|\r/.test(content);
}

/** Nobody reads a document with more elements than this, and tabs would be a fifth of its size. */
const MOST_INDENTED = 5000;
const LINES_IN_PIECE = 1000;

/**
 * The document as UTF-8, since a large forest is longer than a string can be. xmlbuilder2 is not used
 * for this, because it builds a DOM first, and writes text that looks like an entity, such as "&lt;", unescaped.
 */
export function serialize(root: Element): Buffer {
  const step = countUpTo(MOST_INDENTED, root) < MOST_INDENTED ? "\t" : "";
  const pieces: Buffer[] = [];
  let [text, lines] = ['<?xml version="1.0" encoding="UTF-8"?>\n', 0];
  const write = (node: Element, indent: string): void => {
    const { name, content } = node;
    // A text is a chain of many small strings until it is encoded, so it is not kept for long.
    if (++lines % LINES_IN_PIECE === 0) {
      pieces.push(Buffer.from(text));
      text = "";
    }
    text += indent + (node.opening ?? openingOf(node));
    if (typeof content === "string") {
      text += `>${isSection(node) ? `<![CDATA[${content}]]>` : escapeXml(content, true)}</${name}>\n`;
    } else if (content.length === 0) text += "/>\n";
    else {
      text += ">\n";
      for (const child of content) write(child, indent + step);
      text += `${indent}</${name}>\n`;
    }
  };
  write(root, "");
  return Buffer.concat([...pieces, Buffer.from(text)]);
}

/** For an element that will be written many times. */
export function reused(given: Element): Element {
  return { ...given, opening: openingOf(given) };
}

function openingOf({ name, attributes }: Element): string {
  let tag = `<${name}`;
  for (const key in attributes) {
    const value = attributes[key];
    if (value !== undefined)
      tag += ` ${key}="${typeof value === "string" ? escapeXml(value) : spell(value)}"`;
  }
  return tag;
}

/** The number of elements, or any number from `most` if there are that many. */
function countUpTo(most: number, { content }: Element): number {
  let count = 1;
  for (const child of typeof content === "string" ? [] : content) {
    if (count < most) count += countUpTo(most - count, child);
  }
  return count;
}
