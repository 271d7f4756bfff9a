import { METADATA } from "@pipeport/onnx-builder";
import {
  allGraphs,
  bodyOf,
  checkWeights,
  describeAttribute,
  describeValueType,
  type Graph,
  inferNodeTypes,
  type Model,
  operatorOf,
  readModel,
  requiredInputs,
  sliceModel,
  sortGraph,
  summarize,
  type ValueInfo,
} from "@pipeport/onnx-tools";
import type { CompileOptions } from "@pipeport/pipeline-model";
import { readFeeds } from "./compose/slot-sources.js";
import type { Description, Port } from "./describe.js";

export interface NodeDescription {
  /** The graph or function that the node is in, unless that is the main graph. */
  readonly graph?: string;
  readonly name?: string;
  readonly operator: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly Port[];
  readonly attributes: Readonly<Record<string, string>>;
}

/** A model that can be looked at. Its weights are known to be there, and are not read. */
export function viewableModel(
  { file, path }: { file: Uint8Array; path: string },
  select: CompileOptions["select"] = [],
): Model {
  const model = readModel(file, path);
  checkWeights(model, path);
  const isWhole = select === "all" || select.length === 0;
  return isWhole ? { ...model, graph: sortGraph(model.graph) } : sliceModel(model, select);
}

export function describeOnnx(model: Model, fileBytes: number): Description {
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
  const port = ({ name, type }: ValueInfo): Port => ({ name, type: describeValueType(type) });
  const inputs = requiredInputs(graph);
  const taken = new Set(inputs.map(({ name }) => columnName(name)));
  const fetched = graph.outputs.map(({ name }) => [
    taken.has(columnName(name)) ? `${columnName(name)}_output` : columnName(name),
    name,
  ]);
  return {
    kind: "onnx",
    facts: {
      "IR version": String(irVersion),
      opsets: [...opsets]
        .map(([domain, version]) => `${domain || "ai.onnx"} ${version}`)
        .join(", "),
      ...(producerName && { producer: `${producerName} ${producerVersion ?? ""}`.trim() }),
      ...(functions.length > 0 && { functions: functions.map(({ name }) => name).join(", ") }),
    },
    inputs: inputs.map(port),
    outputs: graph.outputs.map(port),
    counts: operators,
    sizes: { ...sizes, fileBytes },
    metadata: Object.fromEntries(metadata),
    feeds: readFeeds(metadata.get(METADATA.feeds)),
    mapping: {
      feed: Object.fromEntries(inputs.map(({ name }) => [name, columnName(name)])),
      fetch: Object.fromEntries(fetched),
    },
    warnings: [],
  };
}

/** TensorFlow ends a tensor's name with the number of its slot, which no column would have. */
export function columnName(value: string): string {
  return value.replace(/:0$/, "");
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
