import type { Call, Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import { asDense, type Dense, numbersOf, range, rankOf, Unsupported } from "../convert/values.js";
import { segmentSums } from "./segments.js";

/* A ragged tensor is its values end to end, and something that says where each row starts. */

export interface RaggedRows {
  readonly starts: Dense;
  readonly lengths: Dense;
}

const TO_THE_END = 2n ** 62n;

export const RAGGED: Operations = {
  RaggedTensorToTensor(call, g) {
    const [values, filler] = [call.tensor(1), call.tensor(2)];
    const sizes = call.tensor(0).shape?.length === 0 ? [] : call.integers(0);
    const levels = levelsOf(call, g);
    const isCut = (size: number, axis: number): boolean =>
      size >= 0 &&
      (axis === 0 || (axis > levels.length && size !== values.shape?.[axis - levels.length]));
    if (sizes.some(isCut)) throw new Unsupported("sets the size of an axis that is not ragged");
    return levels.reduceRight((inner, rows, at) => {
      const width = sizes[at + 1] >= 0 ? g.scalar("int64", sizes[at + 1]) : undefined;
      return padded(g, inner, rows, filler, width);
    }, values);
  },
  RaggedBincount(call, g) {
    const [, values, size, weights] = call.tensors();
    const [rows, bins, width] = [rowsOfSplits(call, g, 0), g.long(values), g.long(size)];
    const isBinary = call.attributes.flag("binary_output");
    const ones = g.fill(weights.element, 1, g.op("Shape", [bins]));
    const amounts = isBinary || weights.shape?.[0] === 0 ? ones : weights;
    const cells = g.op("Add", [g.op("Mul", [rowIdsOf(g, rows, g.size(bins, 0)), width]), bins]);
    const isInside = g.op("Less", [bins, width]);
    const [kept, places] = [amounts, cells].map((x) => g.op("Compress", [x, isInside]));
    const height = g.size(rows.starts, 0);
    const sums = segmentSums(g, kept, places, g.op("Mul", [height, width]));
    const counts = isBinary ? g.cast(g.op("Greater", [sums, 0]), weights.element) : sums;
    return g.reshape(counts, g.vector([height, width]));
  },
};

/** The rows of each ragged axis, from the outermost in. */
function levelsOf(call: Call, g: Emitter): RaggedRows[] {
  const levels: RaggedRows[] = [];
  let count: Dense | undefined;
  for (const [at, kind] of call.attributes.texts("row_partition_types").entries()) {
    const given = g.long(call.tensor(3 + at));
    if (kind === "FIRST_DIM_SIZE") count = given;
    else if (kind === "ROW_SPLITS") {
      levels.push(rowsOfSplits(call, g, 3 + at));
      count = g.pick(given, -1);
    } else if (kind === "VALUE_ROWIDS" && count) {
      const lengths = segmentSums(g, g.fill("int64", 1, g.op("Shape", [given])), given, count);
      levels.push(rowsOfLengths(g, lengths));
      count = g.size(given, 0);
    } else throw new Unsupported(`has rows that are given by ${kind}`);
  }
  return levels;
}

/** By a graph and the name of some splits: their rows, whose number the splits' shape hides. */
const KNOWN_ROWS = new WeakMap<Emitter, Map<string, RaggedRows>>();

/** The rows of the splits that are a call's input. */
export function rowsOfSplits(call: Call, g: Emitter, at: number): RaggedRows {
  const splits = call.tensor(at);
  const lengths = summedLengths(call, at);
  const known = lengths ? rowsOfLengths(g, g.long(lengths)) : KNOWN_ROWS.get(g)?.get(splits.name);
  if (known) return known;
  const starts = g.op("Slice", [g.long(splits), [0], [-1]]);
  const ends = g.op("Slice", [g.long(splits), [1], [TO_THE_END]]);
  return { starts, lengths: g.op("Sub", [ends, starts]) };
}

/** TensorFlow spells splits as `concat([0], cumsum(lengths))`. */
function summedLengths({ frame, node }: Call, at: number): Dense | undefined {
  const concat = frame.nodes.get(node.inputs[at].node);
  if (concat?.op !== "ConcatV2" || concat.inputs.length !== 3) return undefined;
  const sums = frame.nodes.get(concat.inputs[1].node);
  const isPlain =
    sums?.op === "Cumsum" && !["exclusive", "reverse"].some((name) => sums.attributes.flag(name));
  const startsAtZero = numbersOf(asDense(frame.value(concat.inputs[0])))?.join() === "0";
  return isPlain && startsAtZero ? asDense(frame.value(sums.inputs[0])) : undefined;
}

export function rowsOfLengths(g: Emitter, lengths: Dense): RaggedRows {
  return { starts: g.op("CumSum", [lengths, 0n], { exclusive: 1 }), lengths };
}

export function splitsOf(g: Emitter, lengths: Dense): Dense {
  const splits = g.op("CumSum", [g.vector([0, lengths]), 0n]);
  KNOWN_ROWS.set(g, (KNOWN_ROWS.get(g) ?? new Map()).set(splits.name, rowsOfLengths(g, lengths)));
  return splits;
}

/** The row of each of `count` values: one less than how many rows have started by then. */
export function rowIdsOf(g: Emitter, { starts }: RaggedRows, count: Dense): Dense {
  const ones = g.fill("int64", 1, g.op("Shape", [starts]));
  const marks = segmentSums(g, ones, starts, g.op("Add", [count, 1]));
  return g.op("Sub", [g.op("Slice", [g.op("CumSum", [marks, 0n]), [0], [-1]]), 1]);
}

/** The rows, cut or filled up to one width. The default is that of the longest. */
export function padded(
  g: Emitter,
  values: Dense,
  { starts, lengths }: RaggedRows,
  filler: Dense,
  width?: Dense,
): Dense {
  const longest = (): Dense => g.op("ReduceMax", [g.vector([0, lengths])], { keepdims: 0 });
  const offsets = g.count(width ?? longest());
  const [first, length] = [starts, lengths].map((column) => g.op("Unsqueeze", [column, [1]]));
  const places = g.op("Where", [
    g.op("Less", [offsets, length]),
    g.op("Add", [first, offsets]),
    -1,
  ]);
  const inner = range(1, rankOf(values)).map((axis) => g.size(values, axis));
  const last = g.op("Expand", [filler, g.vector([1, ...inner])]);
  return g.op("Gather", [g.op("Concat", [values, last], { axis: 0 }), places]);
}
