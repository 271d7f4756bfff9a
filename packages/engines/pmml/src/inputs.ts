import { quote } from "@pipeport/errors";
import { type Guard, inputColumn, type Node, ops } from "@pipeport/plan";
import { type Field, types } from "@pipeport/table";
import { Fault, NoInput } from "./faults.js";
import { isActive, treated } from "./mining-schema.js";
import type { Scope } from "./scope.js";
import { accepted, hasTextMarkers } from "./validity.js";
import { DATA_TYPES, derived, levelsOf, pmmlType, type Value, valuesOf } from "./value.js";
import type { Element } from "./xml.js";

/** `name[3]` as its name and slot. */
export function slotName(name: string): { base: string; slot: number } | undefined {
  const [, base, slot] = /^(.*)\[(0|[1-9]\d*)\]$/s.exec(name) ?? [];
  return slot === undefined ? undefined : { base, slot: Number(slot) };
}

/** The caller's columns. Doubles that are named `name[0]` to `name[n]` are the slots of one. */
export class Columns {
  readonly #columns = new Map<string, { field: Field; node: Node }>();
  readonly #sizes: ReadonlyMap<string, number>;

  constructor(
    model: Element,
    private readonly dataFields: ReadonlyMap<string, Element>,
  ) {
    const names = activeFields(model).map((field) => field.string("name"));
    this.#sizes = vectorSizes(names, dataFields);
  }

  get fields(): Field[] {
    return [...this.#columns.values()].map(({ field }) => field);
  }

  /** A field as its `DataField` declares it, before any treatment. */
  read(name: string): Value {
    const declaration = this.dataFields.get(name);
    if (!declaration) throw new Fault("the DataDictionary has no such field");
    const type = pmmlType(declaration.string("dataType"));
    const parts = slotName(name);
    const size = parts && this.#sizes.get(parts.base);
    if (!size && hasTextMarkers(declaration, type))
      return accepted(
        derived(this.#node({ name, type: types.string }), "string"),
        declaration,
        type,
      );
    const node = size
      ? ops.slot(this.#node({ name: parts.base, type: { kind: "vector", size } }), parts.slot)
      : this.#node({ name, type: type === "integer" ? types.integer : DATA_TYPES[type] });
    return accepted(derived(node, type), declaration, type);
  }

  #node(field: Field): Node {
    const entry = this.#columns.get(field.name) ?? { field, node: inputColumn(field).value };
    this.#columns.set(field.name, entry);
    return entry.node;
  }
}

function activeFields(model: Element): Element[] {
  return model.child("MiningSchema").all("MiningField").filter(isActive);
}

/** Defines the outermost model's active fields, and gives a guard for each that can be invalid. */
export function readInputs(model: Element, outer: Scope): { scope: Scope; guards: Guard[] } {
  const { dataFields, dictionary, findings, column } = outer.document;
  const active = activeFields(model);
  const taken = new Set(active.map(({ attributes }) => attributes.name));
  for (const name of dataFields.keys()) {
    if (!taken.has(name))
      outer.fail(name, new NoInput(`the field ${quote(name)} is not an input of the model`));
  }
  const definitions = [...dictionary, ...(model.find("LocalTransformations")?.children ?? [])];
  const scope = outer.inner();
  const guards: Guard[] = [];
  for (const field of active) {
    const name = field.string("name");
    const declaration = dataFields.get(name);
    if (!declaration && definitions.some(({ attributes }) => attributes.name === name)) {
      findings.warnings.add(`The MiningSchema lists ${quote(name)}, which is a derived field.`);
      continue;
    }
    scope.fail(name);
    findings.attempt(String(field), () => {
      const value = treated(column(name), field, declaration);
      const levels = declaration && levelsOf(declaration, value.type, field.attributes.optype);
      scope.set(name, { ...value, invalid: ops.FALSE, levels, categories: valuesOf(declaration) });
      const reason = `${quote(name)} has a value that its field does not accept`;
      if (!ops.is(value.invalid, 0))
        guards.push({ when: value.invalid, status: "invalid", reason });
    });
  }
  return { scope, guards };
}

function vectorSizes(
  names: readonly string[],
  dataFields: ReadonlyMap<string, Element>,
): Map<string, number> {
  const slots = new Map<string, number[]>();
  for (const name of names) {
    const parts = slotName(name);
    if (!parts || dataFields.has(parts.base)) continue;
    const list = slots.get(parts.base) ?? [];
    list.push(dataFields.get(name)?.attributes.dataType === "double" ? parts.slot : Number.NaN);
    slots.set(parts.base, list);
  }
  const whole = [...slots].filter(([, list]) => list.every((slot) => slot < list.length));
  return new Map(whole.map(([base, list]) => [base, list.length]));
}
