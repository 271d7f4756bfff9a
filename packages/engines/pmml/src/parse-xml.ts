import { InputError, LIMITS, messageOf, pastLimit } from "@pipeport/errors";
import { decodeText, isJsonObject } from "@pipeport/files";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { scanPlainXml } from "./plain-xml.js";
import { DESCRIPTIVE, Element, unescapeXml } from "./xml.js";

/** The elements that `dropped` names are left out, with all that they hold. */
export function parseXml(
  content: Uint8Array | string,
  source: string,
  dropped = DESCRIPTIVE,
): Element {
  const encoding = declaredEncoding(content);
  const textOf = (part: Uint8Array | string): string => {
    const decoded = typeof part === "string" ? part : decodeText(part, source, encoding);
    if (decoded.includes("<!ENTITY"))
      throw new InputError(`${source} declares XML entities, which PMML never needs.`);
    return decoded.replace(/\r\n?/g, "\n");
  };
  if (typeof content === "string" || content.length <= LIMITS.anyXml.most) {
    const text = textOf(content);
    return scanPlainXml([text], dropped) ?? parseAnyXml(text, source, dropped);
  }
  const document = scanPlainXml(piecesOf(content, textOf), dropped);
  if (document) return document;
  throw pastLimit("anyXml", source);
}

const PIECE_BYTES = 2 ** 24;

/** A large forest is longer than a string can be. */
function* piecesOf(bytes: Uint8Array, textOf: (part: Uint8Array) => string): Generator<string> {
  for (let start = 0; start < bytes.length; ) {
    const tag = bytes.indexOf("<".charCodeAt(0), start + PIECE_BYTES);
    const end = tag < 0 ? bytes.length : tag;
    yield textOf(bytes.subarray(start, end));
    start = end;
  }
}

export function parseAnyXml(text: string, source: string, dropped = DESCRIPTIVE): Element {
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const { msg, line } = verdict.err;
    throw new InputError(
      `${source} is cut off, or is not XML (line ${line}: ${msg.slice(0, 200)}).`,
    );
  }
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: "",
    removeNSPrefix: true,
    parseTagValue: false,
    trimValues: false,
    processEntities: false,
    ignoreDeclaration: true,
    ignorePiTags: true,
    cdataPropName: CDATA,
    maxNestedTags: LIMITS.xmlDepth.most,
  });
  try {
    return toElement("", {}, parser.parse(text), dropped, 0);
  } catch (error) {
    if (/nested/i.test(messageOf(error))) throw pastLimit("xmlDepth", source);
    throw new InputError(`${source} cannot be read as XML: ${messageOf(error)}.`);
  }
}

/** A declaration that can be read a byte at a time is not in UTF-16, whatever .NET wrote in it. */
function declaredEncoding(bytes: Uint8Array | string): string | undefined {
  if (typeof bytes === "string") return undefined;
  const start = String.fromCharCode(...bytes.subarray(0, 200));
  return /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf-?16)([^"']+)/i.exec(start)?.[1];
}

const [ATTRIBUTES, TEXT, CDATA] = [":@", "#text", "#cdata"];

function toElement(
  name: string,
  given: unknown,
  content: unknown,
  dropped: ReadonlySet<string>,
  depth: number,
): Element {
  // The parser's own count leaves out the innermost elements.
  if (depth > LIMITS.xmlDepth.most) throw new Error("too deeply nested");
  const children: Element[] = [];
  let text = "";
  for (const item of Array.isArray(content) ? content.filter(isJsonObject) : []) {
    const key = Object.keys(item).find((candidate) => candidate !== ATTRIBUTES) ?? TEXT;
    const inner = item[key];
    if (key === TEXT) text += unescapeXml(String(inner));
    else if (key === CDATA) text += Array.isArray(inner) ? (inner[0]?.[TEXT] ?? "") : "";
    else if (!dropped.has(key))
      children.push(toElement(key, item[ATTRIBUTES], inner, dropped, depth + 1));
  }
  const attributes: Record<string, string> = {};
  for (const [key, value] of Object.entries(isJsonObject(given) ? given : {})) {
    attributes[key] = unescapeXml(String(value).replace(/[\t\n]/g, " "));
  }
  return new Element(name, attributes, children, children.length > 0 ? "" : text);
}
