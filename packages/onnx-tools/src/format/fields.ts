import type { onnx } from "onnx-proto";
import type { AttributeKind } from "../model.js";

/* The field numbers of onnx.proto that the graph model has a place for. */

export const MODEL = {
  irVersion: 1,
  producerName: 2,
  producerVersion: 3,
  graph: 7,
  opsets: 8,
  metadata: 14,
  functions: 25,
};
export const GRAPH = {
  nodes: 1,
  name: 2,
  initializers: 5,
  inputs: 11,
  outputs: 12,
  valueInfo: 13,
  sparseInitializers: 15,
};
export const NODE = {
  inputs: 1,
  outputs: 2,
  name: 3,
  opType: 4,
  attributes: 5,
  domain: 7,
  overload: 8,
};
export const FUNCTION = {
  name: 1,
  inputs: 4,
  outputs: 5,
  attributes: 6,
  nodes: 7,
  opsets: 9,
  domain: 10,
  defaults: 11,
  overload: 13,
};
export const TENSOR = {
  dims: 1,
  element: 2,
  floats: 4,
  int32s: 5,
  strings: 6,
  int64s: 7,
  name: 8,
  raw: 9,
  doubles: 10,
  uint64s: 11,
  external: 13,
  location: 14,
};
export const SPARSE = { values: 1, indices: 2, dims: 3 };
export const VALUE_INFO = { name: 1, type: 2 };
export const TYPE = { tensor: 1, sequence: 4, map: 5, opaque: 7, sparseTensor: 8, optional: 9 };
/** Of each kind of type, of a shape, and of one of its dimensions. */
export const IN_TYPE = { element: 1, shape: 2, mapItem: 2, item: 1, axes: 1, size: 1, symbol: 2 };
/** Of a metadata entry, and of an opset import. */
export const PAIR = { key: 1, value: 2 };
export const ATTRIBUTE = { name: 1, type: 20, reference: 21 };

// The compiler holds these numbers to onnx-proto's enums. Loading it would slow every command.
export const EXTERNAL = 1 satisfies onnx.TensorProto.DataLocation.EXTERNAL;
type Code = typeof onnx.AttributeProto.AttributeType;

/** For each kind of attribute: its type's number, and the field that holds its value. */
export const ATTRIBUTE_KINDS: Readonly<Record<AttributeKind, { code: number; id: number }>> = {
  float: { code: 1 satisfies Code["FLOAT"], id: 2 },
  int: { code: 2 satisfies Code["INT"], id: 3 },
  string: { code: 3 satisfies Code["STRING"], id: 4 },
  tensor: { code: 4 satisfies Code["TENSOR"], id: 5 },
  graph: { code: 5 satisfies Code["GRAPH"], id: 6 },
  floats: { code: 6 satisfies Code["FLOATS"], id: 7 },
  ints: { code: 7 satisfies Code["INTS"], id: 8 },
  strings: { code: 8 satisfies Code["STRINGS"], id: 9 },
  tensors: { code: 9 satisfies Code["TENSORS"], id: 10 },
  graphs: { code: 10 satisfies Code["GRAPHS"], id: 11 },
  type: { code: 13 satisfies Code["TYPE_PROTO"], id: 14 },
  types: { code: 14 satisfies Code["TYPE_PROTOS"], id: 15 },
  sparseTensor: { code: 11 satisfies Code["SPARSE_TENSOR"], id: 22 },
  sparseTensors: { code: 12 satisfies Code["SPARSE_TENSORS"], id: 23 },
};

const KINDS_BY_CODE = new Map(
  Object.keys(ATTRIBUTE_KINDS)
    .filter((kind): kind is AttributeKind => Object.hasOwn(ATTRIBUTE_KINDS, kind))
    .map((kind) => [ATTRIBUTE_KINDS[kind].code, kind]),
);

export function attributeKindOf(code: number | undefined): AttributeKind | undefined {
  return KINDS_BY_CODE.get(code ?? 0);
}
