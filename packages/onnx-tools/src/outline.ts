import { readModel } from "./format/read.js";
import type { Graph, Model } from "./model.js";
import { requiredInputs } from "./walk.js";

/** What a file says of itself, without its weights. */
export type Outline = Omit<Model, "graph"> & Pick<Graph, "inputs" | "outputs" | "nodes">;

export function readOutline(file: Uint8Array, source: string): Outline {
  const { graph, ...model } = readModel(file, source);
  return { ...model, inputs: requiredInputs(graph), outputs: graph.outputs, nodes: graph.nodes };
}
