import { InputError, quote } from "@pipeport/errors";
import type { ClassLabels, Dimension } from "@pipeport/onnx-tools";
import type { DataType, Field } from "@pipeport/table";
import type { InferenceSession, Tensor } from "onnxruntime-node";
import type { Contract } from "./contract.js";
import { elementNamed } from "./elements.js";
import { columnType } from "./fetch.js";
import { fixedSize } from "./ports.js";

/** One value of a graph, and the column that it becomes. */
export interface Output {
  readonly value: string;
  readonly field: Field;
  /** As the runtime infers it. Empty for a scalar, and where the rank is unknown. */
  readonly shape: readonly Dimension[];
  readonly isByRow: boolean;
  /** Whether only a run can show its type, and whether it has a batch axis. */
  readonly isInDoubt: boolean;
}

export interface OutputContext {
  readonly contract?: Contract;
  readonly labels: ReadonlyMap<string, ClassLabels>;
  readonly batch: Dimension;
}

/** What the file says of a value. */
export function declaredOutput(
  name: string,
  metadata: InferenceSession.ValueMetadata,
  { contract, labels, batch }: OutputContext,
): Output {
  const value = metadata.name;
  const element = metadata.isTensor ? elementNamed(metadata.type) : undefined;
  if (!metadata.isTensor || !element) {
    const kind = metadata.isTensor ? `a tensor of ${metadata.type}` : "a sequence or a map";
    throw new InputError(
      `No column can hold the output ${quote(value)}, which is ${kind}. ` +
        "Select or fetch another output, or the value that this one is made from.",
    );
  }
  const shape = metadata.shape.map((size) => (size === "" || Number(size) < 0 ? undefined : size));
  const stated = contract?.outputs.find((field) => field.name === value)?.type;
  // Until a run shows the rank, a list of scores is the likeliest.
  const row = shape.length === 0 ? [undefined] : shape.slice(1);
  const type = stated ?? inner(columnType(element, row), row, contract);
  const classes = labels.get(value);
  const field = classes ? { name, type, metadata: { labels: classes } } : { name, type };
  const isBatched = batch !== undefined && shape[0] === batch;
  return { value, field, shape, isByRow: true, isInDoubt: !stated && !isBatched };
}

/** What runs show of a value. Each has another number of rows, where the model allows that. */
export function observedOutput(
  output: Output,
  runs: readonly { readonly rows: number; readonly tensor: Tensor }[],
  contract: Contract | undefined,
): Output {
  const isByRow = runs.every(({ rows, tensor }) => tensor.dims[0] === rows);
  const { dims, type: elementName } = runs[0].tensor;
  const shape = dims
    .map((size, axis) => (output.shape[axis] === size ? size : undefined))
    .slice(isByRow ? 1 : 0);
  const element = elementNamed(elementName);
  const found = element ? columnType(element, shape) : output.field.type;
  const type = inner(found, dims.slice(isByRow ? 1 : 0), contract);
  return { ...output, field: { ...output.field, type }, isByRow, isInDoubt: false };
}

/** Inside a converted file, a scalar column is `[N, 1]`. */
function inner(type: DataType, shape: readonly Dimension[], contract?: Contract): DataType {
  if (!contract || shape.length !== 1 || fixedSize(shape) !== 1) return type;
  return type.kind === "array" ? type.element : { kind: "double" };
}
