/** ONNX's number for each element type. */
export const ELEMENT_TYPES = {
  float: 1,
  uint8: 2,
  int32: 6,
  int64: 7,
  string: 8,
  bool: 9,
  double: 11,
  uint32: 12,
} as const;

export type ElementType = keyof typeof ELEMENT_TYPES;

export type TensorData =
  | Float32Array
  | Float64Array
  | Uint8Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | readonly string[];

export interface Tensor {
  readonly element: ElementType;
  readonly dims: readonly number[];
  readonly data: TensorData;
}

const ARRAYS = {
  float: Float32Array,
  uint8: Uint8Array,
  int32: Int32Array,
  bool: Uint8Array,
  double: Float64Array,
  uint32: Uint32Array,
};

type Item = number | string | bigint;

/** A scalar for one value. A list is a vector, unless `dims` gives it another shape. */
export function tensor(
  element: ElementType,
  values: Item | ArrayLike<Item>,
  dims?: readonly number[],
): Tensor {
  const items: ArrayLike<Item> = typeof values === "object" ? values : [values];
  const shape = dims ?? (typeof values === "object" ? [values.length] : []);
  if (element === "string") return { element, dims: shape, data: Array.from(items, String) };
  if (element === "int64") return { element, dims: shape, data: BigInt64Array.from(items, BigInt) };
  const data = new ARRAYS[element](items.length);
  for (let at = 0; at < items.length; at++) data[at] = Number(items[at]);
  return { element, dims: shape, data };
}
