import { type Blocker, quote, RefusalError } from "@pipeport/errors";
import {
  cutPointsOf,
  describeStage,
  isConstant,
  type Node,
  type NodeOf,
  nodesOf,
  ops,
  type Plan,
  type StageName,
  slotAsScalar,
  slotsAsScalars,
  type ValueType,
  vectorBehind,
} from "@pipeport/plan";
import { constant } from "./apply.js";
import type { DataField, FieldNames } from "./data-fields.js";
import { type Field, Fields } from "./fields.js";
import { type ModelTarget, modelTarget } from "./model-target.js";
import type { Segment } from "./models/segment.js";
import { type OptionRule, optionsFor, type PmmlOptions } from "./options.js";
import type { Translation } from "./translation.js";
import { UnsupportedError } from "./unsupported.js";
import { hasFunction, type PmmlVersion } from "./versions.js";
import type { Element } from "./xml.js";

const DATA_TYPES = { number: "double", flag: "boolean", text: "string", tokens: "string" };

/** Once the file is refused, more slots of a wide vector would only repeat the cause. */
const MOST_FIELDS_TRIED = 10_000;

function isHugeAndHashed(node: Node): boolean {
  return node.kind === "terms" && node.name === "countHashes" && ops.widthOf(node) > 2 ** 19;
}

/** How nodes become PMML. Each function asks the writer for the fields of a node's inputs. */
interface Translator {
  input(writer: Writer, node: NodeOf<"input">): Field;
  node(node: Node, writer: Writer): Translation;
  slot(vector: Node, slot: number, writer: Writer): Translation;
}

/** Turns the plan's nodes into PMML fields, and gathers the models that some of them need. */
export class Writer {
  readonly target: ModelTarget | undefined;
  readonly fields: Fields;
  readonly segments: Segment[] = [];
  readonly functions: Element[] = [];
  readonly notes = new Set<string>();
  readonly #blockers: Blocker[] = [];
  /** The stage whose node is being written. */
  stage: StageName | undefined;
  readonly #inputs = new Map<string, { field: Field; data: DataField }[]>();
  readonly #written = new Map<Node, Field>();
  readonly #bound = new Map<Node, () => Translation>();
  readonly #standIns = new Set<Node>();
  readonly #shared = new Map<unknown, unknown>();
  readonly #namers = new Map<Node, (slot?: number) => string>();

  constructor(
    readonly plan: Plan,
    readonly dataFields: readonly DataField[],
    outputNames: readonly string[],
    fieldNames: FieldNames,
    private readonly rules: readonly OptionRule[],
    readonly version: PmmlVersion,
    private readonly translator: Translator,
  ) {
    this.target = modelTarget(plan);
    this.fields = new Fields([...dataFields.map(({ name }) => name), ...outputNames]);
    for (const data of dataFields) {
      const field = this.fields.reserved(data.name, {
        dataType: data.dataType,
        level: 0,
        reads: [],
      });
      const slots = this.#inputs.get(data.column) ?? [];
      slots.push({ field, data });
      this.#inputs.set(data.column, slots);
    }
    const selected = new Set(plan.outputs.map(({ name }) => name));
    for (const { name, value } of plan.columns.toReversed()) {
      // An output's own name goes to the field that is left missing in a row with no answer.
      const isOutput = selected.has(name);
      this.#namers.set(value, (slot) => {
        const own =
          fieldNames.get(name)?.[slot ?? 0] ?? (slot === undefined ? name : `${name}[${slot}]`);
        return isOutput ? `computed(${own})` : own;
      });
    }
  }

  get options(): PmmlOptions {
    return optionsFor(this.rules, this.stage);
  }

  /** Whether a node is one of the plan's scalar inputs, and not a stand-in for a field. */
  isInput(node: Node): node is NodeOf<"input"> {
    return node.kind === "input" && node.type !== "tokens" && !this.#standIns.has(node);
  }

  /** Gives the name of a built-in function back, if the version that is being written has it. */
  builtIn(name: string): string {
    if (hasFunction(this.version, name)) return name;
    throw new UnsupportedError(
      `needs the function ${name}, which came after PMML ${this.version}`,
      "Write PMML 4.4.",
    );
  }

  /** An input as the caller gives it, with its own type. */
  input(column: string, slot = 0): { field: Field; data: DataField } {
    const input = this.#inputs.get(column)?.[slot];
    if (!input) throw new Error(`no field for the input ${quote(column)}`);
    return input;
  }

  /** A scalar node as an argument of an expression. */
  expression(node: Node): Element {
    return isConstant(node) ? constant(node) : this.fields.reference(this.field(node));
  }

  /** The field that holds a scalar node. Numbers are doubles, and NaN is a missing value. */
  field(node: Node): Field {
    const field = this.#written.get(node) ?? this.#write(node);
    this.#written.set(node, field);
    return field;
  }

  /** Writes enough of a deep plan that no later call recurses far. It stops short of `cores`. */
  prepare(roots: readonly Node[], cores: readonly Node[]): void {
    const later = new Set(cores);
    const isFit = (node: Node): boolean => {
      const isSlotwise = ["math", "arithmetic", "choose", "logic"].includes(node.kind);
      return isSlotwise && !later.has(node) && ops.widthOf(node) <= MOST_FIELDS_TRIED;
    };
    const nodes = nodesOf(roots);
    // A million hashed slots would be spelled out before the first is refused.
    for (const node of nodes.filter(isHugeAndHashed))
      this.within(node, () => this.field(ops.slot(node, 0)));
    if (nodes.some(isHugeAndHashed)) this.refuseIfBlocked();
    for (const node of nodes) if (node.inputs.some((input) => later.has(input))) later.add(node);
    for (const cutPoint of cutPointsOf(nodes, isFit))
      for (const scalar of slotsAsScalars(cutPoint)) this.field(scalar);
  }

  /** Says how a node is to be written, should anything come to need it. */
  bind(node: Node, translation: () => Translation): void {
    this.#bound.set(node, translation);
  }

  has(node: Node): boolean {
    return this.#written.has(node);
  }

  /** A node that stands for a field, to build other nodes on. */
  nodeFor(field: Field, type: ValueType): Node {
    const node: Node = { ...ops.input(field.stem ?? "", { kind: "double" }), type };
    this.#written.set(node, field);
    this.#standIns.add(node);
    return node;
  }

  /** Makes something once, however many nodes ask for it. */
  once<T>(key: unknown, make: () => T): T;
  once(key: unknown, make: () => unknown): unknown {
    if (!this.#shared.has(key)) this.#shared.set(key, make());
    return this.#shared.get(key);
  }

  /** Adds a model to the chain. Its results are fields of the level that this gives. */
  addSegment(make: (level: number) => Segment): Segment {
    const segment = make(this.segments.length + 1);
    this.segments.push(segment);
    return segment;
  }

  /** The name of the column that a node is, or is a slot of. */
  columnName(node: Node): string | undefined {
    const source =
      node.kind === "pick" ? { node: node.inputs[0], slot: node.slots[0] } : vectorBehind(node);
    return this.#namers.get(node)?.() ?? (source && this.#namers.get(source.node)?.(source.slot));
  }

  /** The field of a node, which is called `stem` unless it has a name already. */
  namedField(node: Node, stem: string): Field {
    if (!this.#namers.has(node)) this.#namers.set(node, () => stem);
    return this.field(node);
  }

  /** Runs `write` on behalf of the stage that made a node. */
  within<T>(node: Node, write: () => T): T {
    const outer = this.stage;
    const { origins } = this.plan;
    this.stage = origins.get(node) ?? origins.get(vectorBehind(node)?.node ?? node) ?? outer;
    try {
      return write();
    } finally {
      this.stage = outer;
    }
  }

  block({ message: cause, remedy }: UnsupportedError, stage = this.stage): void {
    this.#blockers.push({ subject: describeStage(stage), cause, remedy });
  }

  /** Notes what the current stage does that a scorer gets wrong. */
  warn(cause: string): void {
    this.notes.add(`In the PMML file, ${describeStage(this.stage)} ${cause}.`);
  }

  refuseIfBlocked(): void {
    const action = this.version === "4.4" ? "write PMML" : `write PMML ${this.version}`;
    if (this.#blockers.length > 0) throw new RefusalError(action, this.#blockers);
  }

  #write(node: Node): Field {
    if (this.#written.size > MOST_FIELDS_TRIED) this.refuseIfBlocked();
    return this.within(node, () => {
      const result = this.#translate(node);
      if ("kind" in result) return this.field(result);
      if ("level" in result) return result;
      const { expression, reads } =
        "expression" in result ? result : { expression: result, reads: [] };
      const stem = this.columnName(node);
      const dataType = DATA_TYPES[node.type];
      const field = this.fields.derive({ expression, dataType, stem }, reads);
      if (stem !== undefined) this.fields.nameOf(field);
      return field;
    });
  }

  #translate(node: Node): Translation {
    try {
      const bound = this.#bound.get(node);
      if (bound) return bound();
      if (node.kind === "input") return this.translator.input(this, node);
      return node.kind === "pick" ? this.#slot(node) : this.translator.node(node, this);
    } catch (error) {
      if (!(error instanceof UnsupportedError)) throw error;
      this.block(error);
      // The file will not be written, but the rest is still tried, to find every blocker.
      for (const input of node.inputs) if (input.width === undefined) this.field(input);
      return this.fields.reserved("", { dataType: DATA_TYPES[node.type], level: 0, reads: [] });
    }
  }

  #slot(node: NodeOf<"pick">): Translation {
    const [[vector], [slot]] = [node.inputs, node.slots];
    if (vector.kind === "input") return this.input(vector.name, slot).field;
    const scalar = slotAsScalar(vector, slot);
    const isWhole = scalar.kind === "pick" && scalar.inputs[0] === vector;
    return isWhole ? this.within(vector, () => this.translator.slot(vector, slot, this)) : scalar;
  }
}
