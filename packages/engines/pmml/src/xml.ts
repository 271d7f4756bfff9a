import { quote } from "@pipeport/errors";
import { Fault, Unimplemented } from "./faults.js";

/** These say nothing that a score depends on. */
export const DESCRIPTIVE: ReadonlySet<string> = new Set([
  "Extension",
  "ModelStats",
  "ModelExplanation",
  "Partition",
]);

export class Element {
  constructor(
    /** Without its namespace prefix. */
    readonly name: string,
    readonly attributes: Readonly<Record<string, string | undefined>>,
    readonly children: readonly Element[],
    readonly text: string,
  ) {}

  all(name: string): Element[] {
    return this.children.filter((child) => child.name === name);
  }

  find(name: string): Element | undefined {
    return this.children.find((child) => child.name === name);
  }

  child(name: string): Element {
    const child = this.find(name);
    if (!child) throw new Fault(`${this} has no ${name}`);
    return child;
  }

  string(name: string): string {
    const value = this.attributes[name];
    if (value === undefined) throw new Fault(`${this} lacks the attribute ${name}`);
    return value;
  }

  number(name: string, fallback?: number): number {
    if (fallback !== undefined && this.attributes[name] === undefined) return fallback;
    const value = parseNumber(this.string(name));
    if (value !== undefined) return value;
    throw new Fault(`${this} has ${quote(this.string(name))} for ${name}, which is not a number`);
  }

  /** The table's entry for an attribute's value. */
  choice<T>(name: string, table: Readonly<Record<string, T>>, fallback?: string): T {
    const value = this.attributes[name] ?? fallback ?? this.string(name);
    if (Object.hasOwn(table, value)) return table[value];
    throw new Unimplemented(`${this.name} with ${name}=${quote(value)}`);
  }

  /** An attribute of the type `xs:boolean`. */
  flag(name: string, fallback: boolean): boolean {
    return this.choice(name, { true: true, 1: true, false: false, 0: false }, String(fallback));
  }

  toString(): string {
    const label = this.attributes.name ?? this.attributes.function ?? this.attributes.id;
    return label === undefined ? this.name : `${this.name} ${quote(label)}`;
  }
}

const NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;
const NAMED = new Map([
  ["INF", Infinity],
  ["-INF", -Infinity],
  ["Infinity", Infinity],
  ["-Infinity", -Infinity],
  ["NaN", Number.NaN],
]);

export function parseNumber(text: string): number | undefined {
  return NUMBER.test(text) ? Number(text) : NAMED.get(text.trim());
}

const ENTITIES: Readonly<Record<string, string>> = {
  amp: "&",
  lt: "<",
  gt: ">",
  quot: '"',
  apos: "'",
};

export function unescapeXml(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(x[\da-fA-F]+|\d+));/g, (_, name, code) =>
    name ? ENTITIES[name] : String.fromCodePoint(Number(`0${code}`)),
  );
}

/** The items of an `Array`: separated by blanks, and quoted where they hold one. */
export function arrayItems({ text }: Element): string[] {
  const items = text.matchAll(/"((?:\\"|[^"])*)"|[^ \t\n\r]+/g);
  return [...items].map(([bare, quoted]) => quoted?.replaceAll('\\"', '"') ?? bare);
}

/** The cell of an `InlineTable` row in a column, whose name may have a namespace prefix. */
export function cellOf(row: Element, column: string): string | undefined {
  return row.find(column.slice(column.lastIndexOf(":") + 1))?.text;
}
