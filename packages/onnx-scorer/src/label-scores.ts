/** A graph picks a label even from scores that are NaN. Where a missing value made them so, it is no answer. */
import { type Model, operatorOf, requiredInputs, sliceModel } from "@pipeport/onnx-tools";
import { scalarsOf, type Table } from "@pipeport/table";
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

/** `nanIsValue` is for a graph whose engine takes NaN as it takes any other number. */
export function lacksValue(
  table: Table,
  columns: readonly string[],
  row: number,
  nanIsValue: boolean,
): boolean {
  return columns
    .flatMap((name) => scalarsOf(table.cell(name, row)))
    .some((item) => item === null || (!nanIsValue && (Number.isNaN(item) || item === "NaN")));
}
