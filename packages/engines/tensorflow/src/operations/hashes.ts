import { type Call, groups, type Operations, type Outputs } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import { type Dense, range, Unsupported } from "../convert/values.js";
import { fingerprint, joinFingerprints } from "../hashing/fingerprint.js";
import { word64 } from "../hashing/word.js";
import { PAST_END } from "./layout.js";
import { segmentSums } from "./segments.js";

export const HASHES: Operations = {
  StringToHashBucketFast(call, g) {
    const [x, buckets] = [call.tensor(0), call.attributes.long("num_buckets")];
    const shape = g.op("Shape", [x]);
    if (buckets === 1n) return g.fill("int64", 0, shape);
    return g.reshape(fingerprint(g, g.reshape(x, [-1])).modulo(buckets).long, shape);
  },
  SparseCross: cross,
};

/** The values of all rows end to end, and how many each row has. */
interface Column {
  readonly values: Dense;
  readonly counts: Dense;
}

/** The inputs are the sparse columns' indices, their values, their shapes, and the dense columns. */
function columnsOf(call: Call, g: Emitter): Column[] {
  const count = call.attributes.integer("N");
  const sparse = range(0, count).map((at) => {
    const [indices, values, shape] = [0, 1, 2].map((part) => call.tensor(part * count + at));
    const rows = g.pick(indices, 0, 1);
    const ones = g.fill("int64", 1, g.op("Shape", [rows]));
    return { values, counts: segmentSums(g, ones, rows, g.pick(shape, 0)) };
  });
  const dense = call.tensors(3 * count).map((x) => ({
    values: g.reshape(x, [-1]),
    counts: g.op("Expand", [g.size(x, 1), g.vector([g.size(x, 0)])]),
  }));
  return [...sparse, ...dense];
}

/** Each row gets a hash for every way to take one value from each column. The last varies fastest. */
function cross(call: Call, g: Emitter): Outputs {
  const { attributes } = call;
  if (!attributes.flag("hashed_output")) throw new Unsupported("joins its values as text");
  const columns = columnsOf(call, g);
  const totals = columns.map(({ counts }) => counts).reduce((a, b) => g.op("Mul", [a, b]));
  const width = g.room(totals);
  const isFilled = g.op("Less", [g.count(width), g.op("Unsqueeze", [totals, [1]])]);
  const indices = g.op("Transpose", [g.op("NonZero", [isFilled])]);
  const [rows, turns] = [0, 1].map((axis) => g.pick(indices, axis, 1));
  const ofRow = (x: Dense): Dense => g.op("Gather", [x, rows]);

  let period = ofRow(totals);
  let hash = word64(g, g.scalar("int64", attributes.long("hash_key")));
  for (const { values, counts } of columns) {
    period = g.op("Div", [period, ofRow(counts)]);
    const choices = g.op("Mod", [g.op("Div", [turns, period]), ofRow(counts)]);
    const starts = ofRow(g.op("CumSum", [counts, 0n], { exclusive: 1 }));
    const numbers = values.element === "string" ? fingerprint(g, values).value : values;
    const chosen = g.op("Gather", [numbers, g.op("Add", [starts, choices])]);
    hash = joinFingerprints(hash, word64(g, chosen));
  }
  return groups({
    output_indices: indices,
    output_values: hash.modulo(attributes.long("num_buckets") || PAST_END).long,
    output_shape: g.vector([g.size(totals, 0), width]),
  });
}
