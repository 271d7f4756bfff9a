import { METADATA } from "@pipeport/contract";
import type { GraphWithNotes } from "@pipeport/engine-api";
import { CheckError, quote, RefusalError } from "@pipeport/errors";
import { writeWhole } from "@pipeport/files";
import { withEarliestRelease } from "@pipeport/onnx-builder";
import { type Port, portOf, validateModel, writeModel } from "@pipeport/onnx-tools";

interface WrittenGraph {
  readonly bytes: number;
  /** The earliest release of ONNX Runtime that gives the right answers. */
  readonly minOnnxRuntime?: string;
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly warnings: readonly string[];
}

/** Writes the graph of a model that has no plan, once it is known to be valid ONNX. */
export function writeGraph(
  { model, notes }: GraphWithNotes,
  paths: readonly string[],
  onnxRuntime?: string,
): WrittenGraph {
  const unranked = [...model.graph.inputs, ...model.graph.outputs].filter(
    ({ type }) => type?.kind === "tensor" && !type.shape,
  );
  if (unranked.length > 0) {
    const cause = "has no known rank, and an ONNX file must state it";
    const remedy = "Give the inputs' types with --schema, such as 'x array<float>'.";
    const blockers = unranked.map(({ name }) => ({ subject: quote(name), cause, remedy }));
    throw new RefusalError("write ONNX", blockers);
  }
  const { faults, warnings } = validateModel(model);
  if (faults.length > 0) {
    throw new CheckError(["Nothing was written, as the graph is not valid.", ...faults].join("\n"));
  }
  const marked = withEarliestRelease(model, onnxRuntime);
  const file = writeModel(marked);
  writeWhole(...paths.map((path) => [path, file] as const));
  const [inputs, outputs] = [model.graph.inputs.map(portOf), model.graph.outputs.map(portOf)];
  return {
    bytes: file.length,
    minOnnxRuntime: marked.metadata.get(METADATA.minRuntime),
    inputs,
    outputs,
    warnings: [...notes, ...warnings],
  };
}
