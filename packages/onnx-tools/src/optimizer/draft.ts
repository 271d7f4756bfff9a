import { type Attributes, splitOperator, toAttributes } from "../graph-builder.js";
import type { Fact, Site } from "../inference/site.js";
import type { Graph, GraphNode } from "../model.js";
import { type Tensor, tensor } from "../tensor.js";
import type { Editor, Run } from "./pass.js";

const LARGEST_INT64 = 2n ** 63n - 1n;

/** What one rule would put in the place of one node. */
export class Draft implements Editor {
  readonly nodes: GraphNode[] = [];
  readonly constants = new Map<string, Tensor>();
  /** The nodes whose operators the rule chose, and which must therefore be shown to run. */
  readonly invented = new Set<GraphNode>();

  constructor(
    readonly run: Run,
    readonly outputs: readonly Fact[],
    private readonly writers: ReadonlyMap<string, Site>,
    private readonly counts: ReadonlyMap<string, number>,
  ) {}

  writer(name: string, ...operators: readonly string[]): Site | undefined {
    const site = this.writers.get(name);
    return site && operators.includes(site.operator) ? site : undefined;
  }

  soleWriter(name: string, ...operators: readonly string[]): Site | undefined {
    return this.uses(name) === 1 ? this.writer(name, ...operators) : undefined;
  }

  uses(name: string): number {
    return this.counts.get(name) ?? 0;
  }

  constant(value: Tensor): string {
    const name = this.run.freshName("constant");
    this.constants.set(name, value);
    return name;
  }

  ints(values: readonly number[]): string {
    // The largest int64, which means "to the end", is rounded up when it is read as a number.
    return this.constant(
      tensor(
        "int64",
        values.map((value) => (value >= 2 ** 63 ? LARGEST_INT64 : value)),
      ),
    );
  }

  op(operator: string, inputs: readonly string[], attributes: Attributes = {}): string {
    const { domain, opType } = splitOperator(operator);
    const outputs = [this.run.freshName(opType)];
    const node = { domain, opType, inputs, outputs, attributes: toAttributes(attributes) };
    this.nodes.push(node);
    this.invented.add(node);
    return outputs[0];
  }

  /** An attribute that is given as undefined is taken away. */
  copy(node: GraphNode, inputs: readonly string[], attributes: Attributes = {}): string[] {
    const outputs = node.outputs.map((name) => name && this.run.freshName(node.opType));
    // The original may live on, and ONNX Runtime refuses two nodes of one name.
    this.nodes.push({
      ...node,
      name: undefined,
      inputs,
      outputs,
      attributes: toAttributes({ ...node.attributes, ...attributes }),
    });
    return outputs;
  }

  splice({ initializers, nodes, outputs }: Graph): string[] {
    for (const [name, value] of initializers) this.constants.set(name, value);
    for (const node of nodes)
      this.nodes.push({ ...node, name: node.name && this.run.freshName(node.name) });
    return outputs.map(({ name }) => name);
  }
}
