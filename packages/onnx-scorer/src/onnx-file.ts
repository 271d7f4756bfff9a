import { type Contract, ROW_OUTPUTS, readContract } from "@pipeport/contract";
import { InputError } from "@pipeport/errors";
import {
  allNodes,
  allTensors,
  type GraphNode,
  type Model,
  mapNodes,
  readModel,
  withExactInt64,
  withWeights,
  writeModel,
} from "@pipeport/onnx-tools";

/** An ONNX file that has been read. */
export interface OnnxFile {
  readonly bytes: Uint8Array;
  readonly model: Model;
  readonly contract?: Contract;
  /** Its name in messages, and where its external weights lie if `isOnDisk`. */
  readonly source: string;
  readonly isOnDisk: boolean;
}

export function readOnnxFile(bytes: Uint8Array, source: string, isOnDisk: boolean): OnnxFile {
  const model = readModel(bytes, source);
  return { bytes, model, source, isOnDisk, contract: readContract(model.metadata, source) };
}

/** What a converted file tells of a row becomes its fault or its nulls, and is no column unless asked for. */
export function outputNames({ model, contract }: OnnxFile): string[] {
  const names = model.graph.outputs.map(({ name }) => name);
  return contract ? names.filter((name) => !ROW_OUTPUTS.includes(name)) : names;
}

/** A model made from the file, as bytes, or as a path where the runtime can find the weights. */
export function runnable(given: Model, file: OnnxFile): Uint8Array | string {
  const model = withExactInt64(withPortableLocale(given));
  const isExternal = allTensors(model).some(({ value }) => value.external);
  if (!isExternal) return model === file.model ? file.bytes : writeModel(model);
  if (!file.isOnDisk) {
    throw new InputError(`${file.source} keeps its weights in other files. Give its location.`);
  }
  return model === file.model ? file.source : writeModel(withWeights(model, file.source));
}

/** StringNormalizer's default is en_US.UTF-8, which containers lack. C.UTF-8 has the same cases. */
function withPortableLocale(model: Model): Model {
  const usesDefault = ({ opType, attributes }: GraphNode): boolean =>
    opType === "StringNormalizer" && !attributes.locale?.value;
  if (process.platform !== "linux" || ![...allNodes(model.graph)].some(usesDefault)) return model;
  const locale = { kind: "string", value: "C.UTF-8" } as const;
  const graph = mapNodes(model.graph, (node) =>
    usesDefault(node) ? { ...node, attributes: { ...node.attributes, locale } } : node,
  );
  return { ...model, graph };
}
