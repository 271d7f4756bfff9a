import { METADATA, metadataOf, NULL_STRING, readContract } from "@pipeport/contract";
import { type OnnxOptions, optimizedModel } from "@pipeport/onnx-builder";
import { labelScores, NO_LABEL } from "@pipeport/onnx-scorer";
import {
  chainModels,
  type Graph,
  keepsRowsApart,
  type Model,
  traceRows,
} from "@pipeport/onnx-tools";
import { mayBeNaN, outputSchema, type Plan, unsupportedFault } from "@pipeport/plan";
import type { Field } from "@pipeport/table";
import { type Feed, jointGraph, networkValue } from "./feeds.js";
import { endGraph } from "./fetches.js";
import { checkFree, type NetworkColumns } from "./mapping.js";
import { asPart, cutTo, type Network, shapedFor } from "./network.js";
import type { FeedSlots } from "./slot-sources.js";
import { withLabelsChecked } from "./unlabelled.js";

/** The two parts of a composed file, and how they meet. */
export interface Parts {
  /** Its outputs are the selected columns, and a column for each feed. */
  readonly plan: Plan;
  readonly feeds: readonly Feed[];
  readonly network: Network;
  readonly columns: NetworkColumns;
  readonly select: readonly string[];
}

export function slotsByInput(feeds: readonly Feed[]): FeedSlots {
  return Object.fromEntries(feeds.map(({ input, slots }) => [input, slots]));
}

export function fuse(parts: Parts, options: OnnxOptions): { model: Model; fields: Field[] } {
  const { plan, feeds, network, columns, select } = parts;
  const pipeline = optimizedModel(plan, options);
  const contract = readContract(pipeline.metadata, "the pipeline");
  if (!contract) throw new Error("a plan's graph has no contract");
  checkFree(
    columns.shown.filter((name) => select.includes(name)),
    pipeline,
  );
  const features = feeds.flatMap(({ column: { name, value } }) =>
    value.type === "number" && mayBeNaN(value) ? name : [],
  );
  const values = Object.values(columns.fetchDict);
  const scores = features.length > 0 ? scoresByRow(parts, values) : [];
  const second = asPart(shapedFor(cutTo(network, [...values, ...scores]), feeds), pipeline);
  const causes = [...contract.causes, ...(scores.length > 0 ? [unsupportedFault(NO_LABEL)] : [])];
  const [first, ...verdict] =
    scores.length > 0
      ? withLabelsChecked(pipeline, {
          features,
          scores: scores.map(networkValue),
          cause: causes.length,
        })
      : [pipeline];

  const fetches = Object.entries(columns.fetchDict).map(([name, value]) => {
    const type = second.graph.outputs.find((port) => port.name === networkValue(value))?.type;
    return { name, value: { name: value, type }, labels: network.labels.get(value) };
  });
  const ending = endGraph({
    fetches,
    derivations: columns.derivations,
    select,
    kept: [first, ...verdict]
      .flatMap(({ graph }) => graph.outputs)
      .filter((port) => !feeds.some(({ column }) => column.name === port.name)),
    nullString: NULL_STRING,
  });
  const known = [...ending.fields, ...outputSchema(plan)];
  const fields = select.flatMap((name) => known.find((field) => field.name === name) ?? []);
  const glue = (graph: Graph): Model => ({ ...first, graph });
  const model = chainModels([
    first,
    glue(jointGraph(feeds)),
    second,
    ...verdict,
    glue(ending.graph),
  ]);
  const metadata = metadataOf({ ...contract, outputs: fields, causes });
  metadata.set(METADATA.feeds, JSON.stringify(slotsByInput(feeds)));
  if (keepsRowsApart(second)) metadata.set(METADATA.independentRows, "true");
  return { model: { ...model, metadata }, fields };
}

/** The scores that labels are picked from, and that have a row for each row. */
function scoresByRow({ network, feeds }: Parts, values: readonly string[]): string[] {
  const scores = labelScores(network.plain, values);
  if (scores.length === 0) return [];
  const part = shapedFor(cutTo(network, [...values, ...scores]), feeds);
  const { firstAxes } = traceRows(
    part,
    feeds.map(({ input }) => input),
  );
  return scores.filter((name) => firstAxes.get(name) === "batch");
}
