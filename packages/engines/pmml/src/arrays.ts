import { upTo } from "@pipeport/plan";
import { Fault } from "./faults.js";
import { parseScalar } from "./value.js";
import { arrayItems, type Element } from "./xml.js";

export function numbersIn(array: Element): number[] {
  return arrayItems(array).map((item) => Number(parseScalar(item, "double")));
}

/** The dense or sparse array that an element holds. */
export function vectorIn(parent: Element, size: number): Float64Array {
  const sparse = parent.find("REAL-SparseArray");
  if (!sparse) {
    const values = numbersIn(parent.child("Array"));
    if (values.length === size) return Float64Array.from(values);
    throw new Fault(`${parent} has ${values.length} values for ${size} fields`);
  }
  const [indices, entries] = ["Indices", "Entries"].map((kind) =>
    sparse.children.filter(({ name }) => name.endsWith(kind)).flatMap(numbersIn),
  );
  if (indices.length !== entries.length || indices.some((index) => !(index >= 1 && index <= size)))
    throw new Fault(`${parent} has indices that do not fit its entries and its ${size} fields`);
  const vector = new Float64Array(size).fill(sparse.number("defaultValue", 0));
  for (const [at, index] of indices.entries()) vector[index - 1] = entries[at];
  return vector;
}

/** The cell of a `Matrix` in a row and a column, both from 0. */
export function cellsOf(matrix: Element): (row: number, column: number) => number {
  const arrays = matrix.all("Array").map(numbersIn);
  const sparse = new Map(
    matrix
      .all("MatCell")
      .map((cell) => [`${cell.number("row") - 1} ${cell.number("col") - 1}`, numbersIn(cell)[0]]),
  );
  type Stored = (row: number, column: number) => number | undefined;
  const layouts: Record<string, Stored> = {
    any: (row, column) => arrays[row]?.[column] ?? sparse.get(`${row} ${column}`),
    symmetric: (row, column) => layouts.any(Math.max(row, column), Math.min(row, column)),
    diagonal: (row, column) => (row === column ? arrays[0]?.[row] : undefined),
  };
  const stored = matrix.choice("kind", layouts, "any");
  const [rows, columns] = ["nbRows", "nbCols"].map((name) => matrix.number(name, Infinity));
  return (row, column) => {
    if (row >= rows || column >= columns) throw new Fault("a Matrix is too small for its field");
    return (
      stored(row, column) ?? matrix.number(row === column ? "diagDefault" : "offDiagDefault", 0)
    );
  };
}

export function columnsOf<T>(rows: readonly (readonly T[])[], width: number): T[][] {
  return upTo(width).map((column) => rows.map((row) => row[column]));
}
