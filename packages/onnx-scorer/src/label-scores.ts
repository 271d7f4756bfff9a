/** A graph picks a label even from scores that are NaN. Where a missing value made them so, it is no answer. */

import { isConverted } from "@pipeport/contract";
import { type Model, operatorOf, requiredInputs, sliceModel } from "@pipeport/onnx-tools";
import { unsupportedFault } from "@pipeport/plan";
import { type RowFault, scalarsOf, type Table } from "@pipeport/table";
import type { Tensor } from "onnxruntime-node";
import { unpack } from "./elements.js";

/** Follows "where". */
export const NO_LABEL = "a null or NaN makes the model's scores NaN";

const PICKERS = ["ArgMax", "ArgMin", "TopK"];
const FLOATS = ["float16", "float", "double"];

/** The values that labels among `fetched` are picked from, or stand beside. */
export function labelScores(model: Model, fetched: readonly string[]): string[] {
  const { graph } = sliceModel(model, fetched);
  const picked = graph.nodes.flatMap((node) => {
    if (PICKERS.includes(operatorOf(node))) return node.inputs[0];
    return /^ai\.onnx\.ml\.\w+Classifier$/.test(operatorOf(node)) ? node.outputs[1] : [];
  });
  const hasLabel = graph.outputs.some(
    ({ type }) => type?.kind === "tensor" && !FLOATS.includes(type.element),
  );
  const fed = new Set(requiredInputs(graph).map(({ name }) => name));
  const isAtHand = (name: string): boolean =>
    requiredInputs(sliceModel(model, [name]).graph).every((input) => fed.has(input.name));
  const beside = model.graph.outputs
    .filter(({ type }) => hasLabel && type?.kind === "tensor" && FLOATS.includes(type.element))
    .map(({ name }) => name)
    .filter((name) => fetched.includes(name) || isAtHand(name));
  return [...new Set([...picked, ...beside])];
}

/** Which of a batch's rows have a NaN among their scores. A tensor with no axis for them counts for all. */
export function rowsWithNaN(
  scores: readonly Tensor[],
  batchSize: number,
): (row: number) => boolean {
  const rows = new Set<number>();
  let isEverywhere = false;
  for (const tensor of scores.filter(({ type }) => type.startsWith("float"))) {
    const items = unpack(tensor);
    for (let at = 0; at < items.length; at++) {
      if (!Number.isNaN(items[at])) continue;
      if (tensor.dims[0] === batchSize) rows.add(Math.floor((at * batchSize) / items.length));
      else isEverywhere = true;
    }
  }
  return (row) => isEverywhere || rows.has(row);
}

/** The faults of a batch, by each row's place in it. `given` has the columns that were fed. */
export function unlabelledRows(
  hasNaN: (place: number) => boolean,
  given: Table,
  rows: readonly number[],
  { metadata }: Model,
): Map<number, RowFault> {
  // To the engine behind a network of ours, NaN is a number like any other.
  const isMissing = (item: unknown): boolean =>
    item === null || (!isConverted(metadata) && (Number.isNaN(item) || item === "NaN"));
  const lacksValue = (row: number): boolean =>
    given.schema.some(({ name }) => scalarsOf(given.cell(name, row)).some(isMissing));
  const places = [...rows.keys()].filter((place) => hasNaN(place) && lacksValue(rows[place]));
  return new Map(places.map((place) => [place, unsupportedFault(NO_LABEL)]));
}
