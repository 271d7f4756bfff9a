import { groups, type Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import { type Dense, fixedSize, range, rankOf } from "../convert/values.js";
import { flipped } from "./algebra.js";
import { checkedIndices } from "./indexing.js";
import { allOf } from "./reductions.js";
import { flatIndices, segmentSums } from "./segments.js";

/* A sparse tensor is three dense ones: indices as [items, rank], the values, and the shape. */

export const SPARSE: Operations = {
  SparseToDense(call, g) {
    const [given, shape, values, filler] = call.tensors();
    const indices = checkedIndices(
      call,
      g,
      rankOf(given) === 2 ? given : g.reshape(given, [-1, 1]),
    );
    const updates = g.op("Expand", [values, g.vector([g.size(indices, 0)])]);
    return g.op("ScatterND", [g.op("Expand", [filler, g.long(shape)]), indices, updates]);
  },
  SparseReshape(call, g) {
    const [indices, shape, asked] = call.tensors();
    const productOf = (sizes: Dense): Dense => g.op("ReduceProd", [sizes]);
    const others = g.op("Max", [productOf(g.op("Abs", [asked])), 1]);
    const open = g.op("Div", [productOf(shape), others]);
    const newShape = g.where(g.op("Less", [asked, 0]), open, asked);
    let rest = flatIndices(g, indices, sizesOf(g, shape));
    const columns = sizesOf(g, newShape)
      .reverse()
      .map((size) => {
        const divisor = g.op("Max", [size, 1]);
        const index = g.op("Mod", [rest, divisor]);
        rest = g.op("Div", [rest, divisor]);
        return g.op("Unsqueeze", [index, [1]]);
      });
    return groups({
      output_indices: g.op("Concat", columns.reverse(), { axis: 1 }),
      output_shape: newShape,
    });
  },
  SparseFillEmptyRows(call, g) {
    const [indices, values, shape, filler] = call.tensors();
    const rows = g.pick(indices, 0, 1);
    const ones = g.fill("int64", 1, g.op("Shape", [rows]));
    const isEmpty = g.op("Equal", [segmentSums(g, ones, rows, g.pick(shape, 0)), 0]);
    const emptyRows = g.op("Transpose", [g.op("NonZero", [isEmpty])]);
    const firstSlot = range(0, fixedSize(shape, 0)).map((axis) => Number(axis === 0));
    const allIndices = g.op("Concat", [indices, g.op("Mul", [emptyRows, firstSlot])], { axis: 0 });
    const fillers = g.op("Expand", [filler, g.vector([g.size(emptyRows, 0)])]);
    const allValues = g.op("Concat", [values, fillers], { axis: 0 });
    const order = orderOf(g, g.pick(allIndices, 0, 1));
    return groups({
      output_indices: g.op("Gather", [allIndices, order]),
      output_values: g.op("Gather", [allValues, order]),
      empty_row_indicator: isEmpty,
    });
  },
  SparseReorder(call, g) {
    const [indices, values, shape] = call.tensors();
    const order = orderOf(g, flatIndices(g, indices, sizesOf(g, shape)));
    return groups({
      output_indices: g.op("Gather", [indices, order]),
      output_values: g.op("Gather", [values, order]),
    });
  },
  SparseSlice(call, g) {
    const [indices, values, shape, start, size] = call.tensors();
    const moved = g.op("Sub", [indices, start]);
    const isInside = g.op("And", [g.op("GreaterOrEqual", [moved, 0]), g.op("Less", [moved, size])]);
    const isKept = allOf(g, isInside, g.vector([1]));
    return groups({
      output_indices: g.op("Compress", [moved, isKept], { axis: 0 }),
      output_values: g.op("Compress", [values, isKept], { axis: 0 }),
      output_shape: g.op("Max", [g.op("Min", [g.op("Sub", [shape, start]), size]), 0]),
    });
  },
  SparseTensorDenseMatMul(call, g) {
    const [indices, values, shape, given] = call.tensors();
    const [row, column] = call.attributes.flag("adjoint_a") ? [1, 0] : [0, 1];
    const matrix = call.attributes.flag("adjoint_b") ? flipped(g, given) : given;
    const picked = g.op("Gather", [matrix, g.pick(indices, column, 1)]);
    const terms = g.op("Mul", [picked, g.op("Unsqueeze", [values, [1]])]);
    return segmentSums(g, terms, g.pick(indices, row, 1), g.pick(shape, row));
  },
};

function sizesOf(g: Emitter, shape: Dense): Dense[] {
  return range(0, fixedSize(shape, 0)).map((axis) => g.pick(shape, axis));
}

/** The positions that sort a vector. Equal keys keep their order. */
export function orderOf(g: Emitter, keys: Dense): Dense {
  return g.ops(2, "TopK", [keys, g.op("Shape", [keys])], { largest: 0 })[1];
}
