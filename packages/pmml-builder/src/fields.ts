import { optypeOf } from "./data-fields.js";
import { type Formula, formulaOf } from "./formula.js";
import { type Element, element } from "./xml.js";

/** A value that a PMML scorer has for each row. */
export interface Field {
  readonly dataType: string;
  /** How many models must have run before it has a value, or `LAST`. */
  readonly level: number;
  /** The fields that it is computed from. */
  readonly reads: readonly Field[];
  /** Absent for an input, and for a model's own result. */
  readonly expression?: Element;
  /** What to call it, if it comes to need a name. Without one it is named for its formula. */
  readonly stem?: string;
}

/** The level of the file's last model, however many come before it. */
export const LAST = Infinity;

/** An expression nested deeper than this gets a field of its own, for readers and for stacks. */
const DEEPEST_INLINED = 12;

/** Gives fields their names. An expression that is used once needs none, and is written in place. */
export class Fields {
  readonly #names = new Map<Field, string>();
  readonly #taken: Set<string>;
  readonly #lastNumbers = new Map<string, number>();
  readonly #byLevel = new Map<number, Field[]>();
  readonly #byMeaning = new Map<string, Field>();
  readonly #ids = new Map<Field, number>();
  readonly #used = new Set<Field>();
  readonly #depths = new Map<Field, number>();
  readonly #formulas = new Map<Field, Formula>();
  readonly #displayNames = new Map<Field, string>();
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

  /** `extra` holds the fields that the expression names in its attributes. */
  derive(
    field: Omit<Field, "level" | "reads"> & { expression: Element },
    extra: Field[] = [],
  ): Field {
    const { expression, dataType, stem } = field;
    const meaning = stem === undefined ? this.#meaningOf(expression) : undefined;
    const twin = meaning && this.#byMeaning.get(dataType + meaning);
    if (twin) return twin;

    const inner = this.#referencesIn(expression);
    const reads = [...new Set([...inner, ...extra])];
    const level = reads.reduce((highest, read) => Math.max(highest, read.level), 0);
    const derived: Field = { level, reads, ...field };
    if (meaning) this.#byMeaning.set(dataType + meaning, derived);
    if (stem === undefined) this.#formulas.set(derived, this.#formulaIn(expression, extra));
    const peers = this.#byLevel.get(level) ?? [];
    this.#byLevel.set(level, peers);
    peers.push(derived);
    this.#count(inner);

    const depth = 1 + inner.reduce((most, read) => Math.max(most, this.#depths.get(read) ?? 0), 0);
    // PMML4S finds a field that an attribute names only if it is defined beside the expression.
    // And JPMML takes a number in an attribute for text until a field gives it a type.
    if (depth > DEEPEST_INLINED || extra.length > 0) this.nameOf(derived);
    else this.#depths.set(derived, depth);
    return derived;
  }

  /** One of the file's outputs, under its reserved name. */
  output(name: string, dataType: string, expression: Element): Field {
    const reads = this.#referencesIn(expression);
    this.#count(reads);
    return this.reserved(name, { dataType, expression, reads, level: LAST });
  }

  /** The field's name, which from now on it is certain to be written under. */
  nameOf(field: Field): string {
    const name = this.#names.get(field) ?? this.freeName(this.#formulaOf(field).text);
    this.#names.set(field, name);
    this.#depths.delete(field);
    return name;
  }

  /** An expression in a few words. */
  describe(expression: Element): string {
    return this.#formulaIn(expression).text;
  }

  freeName(stem: string): string {
    let [name, number] = [stem, this.#lastNumbers.get(stem) ?? 1];
    while (this.#taken.has(name)) name = `${stem}#${++number}`;
    this.#lastNumbers.set(stem, number);
    this.#taken.add(name);
    return name;
  }

  /** Gives a field a name, and a `displayName` unless it has one. */
  explain(field: Field, displayName: string): void {
    this.nameOf(field);
    if (!this.#displayNames.has(field)) this.#displayNames.set(field, displayName);
  }

  /** Stands in an expression for a field's value, until `definition` writes the expression out. */
  reference(field: Field): Element {
    const placeholder = element("FieldRef");
    this.#references.set(placeholder, field);
    return placeholder;
  }

  /** The derived fields that have a name and need exactly this many models, in order of use. */
  namedAt(level: number): Field[] {
    return this.#byLevel.get(level)?.filter((field) => this.#names.has(field)) ?? [];
  }

  /** The named fields that the definitions of these fields mention. */
  mentionedBy(fields: readonly Field[]): Field[] {
    const reads = fields.flatMap((field) => field.reads);
    return reads.flatMap((read) => (this.#names.has(read) ? read : this.mentionedBy([read])));
  }

  /** A `DerivedField`, or an `OutputField` with these further attributes. Ask once all are made. */
  definition(field: Field, output?: Element["attributes"]): Element {
    const { dataType, expression } = field;
    const attributes = {
      name: this.nameOf(field),
      displayName: this.#displayNames.get(field),
      optype: optypeOf(dataType),
      dataType,
    };
    const body = expression && this.#resolve(expression);
    if (!output) return element("DerivedField", attributes, body);
    return element("OutputField", { ...attributes, feature: "transformedValue", ...output }, body);
  }

  #count(uses: readonly Field[]): void {
    for (const field of uses) {
      if (!field.expression || this.#used.has(field)) this.nameOf(field);
      this.#used.add(field);
    }
  }

  #resolve(expression: Element): Element {
    const field = this.#references.get(expression);
    if (field?.expression && !this.#names.has(field)) return this.#resolve(field.expression);
    if (field) return element("FieldRef", { field: this.nameOf(field) });
    if (typeof expression.content === "string" || expression.name !== "Apply") return expression;
    return { ...expression, content: expression.content.map((child) => this.#resolve(child)) };
  }

  #referencesIn(expression: Element): Field[] {
    const field = this.#references.get(expression);
    if (field) return [field];
    if (typeof expression.content === "string" || expression.name !== "Apply") return [];
    return expression.content.flatMap((child) => this.#referencesIn(child));
  }

  /** The same text for expressions that are the same. */
  #meaningOf(expression: Element): string {
    const field = this.#references.get(expression);
    if (field && !this.#ids.has(field)) this.#ids.set(field, this.#ids.size);
    if (field) return `#${this.#ids.get(field)}`;
    const { name, attributes, content } = expression;
    const inner =
      typeof content === "string"
        ? JSON.stringify(content)
        : content.map((child) => this.#meaningOf(child));
    return `${name}${JSON.stringify(attributes)}(${inner})`;
  }

  #formulaOf(field: Field): Formula {
    const text = this.#formulas.has(field) ? undefined : (this.#names.get(field) ?? field.stem);
    return this.#formulas.get(field) ?? { text: text ?? "", subject: text };
  }

  #formulaIn(expression: Element, named: readonly Field[] = []): Formula {
    const field = this.#references.get(expression);
    if (field) return this.#formulaOf(field);
    const { name, content } = expression;
    const operands =
      name === "Apply" && typeof content !== "string"
        ? content.map((child) => this.#formulaIn(child, named))
        : named.map((read) => this.#formulaOf(read));
    return formulaOf(expression, operands);
  }
}
