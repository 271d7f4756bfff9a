import { InputError, quote, suggestion } from "@pipeport/errors";
import { Inference, Scope } from "./inference/infer.js";
import { shapeOf } from "./inference/site.js";
import { withoutShape } from "./inference/types.js";
import type { Dimension, Model, ValueInfo } from "./model.js";
import { describeFinding } from "./validate/dataflow.js";
import { describeValueType } from "./value-type.js";
import { mapGraphs } from "./walk.js";

export type InputShapes = Readonly<Record<string, readonly Dimension[]>>;

/** The model with other shapes for some inputs, and with the shapes that its outputs then have. */
export function withInputShapes(model: Model, shapes: InputShapes): Model {
  const given = new Map(Object.entries(shapes));
  if (given.size === 0) return model;
  const names = model.graph.inputs.map(({ name }) => name);
  const stranger = [...given.keys()].find((name) => !names.includes(name));
  if (stranger !== undefined)
    throw new InputError(
      `The model has no input ${quote(stranger)}. ${suggestion(stranger, names)}`,
    );
  const inputs = model.graph.inputs.map((input) => reshaped(input, given.get(input.name)));

  // Every shape that the file declares further on may now be wrong.
  const blank = (info: ValueInfo): ValueInfo => ({ ...info, type: withoutShape(info.type) });
  const blanked = mapGraphs(model.graph, (each) => ({
    ...each,
    inputs: each.inputs.map(blank),
    outputs: each.outputs.map(blank),
    valueInfo: [],
  }));
  const graph = { ...blanked, inputs };
  const fault = (subject: string, cause: string): never => {
    throw new InputError(
      `The model cannot take inputs of these shapes. ${describeFinding({ subject, cause })}`,
    );
  };
  const scope = new Inference(model, "describe", { fault }).graph(graph, new Scope(model.opsets));
  const outputs = model.graph.outputs.map((output) => {
    const inferred = shapeOf(scope.get(output.name)?.type);
    return reshaped(
      output,
      shapeOf(output.type) && (inferred ?? shapeOf(output.type)?.map(() => undefined)),
    );
  });
  return { ...model, graph: { ...graph, outputs } };
}

function reshaped(info: ValueInfo, shape: readonly Dimension[] | undefined): ValueInfo {
  const { name, type } = info;
  if (!shape) return info;
  if (type?.kind === "tensor" && (type.shape ?? shape).length === shape.length)
    return { ...info, type: { ...type, shape } };
  throw new InputError(
    `${quote(name)} is ${describeValueType(type)}, and cannot have a shape of rank ${shape.length}.`,
  );
}
