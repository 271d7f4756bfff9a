/** PMML spells a vector's arithmetic slot by slot. This joins the slots again. No value changes. */
import { fromInputsUp, type Node, ops, rebuilt } from "@pipeport/plan";

export class Vectorizer {
  readonly #numbers = new Map<string | Node, number>();
  readonly #joined = new Map<Node, { nodes: readonly Node[]; whole: Node }[]>();

  /** The same for all scalars that do one thing, each to slots and constants of its own. */
  readonly #shapeOf: (node: Node) => number = fromInputsUp((node) => {
    const operation = operationOf(node);
    const inputs = node.kind === "pick" ? [] : node.inputs.map(this.#shapeOf);
    const key = operation === undefined ? node : `${operation} ${inputs}`;
    if (!this.#numbers.has(key)) this.#numbers.set(key, this.#numbers.size);
    return this.#numbers.get(key) ?? 0;
  });

  /** The parts as one vector, with each run of one shape as a single operation. */
  concat(parts: readonly Node[]): Node {
    const runs: Node[][] = [];
    for (const part of parts) {
      const run = runs.at(-1);
      if (run && this.#shapeOf(run[0]) === this.#shapeOf(part)) run.push(part);
      else runs.push([part]);
    }
    return ops.concat(runs.flatMap((run) => this.#asVector(run) ?? run));
  }

  /** Whether any of the flags holds. */
  or(flags: readonly Node[]): Node {
    const groups = new Map<number, Node[]>();
    for (const flag of flags) {
      const group = groups.get(this.#shapeOf(flag)) ?? [];
      groups.set(this.#shapeOf(flag), group);
      group.push(flag);
    }
    const tests = [...groups.values()].flatMap((group) => {
      const vector = this.#asVector(group);
      return vector ? ops.any(vector) : group;
    });
    return ops.anyOf(tests);
  }

  #asVector(nodes: readonly Node[]): Node | undefined {
    const whole = nodes.length > 1 && nodes[0].width === undefined ? this.#join(nodes) : undefined;
    return whole?.width === nodes.length ? whole : undefined;
  }

  /** A vector of the nodes' values, or a scalar where they all have one value. */
  #join(nodes: readonly Node[]): Node {
    const [first] = nodes;
    const isSame = (others: readonly Node[]): boolean =>
      others.length === nodes.length && others.every((other, at) => other === nodes[at]);
    const known = this.#joined.get(first) ?? [];
    const whole = known.find((each) => isSame(each.nodes))?.whole ?? this.#joinAfresh(nodes);
    this.#joined.set(first, [...known, { nodes, whole }]);
    return whole;
  }

  #joinAfresh(nodes: readonly Node[]): Node {
    const [first] = nodes;
    if (nodes.every((node) => node === first)) return first;
    if (first.kind === "pick") return ops.concat(nodes);
    if (first.kind === "constant") {
      const values = nodes.map((node) => (node.kind === "constant" ? Number(node.value) : 0));
      return values.every((value) => Object.is(value, values[0])) ? first : ops.constant(values);
    }
    const inputs = first.inputs.map((_, at) => this.#join(nodes.map((node) => node.inputs[at])));
    return rebuilt(first, inputs);
  }
}

/** What a scalar node does, if it would do the same to each slot of a vector. */
function operationOf(node: Node): string | undefined {
  if (node.width !== undefined) return undefined;
  switch (node.kind) {
    case "arithmetic":
    case "logic":
      return node.operator;
    case "compare":
      return node.inputs[0].type === "number" ? node.operator : undefined;
    case "math":
      return node.name;
    case "test":
      return node.test === "nan" ? node.test : undefined;
    case "choose":
    case "constant":
    case "pick":
      return node.type === "number" ? node.kind : undefined;
    default:
      return undefined;
  }
}
