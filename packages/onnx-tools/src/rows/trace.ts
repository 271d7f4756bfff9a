import { Inference, Scope } from "../inference/infer.js";
import { type Fact, type Site, shapeOf } from "../inference/site.js";
import type { Dimension, GraphNode, Model } from "../model.js";
import { describeNode, operatorOf } from "../node.js";
import { withInlinedFunctions } from "../optimizer/optimize.js";
import { sortGraph } from "../order.js";
import { allNodes, mapGraphs, readsOf, requiredInputs } from "../walk.js";
import { BATCH, mixesRows } from "./mixing.js";
import { firstUnproven } from "./proof.js";

/** What a graph's operators show of how it treats the rows of a batch. */
export interface RowTrace {
  /** A node that makes one row's answer depend on others, as a user would look for it. */
  readonly mixer?: string;
  /** A node that is not known to keep rows apart. With none, and no mixer, every row has its own answer. */
  readonly unproven?: string;
  readonly firstAxes: ReadonlyMap<string, FirstAxis>;
}

/** An output's first axis: the batch, another size, or one that depends on the rows' values. */
export type FirstAxis = "batch" | "other" | "counted" | "unknown";

/** How a value depends on what is fed. */
interface Flow {
  /** Its items depend on the rows' values, and not only on their shapes. */
  readonly isFed: boolean;
  /** So does its shape. */
  readonly isCounted: boolean;
  readonly mixer?: GraphNode;
}

/** For each operator: the inputs whose values decide the shape of its output. */
const SHAPED_BY: ReadonlyMap<string, readonly number[]> = new Map(
  Object.entries({
    Compress: [1],
    ConstantOfShape: [0],
    Expand: [1],
    If: [0],
    Loop: [0, 1],
    NonMaxSuppression: [0, 1],
    NonZero: [0],
    OneHot: [1],
    Pad: [1],
    Range: [0, 1, 2],
    Reshape: [1],
    Resize: [1, 2, 3],
    Slice: [1, 2, 3, 4],
    Split: [1],
    Tile: [1],
    TopK: [1],
    Unique: [0],
  }),
);

/** Follows the first axis of the `batched` inputs through a graph. No declared shape is believed. */
export function traceRows(given: Model, batched: readonly string[]): RowTrace {
  const model = withBatchAxis(withInlinedFunctions(given), batched);
  const { graph } = model;
  const sites = new Map<GraphNode, Site>();
  const results = new Map<GraphNode, readonly Fact[]>();
  const visit = (site: Site, outputs: readonly Fact[]): void => {
    sites.set(site.node, site);
    results.set(site.node, outputs);
  };
  const scope = new Inference(model, "describe", { visit }).graph(graph, new Scope(model.opsets));
  const flows = new Map<string, Flow>(
    batched.map((name) => [name, { isFed: true, isCounted: false }]),
  );
  for (const node of graph.nodes) {
    const flow = flowOf(node, flows, sites);
    for (const name of node.outputs) {
      // Where every size is known, none depends on a value, whatever came before.
      const isKnown = shapeOf(scope.get(name)?.type)?.every((size) => size !== undefined);
      flows.set(name, isKnown ? { ...flow, isCounted: false } : flow);
    }
  }
  const firstAxis = (name: string): FirstAxis => {
    const shape = shapeOf(scope.get(name)?.type);
    if (shape?.length === 0 || shape?.[0] !== undefined)
      return shape[0] === BATCH ? "batch" : "other";
    return flows.get(name)?.isCounted ? "counted" : "unknown";
  };
  const names = graph.outputs.map(({ name }) => name);
  const mixer = names.map((name) => flows.get(name)?.mixer).find(Boolean);
  const firstAxes = new Map(names.map((name) => [name, firstAxis(name)]));
  const unproven = firstUnproven(graph, batched, { sites, results });
  return {
    mixer: mixer && describeNode(mixer),
    unproven: unproven && describeNode(unproven),
    firstAxes,
  };
}

function withBatchAxis(model: Model, batched: readonly string[]): Model {
  const bare = mapGraphs(sortGraph(model.graph), (graph) => ({ ...graph, valueInfo: [] }));
  const inputs = bare.inputs.map(({ name, type }) => {
    if (!batched.includes(name) || type?.kind !== "tensor" || !type.shape) return { name, type };
    const others = type.shape
      .slice(1)
      .map((size, axis): Dimension => (Number(size) > 0 ? size : size || `${name} ${axis}`));
    return { name, type: { ...type, shape: [BATCH, ...others] } };
  });
  const outputs = bare.outputs.map(({ name }) => ({ name }));
  return { ...model, graph: { ...bare, inputs, outputs } };
}

function flowOf(
  node: GraphNode,
  flows: ReadonlyMap<string, Flow>,
  sites: ReadonlyMap<GraphNode, Site>,
): Flow {
  const operator = operatorOf(node);
  const read = readsThatCount(node, sites.get(node)).flatMap((name) => flows.get(name) ?? []);
  const isFedAt = (at: number): boolean => flows.get(node.inputs[at])?.isFed ?? false;
  const isCounted =
    read.some((flow) => flow.isCounted) || (SHAPED_BY.get(operator) ?? []).some(isFedAt);
  const readsShape = operator === "Shape" || operator === "Size";
  const isFed = readsShape ? isCounted : read.some((flow) => flow.isFed);
  if (!isFed) return { isFed, isCounted };
  const mixes = (each: GraphNode): boolean => {
    const site = sites.get(each);
    return site !== undefined && mixesRows(site, each === node && isFedAt(0));
  };
  const own = isMap(node, sites.get(node)) ? undefined : allNodes({ nodes: [node] }).find(mixes);
  return { isFed, isCounted, mixer: read.find((flow) => flow.mixer)?.mixer ?? own };
}

/** Of one slice, Gather gives that slice or fails. So a converted assertion changes no answer. */
function readsThatCount(node: GraphNode, site: Site | undefined): string[] {
  const isOfOne = site?.operator === "Gather" && site.shape(0)?.at(site.number("axis", 0)) === 1;
  return isOfOne && site.shape(1)?.length === 0 ? [node.inputs[0]] : readsOf(node);
}

/** A Scan with no state runs its body on each row alone. */
function isMap({ inputs }: GraphNode, site: Site | undefined): boolean {
  return site?.operator === "Scan" && site.number("num_scan_inputs", 0) === inputs.length;
}

/** Whether the operators show that each row of a batch has the answer that it has alone, and in its place. */
export function keepsRowsApart(model: Model): boolean {
  const inputs = requiredInputs(model.graph);
  if (inputs.some(({ type }) => !shapeOf(type)?.length)) return false;
  const { mixer, unproven, firstAxes } = traceRows(
    model,
    inputs.map(({ name }) => name),
  );
  return !mixer && !unproven && [...firstAxes.values()].every((axis) => axis === "batch");
}
