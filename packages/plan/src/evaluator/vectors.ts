import type { Column, SparseColumn } from "@pipeport/table";
import type { NodeOf } from "../nodes/node.js";
import { positionsOf } from "./look-up.js";
import { dense, numbers, SparseBuilder, WIDEST_DENSE } from "./values.js";

export function oneHot(width: number, input: Column, rows: number): Column {
  const indices = dense(input, rows);
  const [offsets, slots] = [new Int32Array(rows + 1), new Int32Array(rows)];
  let entries = 0;
  for (let row = 0; row < rows; row++) {
    if (indices[row] >= 0 && indices[row] < width) slots[entries++] = indices[row];
    offsets[row + 1] = entries;
  }
  const values = new Float64Array(entries).fill(1);
  return { kind: "sparse", size: width, offsets, indices: slots.subarray(0, entries), values };
}

export function pick(node: NodeOf<"pick">, input: Column, rows: number): Column {
  const { slots } = node;
  if (input.kind === "sparse" && positionsOf(slots).size === slots.length) {
    const picked = pickSparse(input, slots, rows);
    return slots.length > WIDEST_DENSE ? picked : numbers(dense(picked, rows), node.width);
  }
  const width = node.inputs[0].width ?? 1;
  const values = dense(input, rows, width);
  const out = new Float64Array(rows * slots.length);
  for (let row = 0, to = 0; row < rows; row++) {
    for (const slot of slots) out[to++] = values[row * width + slot];
  }
  return numbers(out, node.width);
}

function pickSparse(input: SparseColumn, slots: readonly number[], rows: number): SparseColumn {
  const positions = positionsOf(slots);
  const builder = new SparseBuilder(rows, Math.min(input.values.length, rows * slots.length));
  const entries = new Map<number, number>();
  for (let row = 0; row < rows; row++) {
    entries.clear();
    for (let entry = input.offsets[row]; entry < input.offsets[row + 1]; entry++) {
      const position = positions.get(input.indices[entry]);
      if (position !== undefined) entries.set(position, input.values[entry]);
    }
    builder.addRow(entries);
  }
  return builder.build(slots.length);
}

export function scatter(node: NodeOf<"scatter">, inputs: readonly Column[], rows: number): Column {
  const count = node.inputs[0].width ?? 1;
  const [slots, values] = inputs.map((input) => dense(input, rows, count));
  const builder = new SparseBuilder(rows, rows * count);
  const entries = new Map<number, number>();
  for (let row = 0; row < rows; row++) {
    entries.clear();
    for (let at = row * count; at < (row + 1) * count; at++) {
      if (slots[at] >= 0) entries.set(slots[at], (entries.get(slots[at]) ?? 0) + values[at]);
    }
    builder.addRow(entries);
  }
  return builder.build(node.width ?? 0);
}

export function least(node: NodeOf<"least">, input: Column, rows: number): Column {
  const [width, count] = [node.inputs[0].width ?? 1, node.width ?? 1];
  const values = dense(input, rows, width);
  const out = new Float64Array(rows * count);
  for (let row = 0; row < rows; row++) {
    const own = values.subarray(row * width, (row + 1) * width);
    const best = out.subarray(row * count, (row + 1) * count);
    for (let slot = 0; slot < width; slot++) {
      let place = Math.min(slot, count);
      for (; place > 0 && own[best[place - 1]] > own[slot]; place--)
        if (place < count) best[place] = best[place - 1];
      if (place < count) best[place] = slot;
    }
  }
  return numbers(out, node.width);
}

export function gather(node: NodeOf<"gather">, inputs: readonly Column[], rows: number): Column {
  const [width, count] = [node.inputs[0].width ?? 1, node.width ?? 1];
  const isTable = node.inputs[0].kind === "constant";
  const values = dense(inputs[0], isTable ? 1 : rows, width);
  const out = dense(inputs[1], rows, count).map(
    (slot, at) => values[(isTable ? 0 : Math.floor(at / count) * width) + slot],
  );
  return numbers(out, node.width);
}
