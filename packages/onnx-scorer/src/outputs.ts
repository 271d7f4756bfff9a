import type { Contract } from "@pipeport/contract";
import { InputError, quote } from "@pipeport/errors";
import type { ClassLabels, Dimension, FirstAxis } from "@pipeport/onnx-tools";
import type { DataType, Field } from "@pipeport/table";
import type { InferenceSession, Tensor } from "onnxruntime-node";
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
  /** Whether the file says that its first axis is the batch. */
  readonly isStated: boolean;
  /** The rank that a run has shown. */
  readonly rank?: number;
  /** Whether a run has yet to show its type, and whether it has a batch axis. */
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
  const isStated = stated !== undefined || isBatched;
  return { value, field, shape, isByRow: true, isStated, isInDoubt: !stated };
}

/** What one row gave: alone, and then repeated in a batch of its own where the model allows that. */
export interface Sightings {
  readonly alone: Tensor;
  /** How many times the row was in that first run. Undefined where no input has a batch axis. */
  readonly copies: number | undefined;
  readonly repeated?: { readonly copies: number; readonly tensor: Tensor };
  /** As far as the operators show it. */
  readonly firstAxis: FirstAxis;
  readonly isOurs: boolean;
}

export function observedOutput(
  output: Output,
  sightings: Sightings,
  contract: Contract | undefined,
): Output {
  const isByRow = hasBatchAxis(output, sightings);
  const { dims, type: elementName } = (isByRow && sightings.repeated?.tensor) || sightings.alone;
  const settled = { ...output, isByRow, rank: dims.length, isInDoubt: false };
  if (isByRow && output.isStated) return settled;
  const shape = dims
    .map((size, axis) => (output.shape[axis] === size ? size : undefined))
    .slice(isByRow ? 1 : 0);
  const element = elementNamed(elementName);
  const found = element ? columnType(element, shape) : output.field.type;
  const type = inner(found, dims.slice(isByRow ? 1 : 0), contract);
  return { ...settled, field: { ...output.field, type } };
}

/** A size may be that of the batch by chance, so the operators are asked as well as the runs. */
function hasBatchAxis(
  output: Output,
  { alone, copies, repeated, firstAxis, isOurs }: Sightings,
): boolean {
  if (copies === undefined) return false;
  // An exporter may well give the batch's name to a count of what was found. Ours does not.
  if (firstAxis === "counted" && !(output.isStated && isOurs)) return false;
  const isFixed = !repeated && alone.dims[0] === output.shape[0];
  if (firstAxis === "other" && !output.isStated && !isFixed) return false;
  if (!repeated) return alone.dims[0] === copies;
  // A batch axis of 1 may have been squeezed away.
  const { dims, size } = repeated.tensor;
  return dims[0] === repeated.copies && size * copies === alone.size * repeated.copies;
}

/** The shape of an output for a batch of so many rows. Undefined where it has not that many. */
export function batchShape(
  { rank = 0 }: Output,
  { dims }: Tensor,
  rowCount: number,
): readonly number[] | undefined {
  const isSqueezed = rowCount === 1 && dims.length < rank;
  const shape = isSqueezed ? [1, ...dims] : dims;
  if (shape[0] !== rowCount) return undefined;
  return [...shape, ...new Array<number>(Math.max(0, rank - shape.length)).fill(1)];
}

/** Inside a converted file, a scalar column is `[N, 1]`. */
function inner(type: DataType, shape: readonly Dimension[], contract?: Contract): DataType {
  if (!contract || shape.length !== 1 || fixedSize(shape) !== 1) return type;
  return type.kind === "array" ? type.element : { kind: "double" };
}
