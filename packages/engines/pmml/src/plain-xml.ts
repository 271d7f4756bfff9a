/**
 * The fast path of `parse-xml.ts`, for what converters write: a declaration, then elements,
 * attributes in double quotes, text and CDATA. Anything else, right or wrong, is left to the full parser.
 */
import { LIMITS } from "@pipeport/errors";
import { DESCRIPTIVE, Element, unescapeXml } from "./xml.js";

const PROLOG = /(?:<\?xml(?: \w+="[\w.-]*")* ?\?>)?[ \t\n]*(?=<)/y;
const NAME = /(?:[A-Za-z_][\w.-]*:)?[A-Za-z_][\w.-]*/y;
/** What a text or an attribute may not hold here. */
const UNUSUAL = /&(?!(?:amp|lt|gt|quot|apos|#\d{1,6}|#x[\da-fA-F]{1,5});)/;
/** Of those that start alike, so that looking one up stays short. */
const MOST_NAMES = 32;
const MOST_TAGS = 2 ** 17;
const NO_ATTRIBUTES = Object.freeze({});
const NO_CHILDREN: readonly Element[] = Object.freeze([]);
const [TAB, LINE_FEED, SPACE, BANG, QUOTE, SLASH, LESS, EQUALS, GREATER] =
  Buffer.from('\t\n !"/<=>');
const CDATA = "<![CDATA[";

/**
 * The document, whose one child is the root. Undefined where the text is not of the plain kind.
 * Each piece but the first starts with a tag.
 */
export function scanPlainXml(pieces: Iterable<string>, dropped = DESCRIPTIVE): Element | undefined {
  const scanner = new Scanner(pieces[Symbol.iterator](), dropped);
  const root = scanner.skipsProlog() ? scanner.element(1, false) : undefined;
  if (!root || !scanner.isAtEnd()) return undefined;
  return new Element("", {}, dropped.has(root.name) ? [] : [root], "");
}

/** A name as it is written, and without its namespace prefix. */
interface Name {
  readonly whole: string;
  readonly local: string;
  readonly isNamespace: boolean;
}

interface Tag {
  readonly name: Name;
  readonly attributes: Element["attributes"];
  /** Where the tag is a whole element. */
  readonly empty: Element | undefined;
}

class Scanner {
  /** By first character. A document has few names, and each is made once. */
  readonly #names: Name[][] = Array.from({ length: 128 }, () => []);

  /** By their text. A forest repeats its tests and counts, and those then share one object. */
  readonly #tags = new Map<string, Tag>();
  private text = "";
  private at = 0;

  constructor(
    private readonly pieces: Iterator<string>,
    private readonly dropped: ReadonlySet<string>,
  ) {}

  skipsProlog(): boolean {
    PROLOG.lastIndex = 0;
    if (!this.#turnsPage() || !PROLOG.test(this.text)) return false;
    this.at = PROLOG.lastIndex;
    return true;
  }

  isAtEnd(): boolean {
    this.#skipBlanks();
    return this.at === this.text.length && this.pieces.next().done === true;
  }

  /** The element whose `<` is next. */
  element(depth: number, isInTree: boolean): Element | undefined {
    const tag = isInTree ? this.#repeatedTag() : this.#tag();
    if (!tag || depth > LIMITS.xmlDepth.most) return undefined;
    const { name, attributes, empty } = tag;
    if (empty) return empty;

    const children: Element[] = [];
    let content = "";
    for (;;) {
      const { text } = this;
      const next = text.indexOf("<", this.at);
      if (children.length === 0)
        content += unescapeXml(text.slice(this.at, next < 0 ? undefined : next));
      if (next < 0) {
        if (this.#turnsPage()) continue;
        return undefined;
      }
      this.at = next;
      if (text.charCodeAt(next + 1) === SLASH) break;
      if (text.charCodeAt(next + 1) === BANG) {
        const end = text.startsWith(CDATA, next) ? text.indexOf("]]>", next) : -1;
        if (end < 0) return undefined;
        content += text.slice(next + CDATA.length, end);
        this.at = end + 3;
        continue;
      }
      const child = this.element(depth + 1, name.local === "Node");
      if (!child) return undefined;
      if (!this.dropped.has(child.name)) children.push(child);
    }
    this.at += 2;
    if (this.#name()?.whole !== name.whole || !this.#takes(GREATER)) return undefined;
    // A copy has none of the room to grow that an array keeps.
    return children.length > 0
      ? new Element(name.local, attributes, children.slice(), "")
      : new Element(name.local, attributes, NO_CHILDREN, content);
  }

  #turnsPage(): boolean {
    const { done, value } = this.pieces.next();
    if (done || UNUSUAL.test(value)) return false;
    [this.text, this.at] = [value, 0];
    return true;
  }

  #tag(): Tag | undefined {
    this.at++;
    const name = this.#name();
    const attributes = name && this.#attributes();
    const isEmpty = this.#takes(SLASH);
    if (!name || !attributes || !this.#takes(GREATER)) return undefined;
    const empty = isEmpty ? new Element(name.local, attributes, NO_CHILDREN, "") : undefined;
    return { name, attributes, empty };
  }

  #repeatedTag(): Tag | undefined {
    const end = this.text.indexOf(">", this.at) + 1;
    const key = this.text.slice(this.at, end);
    const known = this.#tags.get(key);
    if (known) {
      this.at = end;
      return known;
    }
    const tag = this.#tag();
    // A value may hold a `>` too.
    if (tag && this.at === end && this.#tags.size < MOST_TAGS) this.#tags.set(key, tag);
    return tag;
  }

  #attributes(): Element["attributes"] | undefined {
    const { text } = this;
    let attributes: Record<string, string> | undefined;
    while (this.#skipBlanks()) {
      const name = this.#name();
      if (!name) break;
      if (!this.#takes(EQUALS) || !this.#takes(QUOTE)) return undefined;
      const start = this.at;
      for (let code = text.charCodeAt(start); code !== QUOTE; code = text.charCodeAt(++this.at)) {
        if (!(code >= SPACE) || code === LESS) return undefined;
      }
      const value = text.slice(start, this.at++);
      attributes ??= {};
      if (name.local in attributes) return undefined;
      if (!name.isNamespace) attributes[name.local] = unescapeXml(value);
    }
    return attributes ?? NO_ATTRIBUTES;
  }

  #name(): Name | undefined {
    const { text, at } = this;
    const known = this.#names[text.charCodeAt(at)] ?? [];
    for (const name of known) {
      const next = text.charCodeAt(at + name.whole.length);
      const ends = next === SPACE || next === EQUALS || next === GREATER || next === SLASH;
      if (!ends || !text.startsWith(name.whole, at)) continue;
      this.at += name.whole.length;
      return name;
    }
    NAME.lastIndex = at;
    if (!NAME.test(text)) return undefined;
    this.at = NAME.lastIndex;
    const whole = text.slice(at, this.at);
    const local = whole.slice(whole.indexOf(":") + 1);
    const name = { whole, local, isNamespace: /^xmlns(:|$)/.test(whole) };
    if (known.length < MOST_NAMES) known.push(name);
    return name;
  }

  #takes(code: number): boolean {
    const isNext = this.text.charCodeAt(this.at) === code;
    if (isNext) this.at++;
    return isNext;
  }

  /** Whether there were any. */
  #skipBlanks(): boolean {
    const start = this.at;
    while (this.#takes(SPACE) || this.#takes(LINE_FEED) || this.#takes(TAB));
    return this.at > start;
  }
}
