import { InputError, quote, suggestion } from "@pipeport/errors";
import { inferTypes } from "./inference/infer.js";
import type { Model, ValueInfo } from "./model.js";
import { sortGraph } from "./order.js";
import { pruneGraph } from "./prune.js";
import { definedNames, readsOf } from "./walk.js";

/** The model with the named values as its outputs, and only the nodes and inputs that they need. */
export function sliceModel(model: Model, names: readonly string[]): Model {
  const graph = sortGraph(model.graph);
  const defined = new Set(definedNames(graph));
  const types = inferTypes({ ...model, graph });
  const outputs = [...new Set(names)].map((name): ValueInfo => {
    if (defined.has(name))
      return graph.outputs.find((each) => each.name === name) ?? { name, type: types.get(name) };
    throw new InputError(`The graph has no value ${quote(name)}. ${suggestion(name, defined)}`);
  });
  const cut = pruneGraph({ ...graph, inputs: [], outputs });
  const read = new Set([...names, ...cut.nodes.flatMap(readsOf)]);
  const inputs = graph.inputs.filter(({ name }) => read.has(name));
  const valueInfo = cut.valueInfo?.filter(({ name }) => !names.includes(name));
  return { ...model, graph: { ...cut, inputs, valueInfo } };
}
