import type { GraphNode, Model, ValueInfo } from "./model.js";
import { numbersAttribute, operatorOf, textsAttribute } from "./node.js";
import { sortGraph } from "./order.js";
import { pruneGraph } from "./prune.js";

export type ClassLabels = readonly string[] | readonly number[];

/**
 * Makes each output that a ZipMap fills the `[N, classes]` tensor that went into it, under the same
 * name. `labels` has the keys that the columns of each such output had.
 */
export function stripZipMap(model: Model): { model: Model; labels: Map<string, ClassLabels> } {
  const labels = new Map<string, ClassLabels>();
  const writers = new Map(model.graph.nodes.map((node) => [node.outputs[0], node]));
  const replaced = new Map<GraphNode, GraphNode>();
  const outputs = model.graph.outputs.map((output): ValueInfo => {
    const writer = writers.get(output.name);
    const zipMap = zipMapBehind(writer, writers);
    if (!writer || !zipMap) return output;
    const keys =
      textsAttribute(zipMap, "classlabels_strings") ??
      numbersAttribute(zipMap, "classlabels_int64s") ??
      [];
    labels.set(output.name, keys);
    replaced.set(writer, {
      domain: "",
      opType: "Identity",
      inputs: zipMap.inputs,
      outputs: writer.outputs,
      attributes: {},
    });
    return {
      ...output,
      type: { kind: "tensor", element: "float", shape: [undefined, keys.length] },
    };
  });
  if (labels.size === 0) return { model, labels };
  const nodes = model.graph.nodes.map((node) => replaced.get(node) ?? node);
  const valueInfo = model.graph.valueInfo?.filter(({ name }) => !labels.has(name));
  const graph = pruneGraph(sortGraph({ ...model.graph, nodes, outputs, valueInfo }));
  // A file of nothing but ai.onnx.ml may not import the set that Identity is in.
  const opsets =
    model.opsets.has("") || model.opsets.has("ai.onnx")
      ? model.opsets
      : new Map([...model.opsets, ["", 9]]);
  return { model: { ...model, opsets, graph }, labels };
}

function zipMapBehind(
  writer: GraphNode | undefined,
  writers: ReadonlyMap<string, GraphNode>,
): GraphNode | undefined {
  const passed = new Set<GraphNode>();
  let node = writer;
  while (node && operatorOf(node) === "Identity" && !passed.has(node)) {
    passed.add(node);
    node = writers.get(node.inputs[0]);
  }
  return node && operatorOf(node) === "ai.onnx.ml.ZipMap" ? node : undefined;
}
