import { quote } from "@pipeport/errors";
import { constantOf } from "../constant.js";
import { calleeId, finiteFunctions, instantiate } from "../functions.js";
import type {
  Dimension,
  Graph,
  GraphNode,
  LocalFunction,
  Model,
  Opsets,
  ValueType,
} from "../model.js";
import { describeNode, operatorOf, plainDomain } from "../node.js";
import {
  NEWEST_VERSIONS,
  signatureFaults,
  signatureOf,
  versionOf,
} from "../operators/signature.js";
import { describeValueType } from "../value-type.js";
import { subgraphsOf } from "../walk.js";
import { bodyInputs, controlFlowOutputs } from "./control-flow.js";
import { constantFact, itemsOf } from "./items.js";
import { ALGEBRA_RULES } from "./rules/algebra.js";
import { CLASSICAL_RULES } from "./rules/classical.js";
import { CONTAINER_RULES } from "./rules/containers.js";
import { ELEMENTWISE_RULES } from "./rules/elementwise.js";
import { LAYOUT_RULES, provenReshape } from "./rules/layout.js";
import { NETWORK_RULES } from "./rules/network.js";
import { type Fact, type Inferred, type ShapeRule, Site } from "./site.js";
import { InferenceError } from "./sizes.js";
import { bothTypes, contradicts, mapSizes, typedOutputs, withoutShape } from "./types.js";

const RULES: ReadonlyMap<string, ShapeRule> = new Map(
  [
    ELEMENTWISE_RULES,
    LAYOUT_RULES,
    ALGEBRA_RULES,
    NETWORK_RULES,
    CLASSICAL_RULES,
    CONTAINER_RULES,
  ].flatMap(Object.entries),
);

/**
 * - `check` believes what the file declares and does not follow arithmetic on shapes, as
 *   `onnx.checker` does.
 * - `describe` believes the file and follows the arithmetic, to know the most.
 * - `prove` believes only what a runtime enforces, since declared shapes are often stale and one
 *   symbol often stands for two sizes. Each size that is not fixed gets a symbol of its own.
 */
export type Purpose = "check" | "describe" | "prove";

/** The values that a graph can see. */
export class Scope {
  readonly own = new Map<string, Fact>();

  constructor(
    readonly opsets: Opsets,
    readonly declared: ReadonlyMap<string, ValueType | undefined> = new Map(),
    private readonly outer?: Scope,
  ) {}

  get(name: string): Fact | undefined {
    return this.own.get(name) ?? this.outer?.get(name);
  }
}

export interface Listener {
  fault?(subject: string, cause: string): void;
  visit?(site: Site, outputs: readonly Fact[]): void;
}

/** Works out types and shapes. An operator with no rule gives "unknown", and never a fault. */
export class Inference {
  readonly #functions: ReadonlyMap<string, LocalFunction>;
  /** Passes visit the same nodes and weights many times, and must meet the same symbols. */
  readonly #sites = new WeakMap<GraphNode, { site: Site; outputs: readonly Fact[] }>();
  readonly #given = new WeakMap<object, Fact>();
  #namesMade = 0;

  constructor(
    model: Model,
    private readonly purpose: Purpose,
    private readonly listener: Listener = {},
  ) {
    this.#functions = finiteFunctions(model);
  }

  /** Infers a whole graph. `inputs` are the types that the node which runs a subgraph gives it. */
  graph(graph: Graph, outer: Scope, inputs?: readonly (ValueType | undefined)[]): Scope {
    const scope = this.enter(graph, outer, inputs);
    for (const node of graph.nodes) this.node(node, scope);
    return scope;
  }

  /** The scope of a graph before its first node. */
  enter(graph: Graph, outer: Scope, inputs?: readonly (ValueType | undefined)[]): Scope {
    const declared = new Map(
      [...(graph.valueInfo ?? []), ...graph.outputs].map(({ name, type }) => [name, type]),
    );
    const scope = new Scope(outer.opsets, declared, outer);
    const define = (name: string, fact: Fact): void => {
      scope.own.set(
        name,
        this.#reconcile(fact, declared.get(name), () => `the value ${quote(name)}`, "is"),
      );
    };
    for (const [name, value] of graph.initializers)
      define(
        name,
        this.#once(value, () => constantFact(value)),
      );
    for (const [name, { values, dims }] of graph.sparseInitializers ?? []) {
      define(name, { type: { kind: "tensor", element: values.element, shape: dims } });
    }
    for (const [at, input] of graph.inputs.entries()) {
      const subject = (): string => `the input ${quote(input.name)} of ${quote(graph.name)}`;
      const given = inputs ? { type: inputs[at] } : scope.own.get(input.name);
      const fact = this.#reconcile(given ?? {}, input.type, subject, "is given");
      if (inputs) define(input.name, fact);
      // An initializer is then only a default, whose shape a caller may change with its value.
      else
        define(
          input.name,
          this.#once(input, () => ({ type: this.#named(plain(input.type), true) ?? fact.type })),
        );
    }
    return scope;
  }

  site(node: GraphNode, scope: Scope): Site {
    const inputs = node.inputs.map((name) => (name ? scope.get(name) : undefined));
    const known = this.#sites.get(node)?.site;
    if (known?.inputs.every((input, at) => input === inputs[at])) return known;
    const version = versionOf(scope.opsets, node.domain) ?? 0;
    const isTooNew = version > (NEWEST_VERSIONS.get(plainDomain(node.domain)) ?? 0);
    const signature =
      isTooNew && this.purpose === "prove" ? undefined : signatureOf(operatorOf(node), version);
    const fits = signature && signatureFaults(node, signature).length === 0;
    return new Site(node, fits ? signature : undefined, inputs);
  }

  /** What is known of a node's outputs. They are added to the scope. */
  node(node: GraphNode, scope: Scope): readonly Fact[] {
    const site = this.site(node, scope);
    const known = this.#sites.get(node);
    const outputs =
      known?.site === site && subgraphsOf(node).length === 0
        ? known.outputs
        : this.#outputs(site, scope);
    this.#sites.set(node, { site, outputs });
    for (const [at, name] of node.outputs.entries()) if (name) scope.own.set(name, outputs[at]);
    this.listener.visit?.(site, outputs);
    return outputs;
  }

  #outputs(site: Site, scope: Scope): Fact[] {
    const { node } = site;
    let facts: readonly Fact[] = [];
    try {
      facts = this.#infer(site, scope);
    } catch (error) {
      if (!(error instanceof InferenceError)) throw error;
      this.listener.fault?.(describeNode(node), error.message);
    }
    return node.outputs.map((name, at) =>
      this.#reconcile(
        facts[at] ?? {},
        scope.declared.get(name),
        () => describeNode(node),
        `makes ${quote(name)}`,
      ),
    );
  }

  #infer(site: Site, scope: Scope): readonly Fact[] {
    const { node, signature } = site;
    if (site.operator === "Constant") return [constantNodeFact(node)];
    const callee = this.#functions.get(calleeId(node));
    if (callee && !signature) return this.#call(callee, site, scope);
    if (!signature) return [];
    return typedOutputs(site, signature, () => this.#apply(site, scope)).map((type, at) => ({
      type: this.#named(type, false),
      items: at === 0 && this.purpose !== "check" ? itemsOf(site, type) : undefined,
    }));
  }

  #apply(site: Site, scope: Scope): readonly Inferred[] {
    const bodies = subgraphsOf(site.node);
    if (this.purpose === "prove" && site.operator === "Reshape") return [provenReshape(site)];
    if (bodies.length === 0) return [RULES.get(site.operator)?.(site) ?? []].flat();
    return controlFlowOutputs(site, bodies, (body) => {
      const inner = this.graph(body, scope, bodyInputs(site));
      return body.outputs.map(({ name }) => inner.get(name)?.type);
    });
  }

  #call(callee: LocalFunction, { node }: Site, scope: Scope): Fact[] {
    const body = instantiate(callee, node, (stem) => `${callee.name}#${++this.#namesMade}/${stem}`);
    const inner = this.graph(body, new Scope(callee.opsets, undefined, scope), []);
    return body.outputs.map(({ name }) => ({ type: inner.get(name)?.type }));
  }

  #reconcile(fact: Fact, stated: ValueType | undefined, subject: () => string, verb: string): Fact {
    if (!stated) return fact;
    if (this.purpose === "prove") return fact.type ? fact : { type: withoutShape(stated) };
    const declared = plain(stated);
    if (!contradicts(declared, fact.type)) return { ...fact, type: bothTypes(declared, fact.type) };
    const cause = `${verb} ${describeValueType(fact.type)}, and it is declared as ${describeValueType(stated)}`;
    this.listener.fault?.(subject(), cause);
    return fact;
  }

  #named(type: ValueType | undefined, isInput: boolean): ValueType | undefined {
    if (this.purpose !== "prove") return type;
    // Some exporters give an input the size 0 where they mean any size.
    const isKept = (size: Dimension): boolean =>
      isInput ? typeof size === "number" && size > 0 : size !== undefined;
    const named = mapSizes(type, (size) => (isKept(size) ? size : `?${++this.#namesMade}`));
    return named?.kind === "tensor" ? named : withoutShape(named);
  }

  #once(key: object, make: () => Fact): Fact {
    const fact = this.#given.get(key) ?? make();
    this.#given.set(key, fact);
    return fact;
  }
}

/** Some exporters write an unknown size as -1 or as an empty symbol. */
function plain(type: ValueType | undefined): ValueType | undefined {
  return mapSizes(type, (size) =>
    size === "" || (typeof size === "number" && size < 0) ? undefined : size,
  );
}

function constantNodeFact(node: GraphNode): Fact {
  const { length } = Object.keys(node.attributes);
  if (length !== 1) throw new InferenceError(`has ${length} values, and takes one`);
  const [constant, { sparse_value: sparse }] = [constantOf(node), node.attributes];
  if (constant) return constantFact(constant);
  if (sparse?.kind !== "sparseTensor") return {};
  return {
    type: { kind: "tensor", element: sparse.value.values.element, shape: sparse.value.dims },
  };
}

/** The type of each value of the main graph, as far as it is declared or can be inferred. */
export function inferTypes(model: Model): Map<string, ValueType | undefined> {
  const { own } = new Inference(model, "describe").graph(model.graph, new Scope(model.opsets));
  return new Map([...own].map(([name, { type }]) => [name, type]));
}

/** The types of each node's outputs, in subgraphs too. */
export function inferNodeTypes(model: Model): Map<GraphNode, (ValueType | undefined)[]> {
  const types = new Map<GraphNode, (ValueType | undefined)[]>();
  const visit: Listener["visit"] = ({ node }, outputs) =>
    types.set(
      node,
      outputs.map(({ type }) => type),
    );
  new Inference(model, "describe", { visit }).graph(model.graph, new Scope(model.opsets));
  return types;
}
