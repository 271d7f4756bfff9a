import { Inference, Scope } from "./inference/infer.js";
import { constantFact } from "./inference/items.js";
import type { Fact, Site } from "./inference/site.js";
import { isFixed } from "./inference/sizes.js";
import type { GraphNode, Model, Opsets } from "./model.js";
import { hasKernel } from "./operators/kernel.js";
import { evaluate } from "./optimizer/evaluator/evaluate.js";
import { sizeOf, type Tensor, tensor } from "./tensor.js";

/** What a node will give, for whoever builds a graph and must know that as it goes. */
export interface Forecast {
  readonly outputs: readonly Fact[];
  /** Why the node cannot take these inputs, as the rest of a sentence about it. */
  readonly fault?: string;
  /** Whether ONNX Runtime can run it on these types. */
  readonly hasKernel: boolean;
}

/** An output is a constant where it is one to the bit, and adds no more than `room` items. */
export function foresee(
  node: GraphNode,
  inputs: ReadonlyMap<string, Fact>,
  opsets: Opsets,
  room: number,
): Forecast {
  const graph = { name: "", inputs: [], outputs: [], nodes: [], initializers: new Map() };
  const model: Model = { irVersion: 0, opsets, graph, metadata: new Map() };
  const faults: string[] = [];
  const inference = new Inference(model, "describe", { fault: (_, cause) => faults.push(cause) });
  const scope = new Scope(opsets);
  for (const [name, fact] of inputs) scope.own.set(name, fact);
  const outputs = inference.node(node, scope);
  const site = inference.site(node, scope);
  const constants = folded(site, outputs, room);
  return {
    outputs: constants?.map(constantFact) ?? outputs,
    fault: faults[0],
    hasKernel: constants !== undefined || hasKernel(site),
  };
}

function folded(site: Site, outputs: readonly Fact[], room: number): Tensor[] | undefined {
  const outlines = outputs.map(({ type }) =>
    type?.kind === "tensor" && isFixed(type.shape)
      ? { element: type.element, dims: type.shape }
      : undefined,
  );
  if (!outlines.every((outline) => outline !== undefined)) return undefined;
  const [[{ items }], [{ element, dims }]] = [outputs, outlines];
  if (isFixed(items)) return [tensor(element, items, dims)];
  const inputs = site.node.inputs.flatMap((name, at) => (name ? [site.constant(at)] : []));
  if (!inputs.every((input) => input !== undefined)) return undefined;
  const count = (all: readonly { dims: readonly number[] }[]): number =>
    all.reduce((sum, each) => sum + sizeOf(each.dims), 0);
  const fits = count(outlines) - count(inputs) <= room;
  return fits ? evaluate(site, inputs, outlines, true) : undefined;
}
