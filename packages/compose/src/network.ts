import { ROW_STATUS } from "@pipeport/contract";
import type { SavedModelOptions } from "@pipeport/engine-api";
import { InputError, quote, RefusalError } from "@pipeport/errors";
import {
  type ClassLabels,
  commonOpsets,
  inferTypes,
  type Model,
  renameValues,
  requiredInputs,
  rowByRow,
  sliceModel,
  stripZipMap,
  traceRows,
  upgradeModel,
  type ValueInfo,
  validateModel,
  withInputShapes,
} from "@pipeport/onnx-tools";
import { openSource } from "@pipeport/runtime";
import { type Feed, isFixed, networkValue } from "./feeds.js";
import type { Mapping } from "./mapping.js";

export interface Network {
  /** As the file has it, with its weights read in. */
  readonly original: Model;
  /** With tensors in place of ZipMaps, and no input that has a default. */
  readonly plain: Model;
  readonly labels: ReadonlyMap<string, ClassLabels>;
}

export async function readNetwork(
  path: string,
  options: SavedModelOptions & Mapping,
): Promise<Network> {
  const { engine, model: opened } = await openSource([path], options);
  if (!opened.graph) {
    throw new InputError(
      `${path} is not an ONNX file or a SavedModel. Give the pipeline first, then the network.`,
    );
  }
  const given = opened.graph({ select: Object.values(options.fetchDict ?? {}) });
  const original = engine?.format ? given.model : withoutContract(given.model);
  const { model, labels } = stripZipMap(original);
  const { faults } = validateModel(original);
  if (faults.length > 0) throw new InputError([`${path} is not valid:`, ...faults].join("\n  "));
  const graph = { ...model.graph, inputs: requiredInputs(model.graph) };
  // From this version on, a weight need not be listed as an input.
  return { original, labels, plain: { ...model, irVersion: Math.max(model.irVersion, 4), graph } };
}

/** A graph that was converted just now says how to score it alone, which no longer holds. */
function withoutContract(model: Model): Model {
  const status = model.graph.outputs.find(({ name }) => name === ROW_STATUS);
  if (!status) return { ...model, metadata: new Map() };
  const remedy = "Pick a signature that takes tensors with --signature.";
  throw refusal(status, "rejects the records of tf.Example that lack a feature", remedy);
}

/** The part of the network that gives these values. */
export function cutTo({ plain }: Network, values: readonly string[]): Model {
  return sliceModel(plain, values);
}

/** The model with the shapes that it is fed, from which those of its outputs follow. */
export function shapedFor(model: Model, feeds: readonly Feed[]): Model {
  const shapes = feeds.flatMap(({ input, shape }) => {
    const declared = shapeOf(model.graph.inputs.find(({ name }) => name === input));
    const isOpen = !declared?.slice(1).every(isFixed);
    return isOpen ? [[input, [declared?.[0] ?? "N", ...shape]] as const] : [];
  });
  return withInputShapes(model, Object.fromEntries(shapes));
}

/** The model for batches of any size, with its ports named as in the composed file. */
export function asPart(model: Model, companion: Model): Model {
  const types = inferTypes(model);
  const outputs = model.graph.outputs.map((output) => moreKnown(output, types.get(output.name)));
  const batched = forAnyBatch({ ...model, graph: { ...model.graph, outputs } }, companion);
  const ports = [...model.graph.inputs, ...outputs];
  const names = new Map(ports.map(({ name }) => [name, networkValue(name)]));
  return { ...batched, graph: renameValues(batched.graph, names) };
}

function moreKnown(output: ValueInfo, inferred: ValueInfo["type"]): ValueInfo {
  const other = { ...output, type: inferred };
  const fixedIn = (port: ValueInfo): number => shapeOf(port)?.slice(1).filter(isFixed).length ?? -1;
  return fixedIn(other) > fixedIn(output) ? other : output;
}

function forAnyBatch(model: Model, companion: Model): Model {
  const { inputs, outputs } = model.graph;
  const batchOf = (port: ValueInfo): number | undefined => shapeOf(port)?.slice(0, 1).find(isFixed);
  if (inputs.every((input) => batchOf(input) === 1)) {
    const other = outputs.find((output) => (batchOf(output) ?? 1) !== 1);
    if (other) throw refusal(other, "has no axis for the batch", "Pick others with --fetch.");
    return rowByRow(upgradeModel(model, commonOpsets([model, companion])), "N");
  }
  const fixed = inputs.find((input) => batchOf(input) !== undefined);
  if (!fixed) {
    // A network that works across a batch is given each row alone, so that any scorer may batch.
    const { mixer } = traceRows(
      model,
      inputs.map(({ name }) => name),
    );
    return mixer ? rowByRow(upgradeModel(model, commonOpsets([model, companion])), "N") : model;
  }
  const cause = `takes batches of ${batchOf(fixed)} rows only`;
  throw refusal(fixed, cause, "Export the network with a batch axis of any size.");
}

function refusal({ name }: ValueInfo, cause: string, remedy: string): RefusalError {
  return new RefusalError("compose", [{ subject: `the network's ${quote(name)}`, cause, remedy }]);
}

function shapeOf(
  port: ValueInfo | undefined,
): readonly (number | string | undefined)[] | undefined {
  return port?.type?.kind === "tensor" ? port.type.shape : undefined;
}
