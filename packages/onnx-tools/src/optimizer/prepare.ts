import { InputError } from "@pipeport/errors";
import type { Model } from "../model.js";
import { withUniqueNames } from "../names.js";
import { versionOf } from "../operators/signature.js";
import { sortGraph } from "../order.js";
import { dataflowFaults, describeFinding } from "../validate/dataflow.js";
import { mapGraphs, requiredInputs } from "../walk.js";

/** The model as passes need it: sorted, with each name used once, and free to gain weights. */
export function prepare(model: Model, freshName: (stem: string) => string): Model {
  const sorted = sortGraph(model.graph);
  const faults = dataflowFaults(sorted).map(describeFinding);
  if (faults.length > 0)
    throw new InputError(["Cannot optimize a graph that is not valid:", ...faults].join("\n  "));
  const graph = withUniqueNames(sorted, freshName);
  // A function's body needs its operator sets once it is inlined.
  const imported = (model.functions ?? []).flatMap(({ opsets }) => [...opsets]);
  const opsets = new Map([
    ...model.opsets,
    ...imported.filter(([domain]) => versionOf(model.opsets, domain) === undefined),
  ]);
  // Before IR version 4, each weight had to be listed as an input, though none could be fed.
  if (model.irVersion !== 3) return { ...model, opsets, graph };
  return {
    ...model,
    opsets,
    irVersion: 4,
    graph: mapGraphs(graph, (each) => ({ ...each, inputs: requiredInputs(each) })),
  };
}
