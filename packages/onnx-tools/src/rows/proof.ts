/**
 * Shows that a graph keeps rows apart, node by node: each value that comes from the rows has one axis
 * for them, and at each place on it, the items of just that row.
 */
import { type Fact, type Site, shapeOf } from "../inference/site.js";
import type { Graph, GraphNode } from "../model.js";
import { readsOf } from "../walk.js";
import { isRowWise, rowAxis } from "./apart.js";
import { BATCH } from "./mixing.js";

/** What a value depends on: the rows' items, or only how many rows there are. */
type Source = "rows" | "count";

export interface Inferred {
  readonly sites: ReadonlyMap<GraphNode, Site>;
  readonly results: ReadonlyMap<GraphNode, readonly Fact[]>;
}

/** For each operator: the inputs that say only what shape its output has. */
const SHAPE_INPUTS: Readonly<Record<string, readonly number[]>> = {
  ConstantOfShape: [0],
  Expand: [1],
  Reshape: [1],
  Resize: [3],
  Slice: [2],
  Tile: [1],
};

/** The first node for which that cannot be shown. */
export function firstUnproven(
  graph: Graph,
  batched: readonly string[],
  { sites, results }: Inferred,
): GraphNode | undefined {
  const sources = new Map(batched.map((name): [string, Source] => [name, "rows"]));
  const needed = new Set([
    ...graph.nodes.flatMap(readsOf),
    ...graph.outputs.map(({ name }) => name),
  ]);
  for (const node of graph.nodes) {
    const [site, outputs = []] = [sites.get(node), results.get(node)];
    const read = sourcesRead(node, sources);
    if (!site || read.size === 0) continue;
    const readsShape = site.operator === "Shape" || site.operator === "Size";
    const source = read.has("rows") && !readsShape ? "rows" : "count";
    const axes = node.inputs.map((name, at) =>
      sources.get(name) === "rows" ? rowAxis(site.shape(at)) : undefined,
    );
    for (const [at, name] of node.outputs.entries()) {
      if (!needed.has(name) || (source === "count" && isSettled(outputs[at]))) continue;
      sources.set(name, source);
      if (source === "count") continue;
      const output = shapeOf(outputs[at]?.type) ?? [];
      const isApart = isMap(site, axes) || isRowWise({ site, axes, output });
      if (read.has("count") || !isApart) return node;
    }
  }
  const counted = graph.outputs.find(({ name }) => sources.get(name) === "count");
  return counted && graph.nodes.find(({ outputs }) => outputs.includes(counted.name));
}

function sourcesRead(node: GraphNode, sources: ReadonlyMap<string, Source>): Set<Source> {
  const shapes = (SHAPE_INPUTS[node.opType] ?? []).map((at) => node.inputs[at]);
  const isShape = (name: string): boolean => shapes.includes(name) && sources.get(name) === "count";
  return new Set(readsOf(node).flatMap((name) => (isShape(name) ? [] : (sources.get(name) ?? []))));
}

/** Whether some sizes are known to leave the batch's out. */
function isSettled(fact: Fact | undefined): boolean {
  return !!fact?.items?.every((size) => size !== undefined && !String(size).includes(BATCH));
}

/** A Scan with no state runs its body on each row alone. */
function isMap(site: Site, axes: readonly (number | undefined)[]): boolean {
  const isPlain = Object.keys(site.node.attributes).length === 2;
  const scansAll = site.number("num_scan_inputs", 0) === axes.length;
  return site.operator === "Scan" && isPlain && scansAll && axes.every((axis) => axis === 0);
}
