import { quote, suggestion } from "@pipeport/errors";
import { AlreadyReported, Fault, type Findings } from "./faults.js";
import type { Value } from "./value.js";
import type { Element } from "./xml.js";

/** What every part of one file shares. */
export interface Document {
  readonly findings: Findings;
  readonly dataFields: ReadonlyMap<string, Element>;
  readonly functions: ReadonlyMap<string, Element>;
  /** Every derived and output field that has been read, by name. */
  readonly named: Map<string, Value>;
}

type Entry =
  | { state: "waiting"; read: () => Value }
  | { state: "reading" | "failed" }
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
    this.entries.set(name, { state: "read", value });
  }

  /** Fields may be defined in any order, so each is read when it is first named. */
  define(definitions: readonly Element[], read: (definition: Element) => Value): void {
    const { findings, named } = this.document;
    for (const definition of definitions) {
      const name = definition.string("name");
      if (this.entries.has(name)) findings.faults.add(`${definition}: the name is already taken`);
      const attempt = (): Value => {
        const value = findings.attempt(String(definition), () => read(definition));
        if (!value) throw new AlreadyReported();
        named.set(name, value);
        return value;
      };
      this.entries.set(name, { state: "waiting", read: attempt });
    }
    for (const definition of definitions) {
      findings.attempt(String(definition), () => this.get(definition.string("name")));
    }
  }

  /** Marks a field whose fault has been reported, so that its uses are not reported too. */
  fail(name: string): void {
    this.entries.set(name, { state: "failed" });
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
    if (entry.state !== "waiting") throw new AlreadyReported();
    owner.entries.set(name, { state: "reading" });
    try {
      const value = entry.read();
      owner.set(name, value);
      return value;
    } catch (error) {
      owner.fail(name);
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
