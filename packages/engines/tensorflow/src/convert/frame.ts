import { InputError, quote } from "@pipeport/errors";
import { type Node, type Nodes, type Reference, tensorName } from "../format/graph.js";
import type { CallFrame, Operation } from "./call.js";
import { Call, type Outputs } from "./call.js";
import type { Emitter } from "./emitter.js";
import type { Session } from "./session.js";
import { attempt, Blocked, blockedAt, refined, Unsupported, type Value } from "./values.js";

/** What TensorFlow 1's branches and loops read depends on their predicates, so they ask for it. */
const READS_FOR_ITSELF = new Set(["Merge", "RefMerge", "Exit", "RefExit"]);

/** One run through the main graph or a function. A node is converted when it is first needed. */
export class Frame implements CallFrame {
  readonly #results = new Map<string, Outputs>();

  constructor(
    readonly frames: Frames,
    readonly nodes: Nodes,
    readonly g: Emitter,
    /** The tensors that are given, and not computed, by their full names. */
    private readonly fed: ReadonlyMap<string, Value> = new Map(),
    private readonly outer?: Frame,
  ) {}

  get session(): Session {
    return this.frames.session;
  }

  call(name: string, values: readonly Value[], g: Emitter): Value[] {
    return this.frames.call(name, values, g);
  }

  /** A frame for a branch or a loop's body among the same nodes. It sees what this one has made. */
  inner(g: Emitter, fed: ReadonlyMap<string, Value> = new Map()): Frame {
    return new Frame(this.frames, this.nodes, g, new Map([...this.fed, ...fed]), this);
  }

  node(name: string): Node {
    const node = this.nodes.get(name);
    if (node) return node;
    const { path } = this.session.model;
    throw new InputError(`${path} is damaged: its graph has no node ${quote(name)}.`);
  }

  value(reference: Reference): Value {
    const fed = this.fed.get(tensorName(reference));
    if (fed) return fed;
    const [node, outputs] = [this.node(reference.node), this.run(reference.node)];
    if (outputs instanceof Blocked) return outputs;
    const all = outputs instanceof Map ? [...outputs.values()].flat() : [outputs].flat();
    const { group, index } = reference;
    const value = (outputs instanceof Map && group ? [outputs.get(group)].flat() : all)[index];
    if (!value) return blockedAt(node, `is read for ${group ?? index}, an output not converted`);
    if (value.kind !== "dense") return value;
    const place = group && outputs instanceof Map ? all.indexOf(value) : index;
    return refined(value, node.attributes.shapes("_output_shapes")[place]);
  }

  /** Graphs can be deeper than the call stack, so this keeps a stack of its own. */
  run(name: string): Outputs {
    const [stack, waiting] = [[name], new Set<string>()];
    for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
      if (this.#known(top)) {
        stack.pop();
        continue;
      }
      const node = this.node(top);
      const needed = this.#needs(node).filter((each) => !this.#known(each));
      if (needed.length === 0) this.#results.set(top, this.#convert(node));
      else if (waiting.has(top)) this.#results.set(top, blockedAt(node, "is part of a cycle"));
      waiting.add(top);
      stack.push(...needed.reverse());
    }
    return this.#known(name) ?? [];
  }

  /** Keeps what one node has worked out for several, as for the Exits of one loop. */
  remember(name: string, outputs: Outputs): void {
    this.#results.set(name, outputs);
  }

  #known(name: string): Outputs | undefined {
    return this.#results.get(name) ?? (this.outer ? this.outer.#known(name) : undefined);
  }

  #reads({ op, inputs }: Node): readonly Reference[] {
    if (READS_FOR_ITSELF.has(op)) return [];
    return op === "Switch" || op === "RefSwitch" ? inputs.slice(0, 1) : inputs;
  }

  #controls({ controls }: Node): string[] {
    return controls.filter((name) => !this.fed.has(`${name}:0`));
  }

  #needs(node: Node): string[] {
    const computed = this.#reads(node).filter((input) => !this.fed.has(tensorName(input)));
    return [...this.#controls(node), ...computed.map((input) => input.node)];
  }

  #convert(node: Node): Outputs {
    const inputs = this.#reads(node).map((input) => this.value(input));
    const controls = this.#controls(node).map((name) => this.run(name));
    const outputs = attempt(node, () => {
      const operation = this.frames.operation(node.op);
      return this.g.from(node.name, () => operation(new Call(node, inputs, this), this.g));
    });
    const causes = outputs instanceof Blocked ? [outputs, ...inputs] : [];
    return Blocked.among([...causes, ...controls]) ?? outputs;
  }
}

/** Opens the frames of one conversion: those of its loaders, and one for each call. */
export class Frames {
  /** The calls that are in no branch and no loop, and whose tensors can so be fetched. */
  readonly calls: Frame[] = [];
  #depth = 0;

  constructor(
    readonly session: Session,
    private readonly operations: ReadonlyMap<string, Operation>,
  ) {}

  /** Restores the variables, but for those that are known to change, and fills the tables. */
  load(changing: ReadonlyMap<Node, Blocked>): void {
    const { nodes, loaders, assets } = this.session.model.graph;
    const paths = [...assets].map(
      ([name, file]) => [name, this.session.g.scalar("string", file)] as const,
    );
    this.session.isLoading = true;
    this.session.g.eagerly(() => {
      // What a loader asserts is no part of the answers, so it gets a graph of its own.
      const g = this.session.g.subgraph();
      for (const name of loaders) new Frame(this, nodes, g, new Map(paths)).run(name);
    });
    this.session.isLoading = false;
    for (const [node, content] of changing) {
      this.session.changed.set(node, content);
      this.session.variables.set(node, { kind: "variable", node, content });
    }
  }

  operation(op: string): Operation {
    if (this.session.model.graph.functions.has(op))
      return ({ inputs }, g) => this.call(op, inputs, g);
    const operation = this.operations.get(op);
    if (!operation) throw new Unsupported("is an operation that pipeport does not know");
    return operation;
  }

  /** Writes a function's body out in place. */
  call(name: string, values: readonly Value[], g: Emitter): Value[] {
    const { functions } = this.session.model.graph;
    const callee = functions.get(name);
    if (!callee) throw new Unsupported(`calls ${quote(name)}, which the file does not have`);
    if (this.#depth > functions.size) throw new Unsupported("calls a function that calls itself");
    const fed = new Map(callee.parameters.map((parameter, at) => [`${parameter}:0`, values[at]]));
    const frame = new Frame(this, callee.nodes, g, fed);
    if (g === this.session.g) this.calls.push(frame);
    this.#depth++;
    const effects = callee.effects.map((effect) => frame.run(effect));
    const results = callee.results.map((result) => frame.value(result));
    this.#depth--;
    if (Blocked.among(effects)) throw Blocked.among([...effects, ...results]);
    return results;
  }
}
