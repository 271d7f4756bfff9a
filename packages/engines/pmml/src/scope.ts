import { quote, suggestion } from "@pipeport/errors";
import { AlreadyReported, Fault, type Findings, isObstacle, type Obstacle } from "./faults.js";
import type { FloatArithmetic } from "./float-arithmetic.js";
import type { Value } from "./value.js";
import type { Element } from "./xml.js";

/** What every part of one file shares. */
export interface Document {
  readonly findings: Findings;
  readonly floats: FloatArithmetic;
  readonly dataFields: ReadonlyMap<string, Element>;
  readonly functions: ReadonlyMap<string, Element>;
  /** The derived fields of the `TransformationDictionary`. */
  readonly dictionary: readonly Element[];
  /** Every derived and output field that has been read, by name. */
  readonly named: Map<string, Value>;
  /** Those that cannot be computed. */
  readonly blocked: Map<string, Obstacle>;
  /** A field of the dictionary as a column, whether or not the model takes it as an input. */
  column(name: string): Value;
  /** Whether pipeport wrote it. */
  readonly isOurs: boolean;
  /** What a derived field truly is, where one of our files says that it stands for that. */
  given?(name: string): Value | undefined;
}

type Entry =
  | { state: "waiting"; read: () => Value }
  | { state: "reading" }
  | { state: "failed"; error: Error }
  | { state: "read"; value: Value };

/** The fields that one model, or one function's body, can name. */
export class Scope {
  private readonly entries = new Map<string, Entry>();

  constructor(
    readonly document: Document,
    private readonly parent?: Scope,
    /** How many calls of the file's own functions lead here. */
    readonly callDepth = 0,
  ) {}

  inner(): Scope {
    return new Scope(this.document, this, this.callDepth);
  }

  set(name: string, value: Value): void {
    this.entries.set(name, { state: "read", value: this.document.floats.settle(value) });
  }

  /** A field that is read only if something names it. */
  defer(name: string, read: () => Value): void {
    this.entries.set(name, { state: "waiting", read });
  }

  /** Fields may be defined in any order, so each is read when it is first named. */
  define(definitions: readonly Element[], read: (definition: Element) => Value): void {
    const { findings, named, blocked } = this.document;
    for (const definition of definitions) {
      const name = definition.string("name");
      if (this.entries.has(name)) findings.faults.add(`${definition}: the name is already taken`);
      this.defer(name, () => {
        try {
          const value = this.document.given?.(name) ?? read(definition);
          named.set(name, value);
          return value;
        } catch (error) {
          if (!isObstacle(error)) findings.record(String(definition), error);
          else blocked.set(name, error);
          throw isObstacle(error) ? error : new AlreadyReported();
        }
      });
    }
    for (const definition of definitions) {
      try {
        this.get(definition.string("name"));
      } catch (error) {
        if (!isObstacle(error)) findings.record(String(definition), error);
      }
    }
  }

  /** Marks a field that has no value. By default its fault is reported, and its uses are not. */
  fail(name: string, error: Error = REPORTED): void {
    this.entries.set(name, { state: "failed", error });
  }

  has(name: string): boolean {
    return this.ownerOf(name) !== undefined;
  }

  get(name: string): Value {
    const owner = this.ownerOf(name);
    const entry = owner?.entries.get(name);
    if (!owner || !entry) {
      throw new Fault(
        `the field ${quote(name)} is not defined. ${suggestion(name, this.names())}`.slice(0, -1),
      );
    }
    if (entry.state === "read") return entry.value;
    if (entry.state === "reading") throw new Fault(`the field ${quote(name)} is defined by itself`);
    if (entry.state === "failed") throw entry.error;
    owner.entries.set(name, { state: "reading" });
    try {
      const value = entry.read();
      owner.set(name, value);
      return value;
    } catch (error) {
      owner.fail(name, isObstacle(error) ? error : REPORTED);
      throw error;
    }
  }

  private ownerOf(name: string): Scope | undefined {
    return this.entries.has(name) ? this : this.parent?.ownerOf(name);
  }

  private names(): string[] {
    return [...this.entries.keys(), ...(this.parent?.names() ?? [])];
  }
}

const REPORTED = new AlreadyReported();

/** The definitions that read any of some fields, at first hand or through each other. */
export function dependents(definitions: readonly Element[], names: Iterable<string>): Element[] {
  const changed = new Set(names);
  const reads = (definition: Element): boolean =>
    fieldsNamedIn(definition).some((name) => changed.has(name));
  const found: Element[] = [];
  for (let known = 0; changed.size > known; ) {
    known = changed.size;
    for (const definition of definitions) {
      if (changed.has(definition.string("name")) || !reads(definition)) continue;
      changed.add(definition.string("name"));
      found.push(definition);
    }
  }
  return found;
}

export function fieldsNamedIn({ attributes: { field, textField }, children }: Element): string[] {
  return [field ?? textField ?? [], children.flatMap(fieldsNamedIn)].flat();
}
