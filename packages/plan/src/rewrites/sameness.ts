import { isDeepStrictEqual } from "node:util";
import type { Node } from "../nodes/node.js";
import { nodesOf } from "../nodes/plan.js";

/** Finds the nodes that compute the same thing in the same way, though they were made apart. */
export class Sameness {
  /** The first node of each form that was seen, and its number. */
  readonly #firsts = new Map<Node, { node: Node; id: number }>();
  readonly #byKey = new Map<string, Node[]>();

  /** The first node that was seen with this one's form. */
  first(root: Node): Node {
    for (const node of nodesOf([root], (each) => this.#firsts.has(each))) this.#note(node);
    return this.#firsts.get(root)?.node ?? root;
  }

  #note(node: Node): void {
    const ids = node.inputs.map((input) => this.#firsts.get(input)?.id);
    const own = node.kind === "input" ? node.name : node.kind === "constant" ? node.value : "";
    const key = `${node.kind} ${ids} ${own instanceof Float64Array ? own.length : own}`;
    const alike = this.#byKey.get(key) ?? [];
    const twin = alike.find((other) =>
      isDeepStrictEqual({ ...other, inputs: [] }, { ...node, inputs: [] }),
    );
    if (!twin) this.#byKey.set(key, [...alike, node]);
    this.#firsts.set(node, (twin && this.#firsts.get(twin)) ?? { node, id: this.#firsts.size });
  }
}
