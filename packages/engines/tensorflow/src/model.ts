import {
  type Contract,
  METADATA,
  metadataOf,
  NULL_STRING,
  originMetadata,
  ROW_STATUS,
  SENTINELS,
} from "@pipeport/contract";
import type {
  GraphRequest,
  GraphWithNotes,
  ModelFile,
  NodeDescription,
  Model as OpenModel,
  OwnDescription,
  SavedModelOptions,
  SignatureDescription,
  SignedPort,
} from "@pipeport/engine-api";
import { RefusalError } from "@pipeport/errors";
import { vendorNotes } from "@pipeport/onnx-builder";
import type { OnnxParams } from "@pipeport/onnx-scorer";
import {
  columnType,
  depthOf,
  ELEMENTS,
  fetchDictFor,
  nested,
  onnxScorer,
  readOnnxFile,
} from "@pipeport/onnx-scorer";
import { keepsRowsApart, portOf, type ValueInfo, writeModel } from "@pipeport/onnx-tools";
import type { Scorer } from "@pipeport/plan";
import { type DataType, type Field, toSchema } from "@pipeport/table";
import { type Converted, convertSavedModel } from "./convert/convert.js";
import type { Signature } from "./format/meta-graph.js";
import { describeTensorType } from "./format/tensors.js";
import { listOperations } from "./listing.js";
import { isFrozenGraph } from "./marks.js";
import { readFrozenModel, readSavedModel, type SavedModel, signatureOf } from "./saved-model.js";

/** A SavedModel, and one of its signatures. Whatever is done with it goes through ONNX. */
export class TensorFlowModel implements OpenModel {
  /** TensorFlow computes in floats, in an order that varies from one machine to the next. */
  readonly tolerance = 1e-5;
  readonly #path: string;
  readonly #saved: SavedModel;
  readonly #signature: Signature | undefined;

  constructor(
    file: ModelFile,
    private readonly options: SavedModelOptions,
  ) {
    this.#path = file.path;
    this.#saved = isFrozenGraph(file)
      ? readFrozenModel(file.path)
      : readSavedModel(file, options.tags);
    this.#signature = signatureOf(this.#saved, options.signature);
  }

  describe(request: GraphRequest): OwnDescription {
    const { graph, graphs } = this.#saved;
    const counts: Record<string, number> = {};
    const operators = this.nodes().map(({ operator }) => operator);
    for (const operator of operators.sort()) counts[operator] = (counts[operator] ?? 0) + 1;
    const tags = graphs.map((each) => each.tags.join(",")).join("; ");
    const { verdict, ...converted } = this.#tryConverting(request);
    const facts = { engine: `tensorflow ${graph.version}`, tags, ONNX: verdict };
    const signatures = this.signatures();
    return { kind: "tensorflow", title: "SavedModel", facts, ...converted, signatures, counts };
  }

  #tryConverting(request: GraphRequest): Partial<OwnDescription> & { verdict: string } {
    if (!this.#signature && !request.select?.length) {
      return { verdict: "not tried: give --signature or --select" };
    }
    try {
      const { inputs, outputs } = this.graph(request).model.graph;
      return { verdict: "yes", inputs: inputs.map(portOf), outputs: outputs.map(portOf) };
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      return { verdict: "no", warnings: [error.message] };
    }
  }

  /** `select` names aliases or tensors. The default is the signature's outputs. */
  graph(request: GraphRequest): GraphWithNotes {
    const { model, outputs } = this.#convert(request);
    const notes = [...outputs]
      .filter(([asked, name]) => asked !== name)
      .map(([asked, name]) => `An input is named ${asked}, so that output is named ${name}.`);
    const metadata = new Map(model.metadata);
    if (keepsRowsApart(model)) metadata.set(METADATA.independentRows, "true");
    return { model: { ...model, metadata }, notes: [...notes, ...vendorNotes(model)] };
  }

  /** A feed or a fetch names an alias or a tensor. A feed that no output needs is passed over. */
  scorer(request: GraphRequest & OnnxParams = {}): Promise<Scorer> {
    const select = request.select === "all" ? [] : (request.select ?? []);
    const defaults = [...(this.#signature?.outputs.keys() ?? [])];
    const fetches = Object.entries(fetchDictFor(defaults, request, select));
    const feeds = Object.entries(request.feedDict ?? {});
    const { model, outputs } = this.#convert(
      { ...request, select: fetches.map(([, tensor]) => tensor) },
      feeds.map(([tensor]) => tensor),
    );
    const needed = model.graph.inputs.map(({ name }) => name);
    const params = {
      ...request,
      feedDict: Object.fromEntries(feeds.filter(([tensor]) => needed.includes(tensor))),
      fetchDict: Object.fromEntries(
        fetches.map(([column, tensor]) => [column, outputs.get(tensor) ?? tensor]),
      ),
    };
    return onnxScorer(readOnnxFile(writeModel(model), this.#path, false), params, select);
  }

  nodes(): NodeDescription[] {
    return listOperations(this.#saved.graph).map((node) => ({ ...node, attributes: {} }));
  }

  /** Each signature, with the type and the tensor of each of its inputs and outputs. */
  signatures(): SignatureDescription[] {
    return [...this.#saved.graph.signatures].map(([name, { method, inputs, outputs }]) => ({
      name,
      method,
      inputs: signedPorts(inputs),
      outputs: signedPorts(outputs),
    }));
  }

  #convert({ schema = [], select }: GraphRequest, inputs: readonly string[] = []): Converted {
    const converted = convertSavedModel(this.#saved, {
      ...this.options,
      inputs,
      outputs: select === "all" || select?.length === 0 ? undefined : select,
      depths: new Map(toSchema(schema).map(({ name, type }) => [name, depthOf(type)])),
      nullString: NULL_STRING,
      nanSentinel: SENTINELS.nan,
      statusName: ROW_STATUS,
    });
    const engine = `tensorflow ${this.#saved.graph.version}`.trim();
    const metadata =
      converted.features.length > 0
        ? metadataOf(contractOfFeatures(converted, engine))
        : // Without this, a scorer would take the empty string for null.
          originMetadata(engine, []).set(METADATA.nullString, NULL_STRING);
    return { ...converted, model: { ...converted.model, metadata } };
  }
}

function signedPorts(tensors: Signature["inputs"]): SignedPort[] {
  return Array.from(tensors, ([name, { name: tensor, type, shape }]) => ({
    name,
    type: describeTensorType(type, shape),
    tensor,
  }));
}

/** It tells a scorer how to feed a missing feature. */
function contractOfFeatures({ model, features }: Converted, engine: string): Contract {
  const inputs = new Map(
    features.map(({ input: { name, shape = [] }, element }): [string, Field] => {
      const scalar = ELEMENTS[element]?.column ?? { kind: "double" };
      return [name, { name, type: nested(scalar, shape.length - 1) }];
    }),
  );
  const outputs = model.graph.outputs
    .filter(({ name }) => name !== ROW_STATUS)
    .map(({ name, type }) => ({ name, type: outputType(type) }));
  const reason = "a required feature is missing, or a feature does not fit its type or shape";
  const floats = features.filter(({ element }) => element === "float");
  const sentinels = new Map(floats.map(({ input }) => [input.name, { nan: SENTINELS.nan }]));
  return {
    inputs: [...inputs.values()],
    outputs,
    engine,
    warnings: [],
    targets: [],
    causes: [{ status: "invalid", reason }],
    tensors: { nullString: NULL_STRING, sentinels, nullableOutputs: [], hasFeatures: true },
  };
}

function outputType(type: ValueInfo["type"]): DataType {
  const element = type?.kind === "tensor" ? ELEMENTS[type.element] : undefined;
  if (type?.kind !== "tensor" || !element) return { kind: "double" };
  return columnType(element, type.shape?.slice(1) ?? [undefined]);
}
