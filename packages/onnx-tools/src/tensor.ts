import type { Part } from "./part.js";

/** ONNX's number for each element type. */
export const ELEMENT_TYPES = {
  float: 1,
  uint8: 2,
  int8: 3,
  uint16: 4,
  int16: 5,
  int32: 6,
  int64: 7,
  string: 8,
  bool: 9,
  float16: 10,
  double: 11,
  uint32: 12,
  uint64: 13,
  complex64: 14,
  complex128: 15,
  bfloat16: 16,
  float8e4m3fn: 17,
  float8e4m3fnuz: 18,
  float8e5m2: 19,
  float8e5m2fnuz: 20,
  uint4: 21,
  int4: 22,
  float4e2m1: 23,
  float8e8m0: 24,
  uint2: 25,
  int2: 26,
  float6e2m3: 27,
  float6e3m2: 28,
} as const;

export type ElementType = keyof typeof ELEMENT_TYPES;

/** The array that holds each type. The types that are left out are held as bytes. */
const ARRAYS: Partial<Record<ElementType, NumericArray>> = {
  float: Float32Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  float16: Uint16Array,
  double: Float64Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
  complex64: Float32Array,
  complex128: Float64Array,
  bfloat16: Uint16Array,
};

interface NumericArray {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): NumericData;
  new (buffer: ArrayBufferLike, offset: number, length: number): NumericData;
}

/** Most types have their width in their name. A string has none. */
export function bitsOf(element: ElementType): number {
  const unnamed: Partial<Record<ElementType, number>> = { float: 32, double: 64, bool: 8 };
  return unnamed[element] ?? Number(/\d+/.exec(element)?.[0] ?? 0);
}

export function isElementType(name: string): name is ElementType {
  return Object.hasOwn(ELEMENT_TYPES, name);
}

const BY_CODE = new Map<number, ElementType>(
  Object.keys(ELEMENT_TYPES)
    .filter(isElementType)
    .map((name) => [ELEMENT_TYPES[name], name]),
);

/** The type that a number stands for, as in Cast's `to`. */
export function elementOfCode(code: number | undefined): ElementType | undefined {
  return BY_CODE.get(code ?? 0);
}

export type NumericData =
  | Float32Array
  | Float64Array
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array;

export type TensorData = NumericData | readonly string[];

export interface Tensor extends Part {
  readonly element: ElementType;
  readonly dims: readonly number[];
  /**
   * A float of under 32 bits is held as its bits, a complex number as two items, and elements of
   * under 8 bits stay packed.
   */
  readonly data: TensorData;
  /** The file lists the items one by one, where most give their bytes. */
  readonly isListed?: boolean;
  /** Where the data is, while it is in another file. `data` is then empty: see `withWeights`. */
  readonly external?: ReadonlyMap<string, string>;
  /** The name of one that is not an initializer. */
  readonly name?: string;
}

export interface SparseTensor extends Part {
  readonly dims: readonly number[];
  readonly values: Tensor;
  readonly indices?: Tensor;
}

export type Item = number | string | bigint;

/** A scalar for one value. A list is a vector, unless `dims` gives it another shape. */
export function tensor(
  element: ElementType,
  values: Item | ArrayLike<Item>,
  dims?: readonly number[],
): Tensor {
  const items: ArrayLike<Item> = typeof values === "object" ? values : [values];
  const shape = dims ?? (typeof values === "object" ? [values.length] : []);
  return { ...tensorFrom(element, [items.length], (at) => items[at]), dims: shape };
}

/** Asks for each item once, in order. */
export function tensorFrom(
  element: ElementType,
  dims: readonly number[],
  itemAt: (at: number) => Item,
): Tensor {
  const length = sizeOf(dims);
  if (element === "string")
    return { element, dims, data: Array.from({ length }, (_, at) => String(itemAt(at))) };
  const data = new (ARRAYS[element] ?? Uint8Array)(length);
  const convert = element === "int64" || element === "uint64" ? BigInt : Number;
  for (let at = 0; at < length; at++) data[at] = convert(itemAt(at));
  return { element, dims, data };
}

export function sizeOf(dims: readonly number[]): number {
  return dims.reduce((product, size) => product * size, 1);
}

/** How many bytes the data takes, wherever it is. */
export function byteSize({ element, dims, data }: Tensor): number {
  if ("buffer" in data) return Math.ceil((sizeOf(dims) * bitsOf(element)) / 8);
  return data.reduce((sum, text) => sum + Buffer.byteLength(text), 0);
}

export function bytesOf(data: NumericData): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

/** Little-endian bytes as elements. They are copied only where they are not aligned. */
export function dataOfBytes(
  element: Exclude<ElementType, "string">,
  bytes: Uint8Array,
): NumericData {
  const View: NumericArray = ARRAYS[element] ?? Uint8Array;
  const width = View.BYTES_PER_ELEMENT;
  const { buffer, byteOffset } = bytes.byteOffset % width === 0 ? bytes : new Uint8Array(bytes);
  return new View(buffer, byteOffset, Math.floor(bytes.length / width));
}
