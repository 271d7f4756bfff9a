import { optypeOf } from "./data-fields.js";
import { type Element, element } from "./xml.js";

/** A value that a PMML scorer has for each row. */
export interface Field {
  readonly dataType: string;
  /** How many models must have run before it has a value. */
  readonly level: number;
  /** The fields that it is computed from. */
  readonly reads: readonly Field[];
  /** Absent for an input, and for a model's own result. */
  readonly expression?: Element;
  /** What to call it, if it comes to need a name. */
  readonly stem: string;
  readonly displayName?: string;
}

/** An expression nested deeper than this gets a field of its own, for readers and for stacks. */
const DEEPEST_INLINED = 12;

/** Gives fields their names. An expression that is used once needs none, and is written in place. */
export class Fields {
  readonly #names = new Map<Field, string>();
  readonly #taken: Set<string>;
  readonly #lastNumbers = new Map<string, number>();
  /** By level. */
  readonly #derived: Field[][] = [];
  readonly #uses = new Map<Field, number>();
  readonly #depths = new Map<Field, number>();
  readonly #references = new Map<Element, Field>();

  /** `reserved` holds the names of the inputs and outputs. */
  constructor(reserved: Iterable<string>) {
    this.#taken = new Set(reserved);
  }

  /** A field under one of the reserved names. */
  reserved(name: string, field: Omit<Field, "stem">): Field {
    const named = { ...field, stem: name };
    this.#names.set(named, name);
    return named;
  }

  derive(
    field: Omit<Field, "level" | "reads"> & { expression: Element },
    extra: Field[] = [],
  ): Field {
    const inner = this.#referencesIn(field.expression);
    const reads = [...new Set([...inner, ...extra])];
    const level = reads.reduce((highest, read) => Math.max(highest, read.level), 0);
    const derived: Field = { level, reads, ...field };
    const depth = 1 + inner.reduce((most, read) => Math.max(most, this.#depths.get(read) ?? 0), 0);
    this.#derived[level] ??= [];
    this.#derived[level].push(derived);
    if (depth > DEEPEST_INLINED) this.nameOf(derived);
    else this.#depths.set(derived, depth);
    return derived;
  }

  /** One of the file's outputs, under its reserved name. */
  output(name: string, dataType: string, expression: Element): Field {
    const reads = this.#referencesIn(expression);
    return this.reserved(name, { dataType, expression, reads, level: Infinity });
  }

  /** The field's name, which from now on it is certain to be written under. */
  nameOf(field: Field): string {
    const name = this.#names.get(field) ?? this.freeName(field.stem);
    this.#names.set(field, name);
    return name;
  }

  freeName(stem: string): string {
    let [name, number] = [stem, this.#lastNumbers.get(stem) ?? 1];
    while (this.#taken.has(name)) name = `${stem}#${++number}`;
    this.#lastNumbers.set(stem, number);
    this.#taken.add(name);
    return name;
  }

  /** Stands in an expression for a field's value, until `resolve` is called. */
  reference(field: Field): Element {
    const placeholder = element("FieldRef");
    this.#references.set(placeholder, field);
    if (!field.expression || this.#uses.has(field)) this.nameOf(field);
    this.#uses.set(field, 1);
    return placeholder;
  }

  /** The expression with each reference written out. Call it once every field has been made. */
  resolve(expression: Element): Element {
    const field = this.#references.get(expression);
    if (field?.expression && !this.#names.has(field)) return this.resolve(field.expression);
    if (field) return element("FieldRef", { field: this.nameOf(field) });
    if (typeof expression.content === "string" || expression.name !== "Apply") return expression;
    return { ...expression, content: expression.content.map((child) => this.resolve(child)) };
  }

  /** The derived fields that have a name and need exactly this many models, in order of use. */
  namedAt(level: number): Field[] {
    return this.#derived[level]?.filter((field) => this.#names.has(field)) ?? [];
  }

  /** The named fields that the definitions of these fields mention. */
  mentionedBy(fields: readonly Field[]): Field[] {
    const reads = fields.flatMap((field) => field.reads);
    return reads.flatMap((read) => (this.#names.has(read) ? read : this.mentionedBy([read])));
  }

  /** A `DerivedField`, or an `OutputField` with these further attributes. */
  definition(field: Field, output?: Element["attributes"]): Element {
    const { dataType, displayName, expression } = field;
    const attributes = {
      name: this.nameOf(field),
      displayName,
      optype: optypeOf(dataType),
      dataType,
    };
    const body = expression && this.resolve(expression);
    if (!output) return element("DerivedField", attributes, body);
    return element("OutputField", { ...attributes, feature: "transformedValue", ...output }, body);
  }

  #referencesIn(expression: Element): Field[] {
    const field = this.#references.get(expression);
    if (field) return [field];
    if (typeof expression.content === "string" || expression.name !== "Apply") return [];
    return expression.content.flatMap((child) => this.#referencesIn(child));
  }
}
