import {
  bitsOf,
  type ElementType,
  type Item,
  sizeOf,
  type Tensor,
  tensorFrom,
} from "../../tensor.js";

/* Moves items about without looking at them, so it serves any type that has one item an element. */

export function isMovable(element: ElementType): boolean {
  return element === "string" || (bitsOf(element) >= 8 && !element.startsWith("complex"));
}

export function stridesOf(dims: readonly number[]): number[] {
  return dims.map((_, axis) => sizeOf(dims.slice(axis + 1)));
}

/** Gives the next item of `source` on each call, for a walk over `dims` by these strides. */
export function walker(
  { data }: Tensor,
  dims: readonly number[],
  strides: readonly number[],
  start = 0,
): () => Item {
  const index = dims.map(() => 0);
  let offset = start;
  return () => {
    const item = data[offset];
    for (let axis = dims.length - 1; axis >= 0; axis--) {
      offset += strides[axis];
      if (++index[axis] < dims[axis]) break;
      offset -= strides[axis] * dims[axis];
      index[axis] = 0;
    }
    return item;
  };
}

/** Walks `source` as if it had been broadcast to `dims`. */
export function stretched(source: Tensor, dims: readonly number[]): () => Item {
  const strides = stridesOf(source.dims).map((stride, axis) =>
    source.dims[axis] === 1 ? 0 : stride,
  );
  return walker(source, dims, [...dims.slice(strides.length).fill(0), ...strides]);
}

export function reshaped({ element, data }: Tensor, dims: readonly number[]): Tensor {
  return { element, dims, data };
}

export function transposed(source: Tensor, order: readonly number[]): Tensor {
  const [dims, strides] = [source.dims, stridesOf(source.dims)].map((each) =>
    order.map((axis) => each[axis]),
  );
  return tensorFrom(source.element, dims, walker(source, dims, strides));
}

export function tiled(source: Tensor, dims: readonly number[]): Tensor {
  const counts = source.dims.flatMap((size, axis) => [size && dims[axis] / size, size]);
  const strides = stridesOf(source.dims).flatMap((stride) => [0, stride]);
  return tensorFrom(source.element, dims, walker(source, counts, strides));
}

export function joined(parts: readonly Tensor[], axis: number, dims: readonly number[]): Tensor {
  const runs = parts.map((part) => sizeOf(part.dims.slice(axis)));
  let [round, part, taken] = [0, 0, 0];
  return tensorFrom(parts[0].element, dims, () => {
    for (; taken === runs[part]; taken = 0) {
      part = (part + 1) % parts.length;
      if (part === 0) round++;
    }
    return parts[part].data[round * runs[part] + taken++];
  });
}

/** Undefined where an index is out of range, which is the runtime's to report. */
export function gathered(
  source: Tensor,
  axis: number,
  indices: readonly number[],
  dims: readonly number[],
): Tensor | undefined {
  const [size, run] = [source.dims[axis], sizeOf(source.dims.slice(axis + 1))];
  if (indices.some((index) => index < -size || index >= size)) return undefined;
  return tensorFrom(source.element, dims, (at) => {
    const row = Math.floor(at / run);
    const index = (indices[row % indices.length] + size) % size;
    return source.data[(Math.floor(row / indices.length) * size + index) * run + (at % run)];
  });
}
