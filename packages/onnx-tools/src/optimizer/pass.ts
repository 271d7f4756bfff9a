import type { Attributes } from "../graph-builder.js";
import type { Fact, Site } from "../inference/site.js";
import type { Graph, GraphNode, Model } from "../model.js";
import type { Tensor } from "../tensor.js";

/** One kind of change. A name that it keeps must keep its value. */
export interface Pass {
  readonly name: string;
  /** It reorders arithmetic, so the last bits of an answer may change. */
  readonly rounds?: boolean;
  /** Operators of which a model must have one for the pass to matter. It saves a walk. */
  readonly needs?: readonly string[];
  /** Makes the rule that is tried on each node of one graph, in order. */
  readonly rule?: (model: Model) => Rule;
  /** For a change that is not one node's. It gives the same model if there is nothing to do. */
  readonly run?: (model: Model, run: Run) => Model;
}

/** Gives the values that take the place of a node's outputs, or nothing to leave it be. */
export type Rule = (site: Site, edit: Editor) => string | readonly string[] | undefined;

/** What all the passes over one model share. */
export interface Run {
  readonly isExact: boolean;
  /** Names that should outlive the passes, though they are no outputs. */
  readonly keep: ReadonlySet<string>;
  /** How many bytes the model may still grow by. */
  room: number;
  freshName(stem: string): string;
}

/** What a rule may ask and do. What it adds is dropped unless it gives a replacement. */
export interface Editor {
  readonly run: Run;
  /** What is known of the node's outputs. */
  readonly outputs: readonly Fact[];
  /** The node of this graph that writes a value, if it is one of these operators. */
  writer(name: string, ...operators: readonly string[]): Site | undefined;
  /** The same, if nothing else needs the value, so that the node can be absorbed. */
  soleWriter(name: string, ...operators: readonly string[]): Site | undefined;
  /** How often a value is read. Being an output or a kept name counts. */
  uses(name: string): number;
  constant(value: Tensor): string;
  ints(values: readonly number[]): string;
  /** Adds a node with one output. The change is dropped if ONNX Runtime has no kernel for it. */
  op(operator: string, inputs: readonly string[], attributes?: Attributes): string;
  /** Adds a copy of a node that reads other inputs, and gives its outputs. */
  copy(node: GraphNode, inputs: readonly string[], attributes?: Attributes): string[];
  /** Adds the weights and nodes of a graph whose names are unique, and gives its outputs. */
  splice(graph: Graph): string[];
}

/** The rule that gives the first of several rules' replacements. */
export function firstOf(...rules: readonly Rule[]): () => Rule {
  return () => (site, edit) => {
    for (const rule of rules) {
      const replacement = rule(site, edit);
      if (replacement) return replacement;
    }
    return undefined;
  };
}
