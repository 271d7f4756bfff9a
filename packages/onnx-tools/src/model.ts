import type { Rest } from "./format/wire.js";
import type { Part } from "./part.js";
import type { ElementType, SparseTensor, Tensor } from "./tensor.js";

/** An ONNX file as plain data. Protobuf stays in the reader and the writer. */
export interface Model extends Part {
  readonly irVersion: number;
  readonly opsets: Opsets;
  readonly producerName?: string;
  readonly producerVersion?: string;
  readonly graph: Graph;
  readonly metadata: ReadonlyMap<string, string>;
  readonly functions?: readonly LocalFunction[];
}

/** The version of each operator set, by domain. The standard one is "". */
export type Opsets = ReadonlyMap<string, number>;

export interface Graph extends Part {
  readonly name: string;
  /** An input that has an initializer is a default, which a caller may override. */
  readonly inputs: readonly ValueInfo[];
  readonly outputs: readonly ValueInfo[];
  /** Each after the nodes whose outputs it reads. */
  readonly nodes: readonly GraphNode[];
  readonly initializers: ReadonlyMap<string, Tensor>;
  readonly sparseInitializers?: ReadonlyMap<string, SparseTensor>;
  /** What the file declares of the values between its nodes. */
  readonly valueInfo?: readonly ValueInfo[];
}

export interface GraphNode extends Part {
  readonly name?: string;
  readonly domain: string;
  readonly opType: string;
  /** Picks one of several local functions of one name. */
  readonly overload?: string;
  /** An empty name leaves an optional slot out. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly attributes: Readonly<Record<string, Attribute>>;
}

/** An operator that the file defines by a body of other operators. */
export interface LocalFunction extends Part {
  readonly domain: string;
  readonly name: string;
  readonly overload?: string;
  readonly opsets: Opsets;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** The attributes that have no default. */
  readonly attributes: readonly string[];
  readonly defaults: Readonly<Record<string, Attribute>>;
  readonly nodes: readonly GraphNode[];
}

export type Attribute = AttributeValue &
  Part & {
    /** The integers as they are in the file, where one of them is too large for a number. */
    readonly exact?: readonly bigint[];
  };

export type AttributeValue =
  | { readonly kind: "int" | "float"; readonly value: number }
  | { readonly kind: "ints" | "floats"; readonly value: readonly number[] }
  | { readonly kind: "string"; readonly value: string }
  | { readonly kind: "strings"; readonly value: readonly string[] }
  | { readonly kind: "tensor"; readonly value: Tensor }
  | { readonly kind: "tensors"; readonly value: readonly Tensor[] }
  | { readonly kind: "graph"; readonly value: Graph }
  | { readonly kind: "graphs"; readonly value: readonly Graph[] }
  | { readonly kind: "sparseTensor"; readonly value: SparseTensor }
  | { readonly kind: "sparseTensors"; readonly value: readonly SparseTensor[] }
  | { readonly kind: "type"; readonly value: ValueType }
  | { readonly kind: "types"; readonly value: readonly ValueType[] }
  /** In a function's body: whatever the call gives for the attribute that `value` names. */
  | { readonly kind: "reference"; readonly value: string; readonly of: AttributeKind }
  /** It has no type that ONNX defines, or lacks its value. All that it has is in `rest`. */
  | { readonly kind: "unreadable"; readonly value: undefined };

export type AttributeKind = Exclude<AttributeValue["kind"], "reference" | "unreadable">;

/** A size, the name of one that is not fixed, or undefined for one of which nothing is known. */
export type Dimension = number | string | undefined;

export interface ValueInfo extends Part {
  readonly name: string;
  /** Absent where the file does not say. */
  readonly type?: ValueType;
}

export type ValueType = TensorType | ContainerType | MapType | OpaqueType;

export interface TensorType extends Part {
  readonly kind: "tensor" | "sparseTensor";
  readonly element: ElementType;
  /** Absent where even the rank is unknown. */
  readonly shape?: readonly Dimension[];
  /** The `rest` of each dimension, which holds its denotation. */
  readonly axisRests?: readonly (Rest | undefined)[];
}

export interface ContainerType extends Part {
  readonly kind: "sequence" | "optional";
  readonly item?: ValueType;
}

export interface MapType extends Part {
  readonly kind: "map";
  readonly key: ElementType;
  readonly item?: ValueType;
}

/** ONNX's opaque type, or one that is incomplete or too new to be known. */
export interface OpaqueType extends Part {
  readonly kind: "opaque";
}
