/** What a file that pipeport wrote says beyond the standard. See docs/artifacts.md. */
import { type Contract, ROW_STATUS, readContract } from "@pipeport/contract";
import { quote } from "@pipeport/errors";
import {
  type Guard,
  isNegativeZero,
  type Node,
  nodesOf,
  ops,
  unsupportedRows,
  valueTypeOf,
} from "@pipeport/plan";
import { type DataType, type Schema, types } from "@pipeport/table";
import { Fault } from "./faults.js";
import type { Columns } from "./inputs.js";
import type { Document } from "./scope.js";
import { derived, type Value } from "./value.js";
import type { Element } from "./xml.js";

const TESTS = { null: ops.isNull, sizeMismatch: ops.isSizeMismatch, sparse: ops.isSparse };

export function contractIn(root: Element, source: string): Contract | undefined {
  const entries = (root.find("Header")?.all("Annotation") ?? []).flatMap(({ text }) => {
    const [, key, value] = /^\s*(pipeport\.\w+): (.*?)\s*$/s.exec(text) ?? [];
    return key ? [[key, value] as const] : [];
  });
  return readContract(new Map(entries), source);
}

/** The file's columns, as one who has the rows themselves can give them. */
export class OwnColumns {
  readonly #zoned: ReadonlySet<string>;

  constructor(
    private readonly columns: Columns,
    private readonly contract: Contract | undefined,
  ) {
    const roles = [...(contract?.fields?.inputs.values() ?? [])];
    this.#zoned = new Set(roles.flatMap(({ column, is }) => (is === "seconds" ? column : [])));
  }

  /** With the types that the engine had, of which PMML knows only some. */
  get fields(): Schema {
    const recorded = new Map(this.contract?.inputs.map(({ name, type }) => [name, type]));
    return this.columns.fields.map(({ name, type }) => {
      const own = recorded.get(name) ?? type;
      return { name, type: this.#zoned.has(name) || isHeldAlike(own, type) ? own : type };
    });
  }

  /** The text of a timestamp is not needed, as its seconds are given. */
  read(name: string): Value {
    const value = this.columns.read(name);
    return this.#zoned.has(name) ? derived(ops.constant(null), "string") : value;
  }

  given(field: string, named: ReadonlyMap<string, Value>): Value | undefined {
    const role = this.contract?.fields?.inputs.get(field);
    if (!role) return undefined;
    if (role.is === "seconds") return derived(ops.input(role.column, types.timestamp), "double");
    if (role.is === "negativeZero") {
      const { node } = named.get(role.column) ?? this.columns.read(role.column);
      return derived(ops.indicator(isNegativeZero(node)), "boolean");
    }
    const input = this.input(role.column);
    return derived(ops.indicator(input ? TESTS[role.is](input) : ops.FALSE), "boolean");
  }

  /** Undefined for a vector whose slots were given names of their own. */
  input(column: string): Node | undefined {
    const type = this.columns.fields.find(({ name }) => name === column)?.type;
    const value = type && this.columns.read(type.kind === "vector" ? `${column}[0]` : column);
    return value && nodesOf([value.node]).find(({ kind }) => kind === "input");
  }
}

/** Whether a plan holds both types as one number in a row. */
export function isHeldAlike(a: DataType, b: DataType): boolean {
  return [a, b].every((type) => type.kind !== "vector" && valueTypeOf(type) === "number");
}

export function flagNamed(name: string, { named, given }: Document): Node {
  const value = named.get(name) ?? given?.(name);
  if (value?.type !== "boolean") throw new Fault(`its Header names no flag in ${quote(name)}`);
  return ops.equal(value.node, 1);
}

export function recordedGuards({ causes, fields }: Contract, document: Document): Guard[] {
  return causes.map((cause, at) => ({
    ...cause,
    when: flagNamed(fields?.causes[at] ?? "", document),
  }));
}

/**
 * In a file from before the contract had a version, each cause is a boolean field whose
 * `displayName` is its status and reason. Nothing says what the engine made of a null vector.
 */
export function earlierGuards(root: Element, { named }: Document, columns: OwnColumns): Guard[] {
  const nulls = columns.fields.flatMap(({ name, type }) => {
    const input = type.kind === "vector" ? columns.input(name) : undefined;
    return input ? unsupportedRows(ops.isNull(input), `${quote(name)} is null`) : [];
  });
  const code = named.get(ROW_STATUS)?.node;
  if (code?.type !== "number") return nulls;
  const causes = descendants(root).flatMap(({ attributes: { name = "", displayName = "" } }) => {
    // The first release named such a field for its status.
    const old = /^(skipped|invalid)(#\d+)?$/.exec(name);
    const text = old && displayName ? `${old[1]}: ${displayName}` : displayName;
    const [, status, reason] = /^(skipped|invalid): (.*)$/s.exec(text) ?? [];
    return status ? { name, status, reason } : [];
  });
  const own = (["skipped", "invalid"] as const).flatMap((status, at) => {
    const when = ops.equal(code, at + 1);
    const explained = causes.flatMap(({ name, status: own, reason }) => {
      const cause = own === status ? named.get(name)?.node : undefined;
      return cause?.type === "number"
        ? { when: ops.and(when, ops.equal(cause, 1)), status, reason }
        : [];
    });
    return [...explained, { when, status, reason: `${ROW_STATUS} is ${at + 1}` }];
  });
  return [...own, ...nulls];
}

/** Every element that can hold a field's definition. */
function descendants(element: Element): Element[] {
  if (["Node", "RegressionTable", "DataDictionary", "ModelVerification"].includes(element.name))
    return [];
  return element.name.endsWith("Field") ? [element] : element.children.flatMap(descendants);
}
