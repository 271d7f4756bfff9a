import { NULL_STRING, type Sentinels } from "@pipeport/contract";
import type { Blocker } from "@pipeport/errors";
import {
  type Attributes,
  ELEMENT_TYPES,
  type ElementType,
  GraphBuilder,
  splitOperator,
  type ValueInfo,
} from "@pipeport/onnx-tools";
import {
  describeStage,
  type InputTest,
  isConstant,
  type Node,
  nodesBefore,
  ops,
  type Plan,
  possibleValues,
  rootsOf,
  type StageName,
  type ValueType,
} from "@pipeport/plan";
import { BASE_OPSET, versionFor } from "./opsets.js";
import { kernelRelease, versionRelease } from "./releases/needs.js";
import { laterReleaseRemedy, type Release, spellRelease } from "./releases/release.js";
import { UnsupportedError } from "./unsupported.js";

/** The opset from which Equal takes strings. */
const EQUAL_STRINGS = 19;

/** A look-up of a class or an index is given a whole number, whatever the last bits were. */
function hasThresholds({ kind, inputs: [key] }: Node): boolean {
  return kind === "trees" || kind === "bucket" || (kind === "lookUp" && !possibleValues(key));
}

/**
 * Turns the plan's nodes into ONNX values. A vector is `[N, width]` and a scalar `[N, 1]`, so that
 * they broadcast as the plan says. A constant has no batch dimension until `batched` gives it one.
 */
export class Emitter {
  readonly blockers: Blocker[] = [];
  readonly values = new Map<Node, string>();
  /** Raised for a use of an operator that needs a later version than the operator itself. */
  leastOpset = 0;
  #stage: StageName | undefined;
  readonly #shared = new Map<unknown, unknown>();

  constructor(
    readonly plan: Plan,
    readonly inputTests: ReadonlyMap<Node, InputTest>,
    readonly sentinels: ReadonlyMap<string, Sentinels>,
    /** The release of ONNX Runtime that must run the graph. */
    readonly release: Release,
    /** Writes one node's operation, and asks this emitter for its inputs. */
    private readonly emit: (node: Node, emitter: Emitter) => string | Node,
    readonly graph = new GraphBuilder(),
    /** A value whose first dimension is the batch's. */
    private readonly sample = plan.inputs.at(0)?.name,
  ) {}

  value(node: Node): string {
    const value = this.values.get(node) ?? this.within(node, () => this.#emit(node));
    this.values.set(node, value);
    return value;
  }

  batched(node: Node): string {
    if (!isConstant(node)) return this.value(node);
    const shape = this.op("Concat", [this.rowCount(), this.ints([ops.widthOf(node)])], { axis: 0 });
    return this.op("Expand", [this.value(node), shape]);
  }

  /** A node that stands for an ONNX value, to build other nodes on. */
  standIn(value: string, type: ValueType, width?: number): Node {
    const node = { ...ops.input(value, { kind: "double" }), type, width };
    this.values.set(node, value);
    return node;
  }

  /** `[N]`, as a shape. A graph with no input gives one row, which is the answer for all. */
  rowCount(): string {
    const { sample } = this;
    if (sample === undefined) return this.ints([1]);
    return this.once("rowCount", () =>
      this.op("Gather", [this.op("Shape", [sample]), this.ints([0])]),
    );
  }

  op(operator: string, inputs: readonly string[], attributes?: Attributes): string {
    this.requireOperator(operator);
    return this.graph.op(operator, inputs, attributes);
  }

  /** Refuses the stage if an operator came after the release. */
  requireOperator(operator: string): void {
    const { domain, opType } = splitOperator(operator);
    const version = versionFor({ domain, opType, attributes: {} });
    this.require(versionRelease(domain, version), `needs the operator ${opType}`);
  }

  /** Refuses the stage for something that came after the release. */
  require(since: Release, need: string): void {
    if (since <= this.release) return;
    const cause = `${need}, which ONNX Runtime has only from ${spellRelease(since)}`;
    throw new UnsupportedError(cause, laterReleaseRemedy(since));
  }

  /** Whether the release has an operator for doubles. */
  hasForDoubles(operator: string): boolean {
    return kernelRelease(operator, BASE_OPSET, "double") <= this.release;
  }

  isNaN(doubles: string): string {
    if (this.hasForDoubles("IsNaN")) return this.op("IsNaN", [doubles]);
    return this.op("Not", [this.op("Equal", [doubles, doubles])]);
  }

  cast(value: string, to: ElementType): string {
    return this.op("Cast", [value], { to: ELEMENT_TYPES[to] });
  }

  ints(values: number | ArrayLike<number>): string {
    return this.graph.constant("int64", values);
  }

  doubles(values: number | ArrayLike<number>, dims?: readonly number[]): string {
    return this.graph.constant("double", values, dims);
  }

  strings(values: string | null | readonly (string | null)[]): string {
    const given =
      typeof values === "object" && values !== null
        ? values.map((text) => text ?? NULL_STRING)
        : values;
    return this.graph.constant("string", given ?? NULL_STRING);
  }

  equalStrings(a: string, b: string): string {
    this.require(kernelRelease("Equal", EQUAL_STRINGS, "string"), "needs Equal for two strings");
    this.leastOpset = Math.max(this.leastOpset, EQUAL_STRINGS);
    return this.op("Equal", [a, b]);
  }

  transposed(matrix: string): string {
    return this.op("Transpose", [matrix], { perm: [1, 0] });
  }

  /** Sums along an axis, which stays with a size of 1 unless `keeps` is false. */
  sum(value: string, axis = 1, keeps = true): string {
    return this.op("ReduceSum", [value, this.ints([axis])], { keepdims: keeps ? undefined : 0 });
  }

  /** Sums along an axis from first to last, as the engines do. ReduceSum may take any order. */
  sumInOrder(value: string, axis: number): string {
    const running = this.op("CumSum", [value, this.ints(axis)]);
    return this.op("Gather", [running, this.ints(-1)], { axis });
  }

  /** Whether a node's last bit can matter, because a tree, a bucket or a look-up reads it. */
  meetsThreshold(node: Node): boolean {
    const before = this.once("before thresholds", () =>
      nodesBefore(rootsOf(this.plan), hasThresholds),
    );
    // A search among thousands of points hands on a few slots, and none of their last bits.
    return before.has(node) && !this.feeds(node, "least");
  }

  /** Whether some node of this kind is computed from it. */
  feeds(node: Node, kind: Node["kind"]): boolean {
    const before = this.once(`before ${kind}`, () =>
      nodesBefore(rootsOf(this.plan), (each) => each.kind === kind),
    );
    return before.has(node);
  }

  /** Runs `body` up to `count` times on some values, and gives them as they end up. */
  loop(
    count: string,
    start: readonly (readonly [string, ElementType])[],
    body: (inner: Emitter, step: string, values: string[]) => { next: string[]; goesOn?: string },
  ): string[] {
    const inner = new Emitter(
      this.plan,
      this.inputTests,
      this.sentinels,
      this.release,
      this.emit,
      this.graph.subgraph(),
      this.sample,
    );
    inner.#stage = this.#stage;
    const port = (name: string, element: ElementType, shape?: []): ValueInfo => ({
      name,
      type: { kind: "tensor", element, shape },
    });
    const [step, holds] = [inner.graph.name("step"), inner.graph.name("holds")];
    const values = start.map(() => inner.graph.name("carried"));
    const { next, goesOn = inner.op("Identity", [holds]) } = body(inner, step, values);
    const carried = (names: string[]): ValueInfo[] =>
      names.map((name, at) => port(name, start[at][1]));
    const graph = inner.graph.build(
      "body",
      [port(step, "int64", []), port(holds, "bool", []), ...carried(values)],
      [port(goesOn, "bool", []), ...carried(next)],
    );
    this.blockers.push(...inner.blockers);
    this.leastOpset = Math.max(this.leastOpset, inner.leastOpset);
    const inputs = [count, this.graph.constant("bool", 1), ...start.map(([value]) => value)];
    return this.graph.opWithOutputs(start.length, "Loop", inputs, {
      body: { kind: "graph", value: graph },
    });
  }

  /** Makes something once, however many nodes ask for it. */
  once<T>(key: unknown, make: () => T): T;
  once(key: unknown, make: () => unknown): unknown {
    if (!this.#shared.has(key)) this.#shared.set(key, make());
    return this.#shared.get(key);
  }

  /** Runs `make` on behalf of the stage that made a node. */
  within<T>(node: Node, make: () => T): T {
    const outer = this.#stage;
    this.#stage = this.plan.origins.get(node) ?? outer;
    try {
      return make();
    } finally {
      this.#stage = outer;
    }
  }

  #emit(node: Node): string {
    try {
      const result = this.emit(node, this);
      return typeof result === "string" ? result : this.value(result);
    } catch (error) {
      if (!(error instanceof UnsupportedError)) throw error;
      this.blockers.push({
        subject: describeStage(this.#stage),
        cause: error.message,
        remedy: error.remedy,
      });
      // The file will not be written, but the rest is still tried, to find every blocker.
      for (const input of node.inputs) this.value(input);
      return "";
    }
  }
}
