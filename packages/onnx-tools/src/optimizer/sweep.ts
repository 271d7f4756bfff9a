import { bodyInputs } from "../inference/control-flow.js";
import { type Inference, Scope } from "../inference/infer.js";
import { constantFact } from "../inference/items.js";
import type { Site } from "../inference/site.js";
import { InferenceError } from "../inference/sizes.js";
import type { Graph, GraphNode, Model, ValueType } from "../model.js";
import { hasKernel } from "../operators/kernel.js";
import { versionOf } from "../operators/signature.js";
import { pruneGraph } from "../prune.js";
import type { Tensor } from "../tensor.js";
import { allGraphs, mapNodes, mapSubgraphs, renameValues, subgraphsOf } from "../walk.js";
import { Draft } from "./draft.js";
import type { Rule, Run } from "./pass.js";

/** Before this opset, broadcasting and many attributes meant something else. */
const OLDEST_OPSET = 7;

interface Context {
  readonly model: Model;
  readonly run: Run;
  readonly inference: Inference;
  readonly makeRule: (model: Model) => Rule;
  /** How often each value is read. A stale count can cost a fusion, and never a wrong answer. */
  readonly uses: Map<string, number>;
  /** The value that each replaced value is now read from. */
  readonly aliases: Map<string, string>;
  changes: number;
}

/** Tries a rule on every node, in subgraphs too. The model's names must be unique. */
export function sweep(
  model: Model,
  makeRule: Context["makeRule"],
  run: Run,
  inference: Inference,
): Model {
  const context: Context = {
    model,
    run,
    inference,
    makeRule,
    uses: new Map(),
    aliases: new Map(),
    changes: 0,
  };
  count(context, [...run.keep], 1);
  for (const { nodes, outputs } of allGraphs(model.graph)) {
    for (const { inputs } of nodes) count(context, inputs, 1);
    count(
      context,
      outputs.map(({ name }) => name),
      1,
    );
  }
  const graph = new GraphSweep(context, model.graph, new Scope(model.opsets)).result();
  return context.changes > 0 ? { ...model, graph } : model;
}

function count({ uses }: Context, names: readonly string[], by: number): void {
  for (const name of names) uses.set(name, (uses.get(name) ?? 0) + by);
}

class GraphSweep {
  readonly #scope: Scope;
  readonly #rule: Rule;
  readonly #outputs: ReadonlySet<string>;
  readonly #nodes: GraphNode[] = [];
  readonly #initializers: Map<string, Tensor>;
  readonly #writers = new Map<string, Site>();
  /** Values that will take over the name of an output or a kept value that they replace. */
  readonly #heirs = new Map<string, string>();

  constructor(
    private readonly context: Context,
    private readonly graph: Graph,
    outer: Scope,
    inputs?: readonly (ValueType | undefined)[],
  ) {
    this.#scope = context.inference.enter(graph, outer, inputs);
    this.#rule = context.makeRule(context.model);
    this.#outputs = new Set(graph.outputs.map(({ name }) => name));
    this.#initializers = new Map(graph.initializers);
  }

  result(): Graph {
    const before = this.context.changes;
    for (const node of this.graph.nodes) this.#visit(this.#rewired(node));
    // Even with no change of its own, a subgraph may read a value that was replaced outside it.
    const graph = { ...this.graph, nodes: this.#nodes, initializers: this.#initializers };
    if (this.context.changes === before) return graph;
    const valueInfo = graph.valueInfo?.filter(
      ({ name }) =>
        !this.#heirs.has(name) && (this.#writers.has(name) || !this.context.aliases.has(name)),
    );
    return pruneGraph(
      this.#heirs.size > 0
        ? renameValues({ ...graph, valueInfo }, this.#heirs)
        : { ...graph, valueInfo },
    );
  }

  #rewired(node: GraphNode): GraphNode {
    const { aliases, inference } = this.context;
    const inputs = node.inputs.map((name) => aliases.get(name) ?? name);
    const rewired = node.inputs.some((name) => aliases.has(name)) ? { ...node, inputs } : node;
    return mapSubgraphs(rewired, (body) => {
      const types = givenTypes(inference.site(rewired, this.#scope));
      return new GraphSweep(this.context, body, this.#scope, types).result();
    });
  }

  #visit(node: GraphNode): void {
    const { inference, run, uses, model } = this.context;
    const outputs = inference.node(node, this.#scope);
    const site = inference.site(node, this.#scope);
    const draft = new Draft(run, outputs, this.#writers, uses);
    const isOld =
      (versionOf(model.opsets, "") ?? OLDEST_OPSET) < OLDEST_OPSET && site.operator !== "Identity";
    const given = isOld ? undefined : tried(() => this.#rule(site, draft));
    const values = typeof given === "string" ? [given] : given;
    if (values && this.#isSound(node, draft, values)) this.#replace(node, draft, values);
    else this.#add(site);
  }

  #add(site: Site): void {
    this.#nodes.push(site.node);
    for (const name of site.node.outputs) this.#writers.set(name, site);
  }

  #isSound(node: GraphNode, draft: Draft, values: readonly string[]): boolean {
    const { inference, uses, model } = this.context;
    if (node.outputs.some((name, at) => name && !values[at] && uses.get(name))) return false;
    const trial = new Scope(model.opsets, undefined, this.#scope);
    for (const [name, value] of draft.constants) trial.own.set(name, constantFact(value));
    for (const added of draft.nodes) {
      const site = inference.site(added, trial);
      if (draft.invented.has(added) && !(site.signature && hasKernel(site))) return false;
      inference.node(added, trial);
    }
    // An output that cannot take the place of its replacement needs an Identity.
    const isMade = (value: string): boolean =>
      draft.nodes.some(({ outputs }) => outputs.includes(value));
    return node.outputs.every((name, at) => {
      if (!this.#outputs.has(name) || isMade(values[at]) || this.#canInherit(values[at], draft))
        return true;
      const isTensor = (this.#scope.get(name)?.type?.kind ?? "tensor") === "tensor";
      return isTensor && node.opType !== "Identity" && versionOf(model.opsets, "") !== undefined;
    });
  }

  /** An output of a subgraph must come from a node, and an input must keep its name. */
  #canInherit(value: string, draft: Draft): boolean {
    if (this.#outputs.has(value) || this.context.run.keep.has(value) || this.#heirs.has(value))
      return false;
    if (this.#writers.has(value)) return true;
    const isWeight =
      draft.constants.has(value) ||
      (this.#initializers.has(value) && !!this.#scope.get(value)?.constant);
    return isWeight && this.graph === this.context.model.graph;
  }

  #replace(node: GraphNode, draft: Draft, values: readonly string[]): void {
    const { context } = this;
    context.changes++;
    const names = this.#handOver(node, draft, values);
    const rename = (name: string): string => names.get(name) ?? name;
    for (const [name, value] of draft.constants) {
      this.#initializers.set(rename(name), value);
      this.#scope.own.set(rename(name), constantFact(value));
    }
    for (const added of mapNodesOf(draft.nodes, rename)) {
      // What is known of the node, such as its metadata, passes to the one that does its work.
      const isHeir = added.outputs.some((name) => name && node.outputs.includes(name));
      const isOnlyHeir =
        isHeir &&
        subgraphsOf(node).length === 0 &&
        node.outputs.every((name) => added.outputs.includes(name));
      this.#insert(
        isOnlyHeir ? { ...added, name: node.name, rest: node.rest ?? added.rest } : added,
      );
    }
    for (const [at, name] of node.outputs.entries()) {
      if (name && values[at] && rename(values[at]) !== name)
        this.#alias(name, rename(values[at]), draft);
    }
    this.#release(node);
  }

  /** The values that the draft made take the names of those that they replace. */
  #handOver(node: GraphNode, draft: Draft, values: readonly string[]): Map<string, string> {
    const made = new Set(draft.nodes.flatMap(({ outputs }) => outputs));
    const names = new Map<string, string>();
    for (const [at, name] of node.outputs.entries()) {
      const isWeight =
        draft.constants.has(values[at]) &&
        (!this.#outputs.has(name) || this.#canInherit(values[at], draft));
      if (name && values[at] && (made.has(values[at]) || isWeight) && !names.has(values[at]))
        names.set(values[at], name);
    }
    return names;
  }

  #insert(node: GraphNode): void {
    count(this.context, node.inputs, 1);
    this.context.inference.node(node, this.#scope);
    this.#add(this.context.inference.site(node, this.#scope));
  }

  #alias(name: string, value: string, draft: Draft): void {
    const { aliases, uses, run } = this.context;
    aliases.set(name, value);
    count(this.context, [value], uses.get(name) ?? 0);
    if (!this.#outputs.has(name) && !run.keep.has(name)) return;
    if (this.#canInherit(value, draft)) this.#heirs.set(value, name);
    else if (this.#outputs.has(name)) {
      this.#insert({
        domain: "",
        opType: "Identity",
        inputs: [value],
        outputs: [name],
        attributes: {},
      });
    }
  }

  /** Takes away the reads of a node that is gone, and of the nodes that only it needed. */
  #release(gone: GraphNode): void {
    const { uses } = this.context;
    const waiting = [...gone.inputs];
    for (let name = waiting.pop(); name !== undefined; name = waiting.pop()) {
      count(this.context, [name], -1);
      const writer = name ? this.#writers.get(name)?.node : undefined;
      if (uses.get(name) === 0 && writer?.outputs.every((output) => !uses.get(output)))
        waiting.push(...writer.inputs);
    }
  }
}

function mapNodesOf(
  nodes: readonly GraphNode[],
  rename: (name: string) => string,
): readonly GraphNode[] {
  const graph = { name: "", inputs: [], outputs: [], nodes, initializers: new Map() };
  return mapNodes(graph, (node) => ({
    ...node,
    inputs: node.inputs.map(rename),
    outputs: node.outputs.map(rename),
  })).nodes;
}

function givenTypes(site: Site): readonly (ValueType | undefined)[] {
  return tried(() => bodyInputs(site)) ?? [];
}

/** A node that does not fit its inputs is left for the runtime to report. */
function tried<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof InferenceError) return undefined;
    throw error;
  }
}
