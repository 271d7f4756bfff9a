import type { Call, Operation, Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import { type Dense, range, rankOf, refined, Unsupported } from "../convert/values.js";
import { checkedIndices } from "./indexing.js";

type Combiner = "sum" | "mean" | "sqrtn";

export const SEGMENTS: Operations = {
  SegmentSum: (call, g) => combine(g, "sum", call.tensor(0), call.tensor(1)),
  SegmentMean: (call, g) => combine(g, "mean", call.tensor(0), call.tensor(1)),
  SparseSegmentSum: ofPickedRows("sum"),
  SparseSegmentMean: ofPickedRows("mean"),
  SparseSegmentSqrtN: ofPickedRows("sqrtn"),
  SparseSegmentSumWithNumSegments: ofPickedRows("sum"),
  SparseSegmentMeanWithNumSegments: ofPickedRows("mean"),
  SparseSegmentSqrtNWithNumSegments: ofPickedRows("sqrtn"),
  UnsortedSegmentSum(call, g) {
    const { rows, ids } = labelledRows(g, call.tensor(0), call.tensor(1));
    return sumsWhere(g, g.op("GreaterOrEqual", [ids, 0]), rows, ids, call.tensor(2));
  },
  DynamicPartition(call, g) {
    const { rows, ids } = labelledRows(g, call.tensor(0), call.tensor(1));
    return range(0, call.attributes.integer("num_partitions")).map((part) =>
      g.op("Compress", [rows, g.op("Equal", [ids, part])], { axis: 0 }),
    );
  },
  DynamicStitch: stitch,
  ParallelDynamicStitch: stitch,
  ScatterNd: (call, g) => scatterSums(call, g, g.long(call.tensor(2))),
  TensorScatterAdd(call, g) {
    const x = call.tensor(0);
    return g.op("Add", [x, scatterSums(call, g, g.op("Shape", [x]), 1)]);
  },
  Bincount: countBins,
  DenseBincount: countBins,
};

/** `x` with one row for each of the ids, whatever their shape. */
function labelledRows(g: Emitter, x: Dense, ids: Dense): { rows: Dense; ids: Dense } {
  if (rankOf(ids) === 1) return { rows: x, ids: g.long(ids) };
  const rest = g.op("Shape", [x], { start: rankOf(ids) });
  return {
    rows: g.reshape(x, g.vector([g.op("Size", [ids]), rest])),
    ids: g.reshape(g.long(ids), [-1]),
  };
}

/** The first half of the inputs says where the rows of the second half go. */
function stitch(call: Call, g: Emitter): Dense {
  const count = call.inputs.length / 2;
  const parts = range(0, count).map((at) =>
    labelledRows(g, call.tensor(count + at), call.tensor(at)),
  );
  const rows = g.op(
    "Concat",
    parts.map((part) => part.rows),
    { axis: 0 },
  );
  const ids = g.vector(parts.map((part) => part.ids));
  return scatterRows(g, rows, ids, lengthFor(g, ids), "none");
}

function lengthFor(g: Emitter, ids: Dense): Dense {
  return g.op("Add", [g.room(g.vector([-1, ids])), 1]);
}

function ofPickedRows(combiner: Combiner): Operation {
  return (call, g) => {
    const [x, indices, ids, count] = call.tensors();
    return combine(g, combiner, g.op("Gather", [x, checkedIndices(call, g, indices)]), ids, count);
  };
}

/** With no `count`, the segments end with the greatest id. An empty one gives zeros. */
function combine(g: Emitter, combiner: Combiner, rows: Dense, ids: Dense, count?: Dense): Dense {
  const length = count ?? lengthFor(g, ids);
  const sums = segmentSums(g, rows, ids, length);
  if (combiner === "sum") return sums;
  const ones = g.fill(rows.element, 1, g.op("Shape", [ids]));
  const sizes = byRow(g, g.op("Max", [segmentSums(g, ones, ids, length), 1]), rows);
  return g.op("Div", [sums, combiner === "mean" ? sizes : g.op("Sqrt", [sizes])]);
}

function byRow(g: Emitter, vector: Dense, rows: Dense): Dense {
  return g.reshape(vector, [-1, ...range(1, rankOf(rows)).map(() => 1)]);
}

export function segmentSums(g: Emitter, rows: Dense, ids: Dense, count: Dense): Dense {
  return scatterRows(g, rows, ids, count, "add");
}

/** ONNX Runtime's ScatterND writes on several threads at once, and ScatterElements in order. */
function scatterRows(
  g: Emitter,
  rows: Dense,
  ids: Dense,
  count: Dense,
  reduction: "add" | "none",
): Dense {
  const zeros = g.fill(rows.element, 0, g.vector([count, g.op("Shape", [rows], { start: 1 })]));
  const places = g.op("Expand", [byRow(g, g.long(ids), rows), g.op("Shape", [rows])]);
  const sums = g.op("ScatterElements", [zeros, places, rows], { reduction });
  return refined(sums, rows.shape?.with(0, undefined));
}

function sumsWhere(g: Emitter, counts: Dense, rows: Dense, ids: Dense, count: Dense): Dense {
  const [keptRows, keptIds] = [rows, ids].map((x) => g.op("Compress", [x, counts], { axis: 0 }));
  return segmentSums(g, keptRows, keptIds, count);
}

/** Each item's place in a flat tensor of this shape, for indices that are `[items, rank]`. */
export function flatIndices(g: Emitter, indices: Dense, sizes: readonly Dense[]): Dense {
  return sizes
    .map((_, axis) => g.pick(indices, axis, 1))
    .reduce((flat, index, axis) => g.op("Add", [g.op("Mul", [flat, sizes[axis]]), index]));
}

/** The call's indices and updates start at the input `first`. */
function scatterSums(call: Call, g: Emitter, shape: Dense, first = 0): Dense {
  const [given, updates] = call.tensors(first);
  const depth = given.shape?.at(-1);
  if (typeof depth !== "number") throw new Unsupported("has indices of unknown length");
  const indices = g.reshape(checkedIndices(call, g, given), [-1, depth]);
  const sizes = range(0, depth).map((axis) => g.pick(shape, axis));
  const rest = g.op("Shape", [updates], { start: rankOf(given) - 1 });
  const rows = g.reshape(updates, g.vector([g.size(indices, 0), rest]));
  const count = sizes.reduce((product, size) => g.op("Mul", [product, size]));
  const isInside = g.op("Less", [indices, g.vector(sizes)]);
  const ids = flatIndices(g, g.op("Where", [isInside, indices, count]), sizes);
  return g.reshape(segmentSums(g, rows, ids, count), shape);
}

/** Values from `size` up are not counted. A matrix is counted row by row. */
function countBins(call: Call, g: Emitter): Dense {
  const [given, size, weights] = call.tensors();
  const [values, bins] = [g.long(given), g.long(size)];
  const isByRow = call.node.op === "DenseBincount" && rankOf(values) === 2;
  const isBinary = call.attributes.flag("binary_output");
  const rowCount = isByRow ? g.size(values, 0) : g.scalar("int64", 1);
  const starts = g.reshape(g.op("Mul", [g.count(rowCount), bins]), [-1, 1]);
  const ids = g.reshape(isByRow ? g.op("Add", [values, starts]) : values, [-1]);
  const amounts =
    isBinary || weights.shape?.includes(0)
      ? g.fill(weights.element, 1, g.op("Shape", [ids]))
      : g.reshape(weights, [-1]);
  const flat = g.reshape(values, [-1]);
  const negatives = g.op("ReduceSum", [g.long(g.op("Less", [flat, 0]))], { keepdims: 0 });
  g.assert(g.op("Equal", [negatives, 0]));
  const sums = sumsWhere(
    g,
    g.op("Less", [flat, bins]),
    amounts,
    ids,
    g.op("Mul", [rowCount, bins]),
  );
  const counts = isByRow ? g.reshape(sums, g.vector([rowCount, bins])) : sums;
  return isBinary ? g.op("Min", [counts, 1]) : counts;
}
