import type { ElementType, Tensor } from "./tensor.js";

/** An ONNX file as plain data. Protobuf stays in the reader and the writer. */
export interface Model {
  readonly irVersion: number;
  /** The version of each operator set, by domain. The standard one is "". */
  readonly opsets: ReadonlyMap<string, number>;
  readonly producerName?: string;
  readonly graph: Graph;
  readonly metadata: ReadonlyMap<string, string>;
}

export interface Graph {
  readonly name: string;
  readonly inputs: readonly ValueInfo[];
  readonly outputs: readonly ValueInfo[];
  /** Each after the nodes whose outputs it reads. */
  readonly nodes: readonly GraphNode[];
  readonly initializers: ReadonlyMap<string, Tensor>;
}

export interface GraphNode {
  readonly name?: string;
  readonly domain: string;
  readonly opType: string;
  /** An empty name leaves an optional slot out. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly attributes: Readonly<Record<string, Attribute>>;
}

export type Attribute =
  | { readonly kind: "int" | "float"; readonly value: number }
  | { readonly kind: "ints" | "floats"; readonly value: readonly number[] }
  | { readonly kind: "string"; readonly value: string }
  | { readonly kind: "strings"; readonly value: readonly string[] }
  | { readonly kind: "tensor"; readonly value: Tensor }
  | { readonly kind: "graph"; readonly value: Graph };

/** A size, the name of one that is not fixed, or undefined for one of which nothing is known. */
export type Dimension = number | string | undefined;

export interface ValueInfo {
  readonly name: string;
  /** Absent where the value is no tensor, or the file does not say. */
  readonly type?: TensorType;
}

export interface TensorType {
  readonly kind: "tensor";
  readonly element: ElementType;
  /** Absent where even the rank is unknown. */
  readonly shape?: readonly Dimension[];
}
