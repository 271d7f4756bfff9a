import { toAttributes } from "../graph-builder.js";
import type { Dimension, GraphNode, Model, ValueInfo } from "../model.js";
import { nameMaker } from "../names.js";
import { renameValues } from "../walk.js";

/**
 * A model that takes any number of rows, from one whose inputs and outputs all have a batch of 1.
 * Its graph becomes the body of a Scan. It needs opset 13 or later.
 */
export function rowByRow(model: Model, batch: Dimension): Model {
  const { inputs, outputs } = model.graph;
  const freshName = nameMaker(model.graph);
  const inner = new Map([...inputs, ...outputs].map(({ name }) => [name, freshName(name)]));
  const graph = renameValues(model.graph, inner);
  const [rowsIn, rowsOut] = [inputs, outputs].map((ports) =>
    ports.map((port) => ({ ...withBatch(port, []), name: freshName(`${port.name}_row`) })),
  );
  const axes = freshName("batch_axis");
  const node = (opType: string, reads: string[], output: string): GraphNode => {
    const attributes = toAttributes(opType === "Constant" ? { value_ints: [0] } : {});
    return { domain: "", opType, inputs: reads, outputs: [output], attributes };
  };
  const nodes = [
    node("Constant", [], axes),
    ...graph.inputs.map(({ name }, at) => node("Unsqueeze", [rowsIn[at].name, axes], name)),
    ...graph.nodes,
    ...graph.outputs.map(({ name }, at) => node("Squeeze", [name, axes], rowsOut[at].name)),
  ];
  const body = { ...graph, inputs: rowsIn, outputs: rowsOut, nodes };
  const scan: GraphNode = {
    domain: "",
    opType: "Scan",
    inputs: inputs.map(({ name }) => name),
    outputs: outputs.map(({ name }) => name),
    attributes: toAttributes({
      body: { kind: "graph", value: body },
      num_scan_inputs: inputs.length,
    }),
  };
  const [taken, given] = [inputs, outputs].map((ports) =>
    ports.map((port) => withBatch(port, [batch])),
  );
  return {
    ...model,
    graph: {
      name: graph.name,
      inputs: taken,
      outputs: given,
      nodes: [scan],
      initializers: new Map(),
    },
  };
}

function withBatch({ name, type }: ValueInfo, batch: readonly Dimension[]): ValueInfo {
  if (type?.kind !== "tensor") return { name, type };
  const shape = type.shape && [...batch, ...type.shape.slice(1)];
  return { name, type: { kind: "tensor", element: type.element, shape } };
}
