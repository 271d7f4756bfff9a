import type { Call, Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import {
  axisOf,
  type Dense,
  fixedSize,
  numbersOf,
  range,
  rankOf,
  Unsupported,
} from "../convert/values.js";
import { formula } from "./arithmetic.js";
import { BEFORE_START, PAST_END } from "./layout.js";

export const INDEXING: Operations = {
  Gather: (call, g) => gather(call, g, 0),
  GatherV2: (call, g) => gather(call, g, call.integer(2)),
  ResourceGather: (call, g) =>
    gather(call, g, axisOf(call.tensor(1), call.attributes.integer("batch_dims"))),
  GatherNd: gatherItems,
  ResourceGatherNd: gatherItems,
  TensorScatterUpdate(call, g) {
    const [x, indices, updates] = call.tensors();
    return g.op("ScatterND", [x, checkedIndices(call, g, indices), updates]);
  },
  Where: formula((g, x) => g.op("Transpose", [g.op("NonZero", [g.cast(x, "bool")])])),

  Slice: formula((g, x, begin, size) => {
    const [starts, sizes] = [g.long(begin), g.long(size)];
    const isOpen = g.op("Less", [sizes, 0]);
    return g.op("Slice", [
      x,
      starts,
      g.op("Where", [isOpen, PAST_END, g.op("Add", [starts, sizes])]),
    ]);
  }),
  StridedSlice: stridedSlice,

  // ONNX's OneHot counts a negative index from the end. TensorFlow gives it no slot.
  OneHot(call, g) {
    const [indices, depth, on, off] = call.tensors();
    const axis = call.attributes.integer("axis", -1);
    const after = axis < 0 ? [] : range(1, rankOf(indices) - axis + 1);
    const slots = g.reshape(g.count(depth), g.vector([depth, ...after.map(() => 1)]));
    return g.where(g.op("Equal", [g.op("Unsqueeze", [g.long(indices), [axis]]), slots]), on, off);
  },
};

/** ONNX counts a negative index from the end. TensorFlow fails, so it is moved out of range. */
export function checkedIndices(call: Call, g: Emitter, indices: Dense): Dense {
  call.choice("bad_indices_policy", ["", "DEFAULT", "ERROR"]);
  const long = g.long(indices);
  if (numbersOf(long)?.every((index) => index >= 0)) return long;
  return g.op("Where", [g.op("Less", [long, 0]), 2 ** 31 - 1, long]);
}

function gatherItems(call: Call, g: Emitter): Dense {
  return g.op("GatherND", [call.tensor(0), checkedIndices(call, g, call.tensor(1))]);
}

function gather(call: Call, g: Emitter, givenAxis: number): Dense {
  const [x, indices] = [call.tensor(0), checkedIndices(call, g, call.tensor(1))];
  const batch = axisOf(indices, call.attributes.integer("batch_dims"));
  if (batch === 0) return g.op("Gather", [x, indices], { axis: givenAxis });
  // GatherND picks along the axis that follows the batch's, so the axis is moved there and back.
  const axis = axisOf(x, givenAxis);
  const perm = range(0, rankOf(x)).toSpliced(axis, 1).toSpliced(batch, 0, axis);
  const moved = g.op("Transpose", [x], { perm });
  const picked = g.op("GatherND", [moved, g.op("Unsqueeze", [indices, [-1]])], {
    batch_dims: batch,
  });
  const added = range(batch, rankOf(indices));
  const others = range(0, rankOf(picked)).toSpliced(batch, added.length);
  return g.op("Transpose", [picked], { perm: others.toSpliced(axis, 0, ...added) });
}

/** Python's `x[a:b:c, ..., None, d]`, with a bit in each mask for each term. */
function stridedSlice(call: Call, g: Emitter): Dense {
  const [given, begin, end] = call.tensors();
  const steps = call.integers(3);
  const has = (mask: string, term: number): boolean =>
    ((call.attributes.integer(`${mask}_mask`) >> term) & 1) === 1;
  const terms = range(0, fixedSize(begin, 0));
  const consuming = terms.filter((term) => !has("ellipsis", term) && !has("new_axis", term));
  let [x, axis] = [given, 0];
  for (const term of terms) {
    const [start, stop] = [begin, end].map((bounds) => g.long(g.pick(bounds, term)));
    if (has("ellipsis", term)) axis += rankOf(given) - consuming.length;
    else if (has("new_axis", term)) x = g.op("Unsqueeze", [x, [axis++]]);
    else if (has("shrink_axis", term)) {
      if (has("begin", term)) throw new Unsupported("picks one item and masks its index");
      x = g.op("Gather", [x, start], { axis });
    } else {
      const from = has("begin", term) ? undefined : start;
      x = cut(g, x, axis++, from, has("end", term) ? undefined : stop, steps[term]);
    }
  }
  return x;
}

function cut(
  g: Emitter,
  x: Dense,
  axis: number,
  start: Dense | undefined,
  stop: Dense | undefined,
  step: number,
): Dense {
  if (!start && !stop && step === 1) return x;
  let end = g.vector([stop ?? (step > 0 ? PAST_END : BEFORE_START)]);
  if (start && step < 0) {
    // Going backwards from before the first item, ONNX takes that item, and TensorFlow none.
    end = g.op("Where", [g.op("Less", [g.op("Add", [start, g.size(x, axis)]), 0]), 0, end]);
  }
  return g.op("Slice", [x, g.vector([start ?? (step > 0 ? 0 : -1)]), end, [axis], [step]]);
}
