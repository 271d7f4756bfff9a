import {
  isAlwaysFinite,
  isConstant,
  mayBeNaN,
  type Node,
  type NodeOf,
  ops,
  upTo,
  withoutNaN,
} from "@pipeport/plan";
import type { Emitter } from "./emitter.js";
import { keepingNaN, rowIndex } from "./look-up.js";
import { entriesOf, isSparse } from "./sparse.js";
import { withoutLastRow } from "./text/strings.js";

/** With more centres than this, a tensor of every gap would take too much memory for a batch. */
const MOST_CENTRES_AT_ONCE = 256;

/** One-hot and sparse parts of the input become look-ups of their weights, and the rest a MatMul. */
export function linear(node: NodeOf<"linear">, emitter: Emitter): string {
  const {
    weights,
    bias,
    inputs: [x],
  } = node;
  const outputs = weights.length;
  /** The weights of some slots, slot by slot. A slot of -1 has weights of 0. */
  const table = (slots: readonly number[], dims = [slots.length, outputs]): string => {
    const values = new Float64Array(slots.length * outputs);
    slots.forEach((slot, at) => {
      for (let output = 0; output < outputs; output++)
        values[at * outputs + output] = weights[output][slot] ?? 0;
    });
    return emitter.doubles(values, dims);
  };

  if (emitter.meetsThreshold(node) && !isSparse(x)) {
    // MatMul fuses its multiplications with its additions, and so rounds less often than the engine.
    const column = emitter.op("Unsqueeze", [emitter.batched(x), emitter.ints([2])]);
    const products = emitter.op("Mul", [column, table(upTo(ops.widthOf(x)))]);
    return emitter.op("Add", [emitter.sumInOrder(products, 1), emitter.doubles(bias)]);
  }

  const terms: string[] = [];
  const denseParts: Node[] = [];
  const denseSlots: number[][] = [];
  let start = 0;
  for (const part of ops.partsOf(x)) {
    const width = ops.widthOf(part);
    const slots = upTo(width).map((at) => start + at);
    start += width;
    if (part.kind === "oneHot") {
      const rows = rowIndex(part.inputs[0], width, emitter);
      const padded = table([...slots, -1], outputs === 1 ? [width + 1] : undefined);
      terms.push(emitter.op(outputs === 1 ? "Gather" : "GatherND", [padded, rows]));
    } else if (isSparse(part)) {
      const { indices, values } = entriesOf(part, emitter);
      const found = emitter.op("Gather", [table(slots), indices]);
      const scales = emitter.op("Unsqueeze", [values, emitter.ints([2])]);
      terms.push(emitter.sum(emitter.op("Mul", [found, scales]), 1, false));
    } else {
      denseParts.push(part);
      denseSlots.push(slots);
    }
  }
  if (denseParts.length > 0) {
    const joined = denseParts.length === ops.partsOf(x).length ? x : ops.concat(denseParts);
    terms.push(emitter.op("MatMul", [emitter.batched(joined), table(denseSlots.flat())]));
  }
  if (bias.some((value) => value !== 0)) terms.push(emitter.doubles(bias));
  return terms.reduce((sum, term) => emitter.op("Add", [sum, term]));
}

export function distances(
  { centres, metric, inputs: [x] }: NodeOf<"distances">,
  emitter: Emitter,
): string | Node {
  if (isSparse(x) && metric === "squaredEuclidean") {
    // |x|² - 2 x·c + |c|², so that the vector stays sparse. Spark does the same.
    const squares = centres.map((centre) => centre.reduce((sum, value) => sum + value * value, 0));
    const products = ops.linear(
      x,
      centres.map((centre) => centre.map((value) => -2 * value)),
      squares,
    );
    return ops.add(products, ops.sum(ops.multiply(x, x)));
  }
  if (centres.length > Math.max(MOST_CENTRES_AT_ONCE, ops.widthOf(x))) {
    const terms = ops.transposed(centres).map((coordinates, slot) => {
      const gaps = ops.subtract(ops.slot(x, slot), coordinates);
      return metric === "cityBlock" ? ops.math("abs", gaps) : ops.multiply(gaps, gaps);
    });
    const values = terms.map((term) => emitter.value(term));
    return values.reduce((sum, term) => emitter.op("Add", [sum, term]));
  }
  const table = emitter.doubles(
    centres.flatMap((centre) => [...centre]),
    [centres.length, ops.widthOf(x)],
  );
  const gaps = emitter.op("Sub", [
    emitter.op("Unsqueeze", [emitter.value(x), emitter.ints([1])]),
    table,
  ]);
  const terms =
    metric === "cityBlock" ? emitter.op("Abs", [gaps]) : emitter.op("Mul", [gaps, gaps]);
  // Centres can be equally near but for the last bit, as those of length 1 are to a point near 0.
  return emitter.sumInOrder(terms, 2);
}

export function reduce(node: NodeOf<"reduce">, emitter: Emitter): string {
  const {
    reducer,
    inputs: [x],
  } = node;
  if (reducer === "any") {
    const count = emitter.value(ops.sum(ops.indicator(x)));
    return emitter.op("Greater", [count, emitter.doubles(0)]);
  }
  const stored = isSparse(x) ? entriesOf(x, emitter, reducer !== "sum").values : undefined;
  // A softmax takes one score from another, and of two huge ones that leaves the last bits.
  if (
    reducer === "sum" &&
    !stored &&
    (emitter.meetsThreshold(node) || emitter.feeds(node, "softmax"))
  ) {
    return emitter.op("Unsqueeze", [emitter.sumInOrder(emitter.value(x), 1), emitter.ints([1])]);
  }
  if (reducer === "sum") return emitter.sum(stored ?? emitter.value(x));
  // A sparse vector is taken to have a zero somewhere: it is far wider than its entries.
  const values = stored
    ? emitter.op("Pad", [stored, emitter.ints([0, 0, 0, 1])])
    : emitter.value(x);
  const extreme = emitter.op(reducer === "max" ? "ReduceMax" : "ReduceMin", [values], {
    axes: [1],
  });
  return keepingNaN(x, extreme, emitter);
}

/** What ArgMax does with NaN is not specified, so it never gets one. */
export function argmax(x: Node, emitter: Emitter): string {
  const ranks = new Float64Array(ops.widthOf(x)).fill(-Infinity).fill(Infinity, 0, 1);
  const ranked = mayBeNaN(x) ? ops.choose(ops.isNotANumber(x), ranks, x) : x;
  return emitter.cast(emitter.op("ArgMax", [emitter.value(ranked)], { axis: 1 }), "double");
}

export function least(node: NodeOf<"least">, emitter: Emitter): string {
  // Up to ONNX Runtime 1.23, TopK on no rows ends the process. So it is given one more.
  const more = emitter.op("Pad", [emitter.batched(node.inputs[0]), emitter.ints([0, 0, 1, 0])]);
  const inputs = [more, emitter.ints([ops.widthOf(node)])];
  const [, slots] = emitter.graph.opWithOutputs(2, "TopK", inputs, { axis: 1, largest: 0 });
  return emitter.cast(withoutLastRow(slots, emitter), "double");
}

export function gather({ inputs: [vector, slots] }: NodeOf<"gather">, emitter: Emitter): string {
  const inputs = [emitter.value(vector), emitter.cast(emitter.batched(slots), "int64")];
  return isConstant(vector)
    ? emitter.op("Gather", inputs)
    : emitter.op("GatherElements", inputs, { axis: 1 });
}

export function softmax(
  { inputs: [x], multipliesRest }: NodeOf<"softmax">,
  emitter: Emitter,
): string {
  const plain = emitter.op("Softmax", [emitter.value(x)], { axis: 1 });
  if (isAlwaysFinite(x)) return plain;
  const isInfinite = ops.equal(ops.reduce("max", withoutNaN(x)), Infinity);
  const first = ops.oneHot(ops.argmax(withoutNaN(x)), ops.widthOf(x));
  const winner = multipliesRest
    ? ops.choose(ops.equal(first, 1), 1, ops.math("abs", ops.multiply(x, 0)))
    : first;
  return emitter.op("Where", [
    emitter.value(isInfinite),
    emitter.value(winner),
    keepingNaN(x, plain, emitter),
  ]);
}
