import type { DenseColumn, SparseColumn } from "@pipeport/table";

export type Vectors = DenseColumn | SparseColumn;

export function rowCountOf(vectors: Vectors): number {
  const { size, values } = vectors;
  return vectors.kind === "dense" ? values.length / size : vectors.offsets.length - 1;
}

/** Visits each entry that is not 0, row by row, with its slots in ascending order. */
export function eachNonZero(
  vectors: Vectors,
  visit: (value: number, slot: number, row: number) => void,
): void {
  const { size, values } = vectors;
  const sparse = vectors.kind === "sparse" ? vectors : undefined;
  for (let row = 0, rows = rowCountOf(vectors); row < rows; row++) {
    const start = sparse ? sparse.offsets[row] : row * size;
    const end = sparse ? sparse.offsets[row + 1] : start + size;
    for (let entry = start; entry < end; entry++) {
      const value = values[entry];
      if (value !== 0) visit(value, sparse ? sparse.indices[entry] : entry - start, row);
    }
  }
}

/** Each row's dot product with `weights`, plus `offset`. */
export function times(
  vectors: Vectors,
  weights: Float64Array,
  offset: number,
  into: Float64Array,
): void {
  const { size, values } = vectors;
  if (vectors.kind === "dense") {
    for (let row = 0, entry = 0; row < into.length; row++) {
      let sum = offset;
      for (let slot = 0; slot < size; slot++) sum += values[entry++] * weights[slot];
      into[row] = sum;
    }
    return;
  }
  const { offsets, indices } = vectors;
  for (let row = 0; row < into.length; row++) {
    let sum = offset;
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
      sum += values[entry] * weights[indices[entry]];
    }
    into[row] = sum;
  }
}

/** Adds each row, times its factor, to `sums`. */
export function addRows(vectors: Vectors, factors: Float64Array, sums: Float64Array): void {
  const { size, values } = vectors;
  if (vectors.kind === "dense") {
    for (let row = 0, entry = 0; row < factors.length; row++) {
      const factor = factors[row];
      for (let slot = 0; slot < size; slot++) sums[slot] += values[entry++] * factor;
    }
    return;
  }
  const { offsets, indices } = vectors;
  for (let row = 0; row < factors.length; row++) {
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
      sums[indices[entry]] += values[entry] * factors[row];
    }
  }
}

export function sum(values: Float64Array): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

export function norm(values: Float64Array): number {
  return Math.sqrt(dot(values, values));
}

/** `base + factor * added`, as a new vector. */
export function plus(base: Float64Array, factor: number, added: Float64Array): Float64Array {
  const result = new Float64Array(base.length);
  for (let at = 0; at < base.length; at++) result[at] = base[at] + factor * added[at];
  return result;
}
