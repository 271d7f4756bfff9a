import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { quote } from "@pipeport/errors";
import { type OnnxRuntime, tensorToFeed } from "@pipeport/onnx-scorer";
import {
  ELEMENT_TYPES,
  type ElementType,
  type Item,
  type Model,
  saveModel,
  stripZipMap,
  type Tensor,
  withExactInt64,
} from "@pipeport/onnx-tools";
import type * as Ort from "onnxruntime-node";
import type { Feed } from "./feeds.js";

/** What one output held after one run. */
export interface Answer {
  readonly type: string;
  readonly dims: readonly number[];
  readonly data: ArrayLike<Item>;
}

export type Answers = Readonly<Record<string, Answer>>;
export type Runner = (feed: Feed) => Promise<Answers>;

/**
 * Lends `use` a way to run a model as it is written: ONNX Runtime's own rewrites would hide ours.
 */
export async function withRunner<Result>(
  runtime: OnnxRuntime,
  model: Model,
  use: (run: Runner) => Promise<Result>,
): Promise<Result> {
  // Only from a file can it read a model whose weights are outside.
  const folder = mkdtempSync(join(tmpdir(), "pipeport-"));
  let session: Ort.InferenceSession | undefined;
  try {
    const path = join(folder, "model.onnx");
    saveModel(withExactInt64(withPlainOutputs(model)), path);
    const opened = await runtime.InferenceSession.create(path, {
      logSeverityLevel: 4,
      graphOptimizationLevel: "disabled",
    });
    session = opened;
    // The binding aborts the process on an element type that it does not know.
    const strange = opened.outputMetadata.find(
      (output) => !output.isTensor || ![...ORT_TYPES.values()].includes(output.type),
    );
    if (strange) throw new Error(`the output ${quote(strange.name)} cannot be returned to Node`);
    return await use((feed) => {
      const tensors = [...feed].map(([name, value]) => [name, ortTensor(runtime, value)]);
      return opened.run(Object.fromEntries(tensors), { logSeverityLevel: 4 });
    });
  } finally {
    await session?.release();
    rmSync(folder, { recursive: true, force: true });
  }
}

const ORT_TYPES = new Map<ElementType, Ort.Tensor.Type>([
  ["float", "float32"],
  ["double", "float64"],
  ...(
    [
      "float16",
      "bool",
      "string",
      "int8",
      "int16",
      "int32",
      "int64",
      "uint8",
      "uint16",
      "uint32",
      "uint64",
    ] as const
  ).map((name) => [name, name] as const),
]);

/** Node gets only tensors of common types, so maps, sequences and rare types become such. */
function withPlainOutputs(original: Model): Model {
  const { model } = stripZipMap(original);
  const nodes = [...model.graph.nodes];
  const outputs = model.graph.outputs.map((output) => {
    const { name, type } = output;
    const isRare = type?.kind === "tensor" && !ORT_TYPES.has(type.element);
    if (!isRare && type?.kind !== "sequence") return output;
    const [opType, key, value] = isRare
      ? ["Cast", "to", ELEMENT_TYPES.float]
      : ["ConcatFromSequence", "axis", 0];
    const plain = `${name}, as a tensor`;
    nodes.push({
      domain: "",
      opType,
      inputs: [name],
      outputs: [plain],
      attributes: { [key]: { kind: "int", value } },
    });
    return { name: plain };
  });
  return { ...model, graph: { ...model.graph, nodes, outputs } };
}

export function elementOfAnswer({ type }: Answer): ElementType | undefined {
  return [...ORT_TYPES].find(([, name]) => name === type)?.[0];
}

function ortTensor(runtime: OnnxRuntime, { element, dims, data }: Tensor): Ort.Tensor {
  const type = ORT_TYPES.get(element);
  if (!type) throw new Error(`a ${element} tensor cannot be fed from Node`);
  return tensorToFeed(runtime, type, data, dims);
}
