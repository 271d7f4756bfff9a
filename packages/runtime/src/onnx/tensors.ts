import type { Column, Field } from "@pipeport/table";
import { scalarsOf } from "@pipeport/table";
import type { Tensor } from "onnxruntime-node";
import type { Engine } from "./engine.js";

/** A column as the input that a converted file has for it. */
export function toTensor(engine: Engine, column: Column, rows: number, nullString: string): Tensor {
  switch (column.kind) {
    case "number":
      return new engine.Tensor("float64", column.values, [rows]);
    case "dense":
      return new engine.Tensor("float64", column.values, [rows, column.size]);
    case "sparse": {
      const { size, offsets, indices } = column;
      const values = new Float64Array(rows * size);
      for (let row = 0; row < rows; row++) {
        if (column.nulls?.[row]) values.fill(Number.NaN, row * size, (row + 1) * size);
        for (let at = offsets[row]; at < offsets[row + 1]; at++)
          values[row * size + indices[at]] = column.values[at];
      }
      return new engine.Tensor("float64", values, [rows, size]);
    }
    case "text":
      return new engine.Tensor(
        "string",
        column.values.map((text) => text ?? nullString),
        [rows],
      );
    case "list": {
      const lists = column.values.map(scalarsOf);
      const length = lists.reduce((longest, list) => Math.max(longest, list.length), 1);
      const padded = lists.flatMap((list) =>
        Array.from({ length }, (_, at) => String(list[at] ?? nullString)),
      );
      return new engine.Tensor("string", padded, [rows, length]);
    }
  }
}

export function toColumn({ data, dims }: Tensor, { type }: Field, nullString: string): Column {
  const [rows, size = 1] = dims;
  if (Array.isArray(data)) {
    if (type.kind === "string")
      return { kind: "text", values: data.map((text) => (text === nullString ? null : text)) };
    const list = (row: number): string[] =>
      data.slice(row * size, (row + 1) * size).filter((text) => text !== nullString);
    return { kind: "list", values: Array.from({ length: rows }, (_, row) => list(row)) };
  }
  const values =
    data instanceof Float64Array ? data : Float64Array.from<number | bigint>(data, Number);
  return type.kind === "vector" ? { kind: "dense", size, values } : { kind: "number", values };
}
