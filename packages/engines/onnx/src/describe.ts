import { hasIndependentRows, METADATA } from "@pipeport/contract";
import type { ModelFile, NodeDescription, OwnDescription } from "@pipeport/engine-api";
import { columnName } from "@pipeport/onnx-scorer";
import {
  allGraphs,
  bodyOf,
  checkWeights,
  describeAttribute,
  describeValueType,
  type Graph,
  inferNodeTypes,
  keepsRowsApart,
  type Model,
  operatorOf,
  portOf,
  readModel,
  requiredInputs,
  sliceModel,
  sortGraph,
  stripZipMap,
  summarize,
} from "@pipeport/onnx-tools";
import type { CompileOptions } from "@pipeport/plan";

/** A model that can be looked at. Its weights are known to be there, and are not read. */
export function viewableModel(file: ModelFile, select: CompileOptions["select"] = []): Model {
  const model = readModel(file.bytes(), file.path);
  checkWeights(model, file.path);
  const isWhole = select === "all" || select.length === 0;
  return isWhole ? { ...model, graph: sortGraph(model.graph) } : sliceModel(model, select);
}

export function describeOnnx(model: Model, fileBytes: number): OwnDescription {
  const {
    graph,
    irVersion,
    opsets,
    producerName,
    producerVersion,
    metadata,
    functions = [],
  } = model;
  const { operators, ...sizes } = summarize(model);
  const earliest = metadata.get(METADATA.minRuntime);
  const isApart = hasIndependentRows(metadata) || keepsRowsApart(stripZipMap(model).model);
  const inputs = requiredInputs(graph);
  const taken = new Set(inputs.map(({ name }) => columnName(name)));
  const fetched = graph.outputs.map(({ name }) => [
    taken.has(columnName(name)) ? `${columnName(name)}_output` : columnName(name),
    name,
  ]);
  return {
    kind: "onnx",
    title: "ONNX",
    facts: {
      "IR version": String(irVersion),
      opsets: [...opsets]
        .map(([domain, version]) => `${domain || "ai.onnx"} ${version}`)
        .join(", "),
      ...(earliest && { "ONNX Runtime": `${earliest} and later` }),
      rows: isApart ? "independent" : "not shown to be independent",
      ...(producerName && { producer: `${producerName} ${producerVersion ?? ""}`.trim() }),
      ...(functions.length > 0 && { functions: functions.map(({ name }) => name).join(", ") }),
    },
    inputs: inputs.map(portOf),
    outputs: graph.outputs.map(portOf),
    counts: operators,
    rowsAreIndependent: isApart,
    sizes: { ...sizes, fileBytes },
    metadata: Object.fromEntries(metadata),
    mapping: {
      feed: Object.fromEntries(inputs.map(({ name }) => [name, columnName(name)])),
      fetch: Object.fromEntries(fetched),
    },
  };
}

export function describeNodes(model: Model): NodeDescription[] {
  const types = inferNodeTypes(model);
  const ofGraph = (graph: Graph): NodeDescription[] =>
    graph.nodes.map((node) => ({
      graph: graph === model.graph ? undefined : graph.name,
      name: node.name,
      operator: operatorOf(node),
      inputs: node.inputs,
      outputs: node.outputs.map((name, at) => ({
        name,
        type: describeValueType(types.get(node)?.[at]),
      })),
      attributes: Object.fromEntries(
        Object.entries(node.attributes).map(([name, each]) => [name, describeAttribute(each)]),
      ),
    }));
  return [model.graph, ...(model.functions ?? []).map(bodyOf)].flatMap(allGraphs).flatMap(ofGraph);
}
