import type { ElementType } from "@pipeport/onnx-tools";
import { type DataType, types } from "@pipeport/table";
import type { Tensor } from "onnxruntime-node";

export type Item = number | bigint | string;

/** How the items of one type of tensor pass to and from ONNX Runtime. */
export interface Element {
  readonly name: Tensor.Type;
  /** The narrowest column type that holds each of its values. */
  readonly column: DataType;
  /** The least and greatest value of a whole-number type. */
  readonly range?: readonly [bigint, bigint];
  /** The least size that a narrow float rounds to infinity. */
  readonly overflow?: number;
  pack(items: ArrayLike<Item>): Tensor.DataType;
}

function numbers(name: Tensor.Type, column: DataType, from: (items: number[]) => Tensor.DataType) {
  return { name, column, pack: (items: ArrayLike<Item>) => from(Array.from(items, Number)) };
}

function signed(bits: bigint): { range: [bigint, bigint] } {
  return { range: [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n] };
}

function unsigned(bits: bigint): { range: [bigint, bigint] } {
  return { range: [0n, 2n ** bits - 1n] };
}

function doubles(items: ArrayLike<Item>): Float64Array {
  return items instanceof Float64Array ? items : Float64Array.from(items, Number);
}

export const ELEMENTS: Partial<Record<ElementType, Element>> = {
  double: { name: "float64", column: types.double, pack: doubles },
  float: {
    name: "float32",
    column: types.float,
    overflow: 2 ** 128 - 2 ** 103,
    pack: (all) => new Float32Array(doubles(all)),
  },
  float16: {
    ...numbers("float16", types.float, (all) => Uint16Array.from(all, toHalf)),
    overflow: 65_520,
  },
  string: { name: "string", column: types.string, pack: (all) => Array.from(all, String) },
  bool: { ...numbers("bool", types.boolean, (all) => new Uint8Array(all)), ...unsigned(1n) },
  int8: { ...numbers("int8", types.byte, (all) => new Int8Array(all)), ...signed(8n) },
  int16: { ...numbers("int16", types.short, (all) => new Int16Array(all)), ...signed(16n) },
  int32: { ...numbers("int32", types.integer, (all) => new Int32Array(all)), ...signed(32n) },
  uint8: { ...numbers("uint8", types.short, (all) => new Uint8Array(all)), ...unsigned(8n) },
  uint16: { ...numbers("uint16", types.integer, (all) => new Uint16Array(all)), ...unsigned(16n) },
  uint32: { ...numbers("uint32", types.long, (all) => new Uint32Array(all)), ...unsigned(32n) },
  int64: {
    name: "int64",
    column: types.long,
    pack: (all) => BigInt64Array.from(all, BigInt),
    ...signed(64n),
  },
  uint64: {
    name: "uint64",
    column: types.long,
    pack: (all) => BigUint64Array.from(all, BigInt),
    ...unsigned(64n),
  },
};

/** Whether some finite value would be fed as an infinity. */
export function anyOverflows(values: ArrayLike<number>, { overflow }: Element): boolean {
  if (overflow === undefined) return false;
  for (let at = 0; at < values.length; at++) {
    const size = Math.abs(values[at]);
    if (size >= overflow && size !== Infinity) return true;
  }
  return false;
}

/** The element that ONNX Runtime knows by this name. */
export function elementNamed(name: string): Element | undefined {
  return Object.values(ELEMENTS).find((element) => element.name === name);
}

export function unpack({ type, data }: Tensor): ArrayLike<Item> {
  const isHalf = type === "float16" && data instanceof Uint16Array;
  return isHalf ? Float64Array.from(data, fromHalf) : data;
}

/** The bits of the nearest 16-bit float, with ties to even. Node 20 has no Float16Array. */
function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const size = Math.abs(value);
  const exponent = Math.min(16, Math.max(-14, Math.floor(Math.log2(size))));
  const steps = size / 2 ** (exponent - 10);
  const rounded = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  return sign | Math.min(0x7c00, ((exponent + 14) << 10) + rounded);
}

function fromHalf(bits: number): number {
  const [sign, exponent, fraction] = [bits & 0x8000 ? -1 : 1, (bits >> 10) & 0x1f, bits & 0x3ff];
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : Number.NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}
