import { InputError, quote } from "@pipeport/errors";
import type { Dimension } from "@pipeport/onnx-tools";
import { type Cell, type Column, type DataType, type Field, Table } from "@pipeport/table";
import type { Tensor } from "onnxruntime-node";
import { type Element, type Item, unpack } from "./elements.js";
import { nested } from "./ports.js";

/** The type of a column whose rows have this shape. A row of floats of a fixed size is a vector. */
export function columnType({ column, range }: Element, shape: readonly Dimension[]): DataType {
  const [size] = shape;
  const isVector = shape.length === 1 && !range && column.kind !== "string";
  return isVector && typeof size === "number"
    ? { kind: "vector", size }
    : nested(column, shape.length);
}

export interface Reading {
  /** The rows to take. Any after them are padding. */
  readonly rowCount: number;
  /** False for an output that has no batch axis, of which each row gets the whole. */
  readonly isByRow: boolean;
  /** The tensor's shape, with any batch axis that was squeezed away. */
  readonly dims: readonly number[];
  /** What a converted file has for a null string. In its arrays, that and NaN are padding. */
  readonly nullString?: string;
  /** What it has for a null inside an array. */
  readonly nullItem?: number | string;
}

export function toColumn(tensor: Tensor, field: Field, reading: Reading): Column {
  const { rowCount, isByRow, dims, nullString, nullItem } = reading;
  const { name, type } = field;
  const items = unpack(tensor);
  const shape = isByRow ? dims.slice(1) : dims;
  const size = shape.reduce((product, length) => product * length, 1);
  const startOf = (row: number): number => (isByRow ? row * size : 0);
  const byRow = <T>(at: (start: number) => T): T[] =>
    Array.from({ length: rowCount }, (_, row) => at(startOf(row)));
  const cellOf = (item: Item): Cell => {
    if (typeof item === "string") return item === nullString ? null : item;
    if (tensor.type === "bool") return item !== 0;
    return typeof item === "bigint" && Number.isSafeInteger(Number(item)) ? Number(item) : item;
  };

  if (type.kind === "array") {
    // A converted file lays an array of vectors out flat, and never pads it.
    const part = type.element.kind === "vector" && shape.length === 1 && (type.element.size ?? 1);
    const rowShape = part ? [size / part, part] : shape;
    const isPadding = (cell: Cell): boolean =>
      nullString !== undefined && (cell === null || Number.isNaN(cell));
    const list = (start: number): Cell => {
      const cell = nest(rowShape, start, (at) => cellOf(items[at]));
      if (!Array.isArray(cell)) return cell;
      return cell
        .filter((part) => !isPadding(part))
        .map((part) => (part === nullItem ? null : part));
    };
    return { kind: "list", values: byRow(list) };
  }
  const width = type.kind === "vector" ? (type.size ?? size) : 1;
  if (size !== width) {
    throw new InputError(`The output ${quote(name)} has ${size} values in a row, not ${width}.`);
  }
  if (tensor.type === "string" || (type.kind === "long" && tensor.type !== "float64")) {
    const cells = byRow((start) => cellOf(items[start]));
    const table = Table.fromValues([field], new Map([[name, cells]]), rowCount);
    const [fault] = table.faults.values();
    if (fault) throw new InputError(`The model's answer does not fit its ${fault.reason}.`);
    return table.columns[0];
  }
  const values = new Float64Array(rowCount * width);
  for (let row = 0; row < rowCount; row++) {
    const start = startOf(row);
    for (let slot = 0; slot < width; slot++)
      values[row * width + slot] = Number(items[start + slot]);
  }
  return type.kind === "vector"
    ? { kind: "dense", size: width, values }
    : { kind: "number", values };
}

function nest(shape: readonly number[], start: number, cellAt: (at: number) => Cell): Cell {
  if (shape.length === 0) return cellAt(start);
  const [length, ...inner] = shape;
  const step = inner.reduce((product, size) => product * size, 1);
  return Array.from({ length }, (_, at) =>
    inner.length === 0 ? cellAt(start + at) : nest(inner, start + at * step, cellAt),
  );
}
