import type { Attribute, Graph, GraphNode, ValueInfo } from "./model.js";
import { type ElementType, type Tensor, tensor } from "./tensor.js";

/** A bare number is an integer attribute. Give a float as `{ kind: "float", value }`. */
export type AttributeLike = Attribute | number | string | readonly number[] | Tensor;
export type Attributes = Readonly<Record<string, AttributeLike | undefined>>;

/** Small constants of equal content are stored once. */
const MOST_ITEMS_SHARED = 16;

/** Writes a graph node by node. Values are known by their names, which it keeps unique. */
export class GraphBuilder {
  readonly #nodes: GraphNode[] = [];
  readonly #initializers = new Map<string, Tensor>();
  readonly #shared = new Map<string, string>();

  constructor(
    /** How often each name has been asked for. A subgraph shares its parent's. */
    private readonly names = new Map<string, number>(),
  ) {}

  /** A builder for the body of a Loop or a branch of an If. */
  subgraph(): GraphBuilder {
    return new GraphBuilder(this.names);
  }

  /** `stem` itself if it is free, and else `stem` with a number. */
  name(stem: string): string {
    let [name, count] = [stem, this.names.get(stem) ?? 0];
    while (this.names.has(name)) name = `${stem}_${++count}`;
    this.names.set(stem, count).set(name, name === stem ? count : 0);
    return name;
  }

  constant(
    element: ElementType,
    values: Parameters<typeof tensor>[1],
    dims?: readonly number[],
  ): string {
    const value = tensor(element, values, dims);
    const items = value.data.length <= MOST_ITEMS_SHARED ? [...value.data] : undefined;
    const spelled = items?.map((item) => (Object.is(item, -0) ? "-0" : String(item)));
    const key = spelled && JSON.stringify([element, value.dims, spelled]);
    const known = key && this.#shared.get(key);
    if (known) return known;
    const name = this.name("constant");
    this.#initializers.set(name, value);
    if (key) this.#shared.set(key, name);
    return name;
  }

  /** Adds a node with one output. `operator` is "Add", or "ai.onnx.ml.LabelEncoder". */
  op(operator: string, inputs: readonly string[], attributes: Attributes = {}): string {
    return this.opWithOutputs(1, operator, inputs, attributes)[0];
  }

  opWithOutputs(
    count: number,
    operator: string,
    inputs: readonly string[],
    attributes: Attributes = {},
  ): string[] {
    const { domain, opType } = splitOperator(operator);
    const outputs = Array.from({ length: count }, () => this.name(opType));
    this.#nodes.push({ domain, opType, inputs, outputs, attributes: toAttributes(attributes) });
    return outputs;
  }

  build(name: string, inputs: readonly ValueInfo[], outputs: readonly ValueInfo[]): Graph {
    return {
      name,
      inputs,
      outputs,
      nodes: [...this.#nodes],
      initializers: new Map(this.#initializers),
    };
  }
}

export function toAttributes(attributes: Attributes): Record<string, Attribute> {
  const given = Object.entries(attributes).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, toAttribute(value)] as const],
  );
  return Object.fromEntries(given);
}

/** "ai.onnx.ml.Scaler" as its domain and its type. */
export function splitOperator(operator: string): Pick<GraphNode, "domain" | "opType"> {
  const dot = operator.lastIndexOf(".");
  return { domain: operator.slice(0, Math.max(dot, 0)), opType: operator.slice(dot + 1) };
}

function toAttribute(value: AttributeLike): Attribute {
  if (typeof value === "number") return { kind: "int", value };
  if (typeof value === "string") return { kind: "string", value };
  if ("kind" in value) return value;
  return "element" in value ? { kind: "tensor", value } : { kind: "ints", value };
}
