import {
  bitsOf,
  dataOfBytes,
  type ElementType,
  type Item,
  type Message,
  sizeOf,
  type Tensor,
  tensorFrom,
} from "@pipeport/onnx-tools";

/** A size that is not fixed is undefined. */
export type StaticShape = readonly (number | undefined)[];

interface DataType {
  readonly name: string;
  /** Absent for a type that is not converted. */
  readonly element?: ElementType;
}

/** Half precision has no element: ONNX Runtime computes it in float, and so rounds otherwise. */
const DATA_TYPES: Readonly<Partial<Record<number, DataType>>> = {
  1: { name: "float32", element: "float" },
  2: { name: "float64", element: "double" },
  3: { name: "int32", element: "int32" },
  4: { name: "uint8", element: "uint8" },
  5: { name: "int16", element: "int16" },
  6: { name: "int8", element: "int8" },
  7: { name: "string", element: "string" },
  8: { name: "complex64" },
  9: { name: "int64", element: "int64" },
  10: { name: "bool", element: "bool" },
  14: { name: "bfloat16" },
  17: { name: "uint16", element: "uint16" },
  18: { name: "complex128" },
  19: { name: "float16" },
  20: { name: "resource" },
  21: { name: "variant" },
  22: { name: "uint32", element: "uint32" },
  23: { name: "uint64", element: "uint64" },
};

export const [INT32, INT64] = [3, 9];

/** A reference to a variable has its type's code plus 100. */
export function dataTypeOf(code: number): DataType {
  return DATA_TYPES[code % 100] ?? { name: `the type ${code}` };
}

/** "float32[?, 784]" */
export function describeTensorType(code: number, shape: StaticShape | undefined): string {
  const sizes = shape ? `[${shape.map((size) => size ?? "?").join(", ")}]` : "";
  return dataTypeOf(code).name + sizes;
}

/** A TensorShapeProto. Undefined where even the rank is unknown. */
export function readShape(message: Message | undefined): StaticShape | undefined {
  if (!message || message.integer(3)) return undefined;
  return message.messages(2).map((dimension) => {
    const size = dimension.integer(1) ?? 0;
    return size < 0 ? undefined : size;
  });
}

export function readDims(message: Message | undefined): number[] {
  return (readShape(message) ?? []).map((size) => size ?? 0);
}

export function tensorOfBytes(
  element: ElementType,
  dims: readonly number[],
  bytes: Uint8Array,
): Tensor {
  if (element === "string" || bytes.length !== (sizeOf(dims) * bitsOf(element)) / 8) {
    throw new RangeError(`a tensor of ${element}[${dims.join(", ")}] has ${bytes.length} bytes`);
  }
  return { element, dims, data: dataOfBytes(element, bytes) };
}

/** A TensorProto, whose last listed item stands for all that follow. */
export function readTensor(message: Message, element: ElementType): Tensor {
  const dims = readDims(message.message(2));
  if (message.isFilled(4)) return tensorOfBytes(element, dims, message.joined(4));
  const listed = listedItems(message, element);
  const last = listed[listed.length - 1] ?? (element === "string" ? "" : 0);
  return tensorFrom(element, dims, (at) => listed[at] ?? last);
}

function listedItems(message: Message, element: ElementType): ArrayLike<Item> {
  if (element === "string") return message.texts(8);
  if (element === "float") return message.floats(5);
  if (element === "double") return dataOfBytes(element, message.joined(6));
  const fields: Partial<Record<ElementType, number>> = {
    int64: 10,
    bool: 11,
    uint32: 16,
    uint64: 17,
  };
  return message.integers(fields[element] ?? 7);
}
