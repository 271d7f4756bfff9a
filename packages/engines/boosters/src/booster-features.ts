import { expectedValue, hasCover, type Node, ops, type Tree, upTo } from "@pipeport/plan";

/** What a booster tells of its own answer. Each is undefined where it cannot. */
export interface Details {
  /** The number of the leaf that the row reaches in each tree. */
  leaves(): Node | undefined;
  /** For each output: the contribution of each feature, and then the base value. */
  contributions(): Node[] | undefined;
}

export function everyOf(nodes: readonly (Node | undefined)[]): Node[] | undefined {
  return nodes.every((node) => node !== undefined) ? [...nodes] : undefined;
}

/** The values that a booster's splits read: slots of its vector, each read in one of a few ways. */
export class BoosterFeatures<Way extends string> {
  readonly #slots = new Map<string, number>();
  readonly #wanted: { readonly way: Way; readonly feature: number }[] = [];

  constructor(
    private readonly vector: Node,
    /** Each takes a vector of the slots that are read in that way. */
    private readonly ways: Readonly<Record<Way, (slots: Node) => Node>>,
  ) {}

  /** The slot that a split must name, to read a feature in a way. */
  slot(feature: number, way: Way): number {
    const slot = this.#slots.get(`${way} ${feature}`) ?? this.#wanted.push({ way, feature }) - 1;
    this.#slots.set(`${way} ${feature}`, slot);
    return slot;
  }

  /** The sum of each list of trees. Call it once every tree has been made. */
  sums(
    ensembles: readonly (readonly Tree[])[],
    aggregate: "sum" | "floatSum" = "sum",
    width?: number,
  ): Node[] {
    const [values, features] = [this.#values(), this.#wanted.map(({ feature }) => feature)];
    return ensembles.map((trees) =>
      trees.length > 0 ? ops.trees(values, { trees, aggregate, features }, width) : ops.constant(0),
    );
  }

  /** Each feature's part of a sum of trees and a `base`, and then the rest. Undefined with no cover. */
  contributions(trees: readonly Tree[], base: Node): Node | undefined {
    const features = this.#wanted.map(({ feature }) => feature);
    const ensemble = { trees, aggregate: "sum", features } as const;
    if (!hasCover(ensemble)) return undefined;
    const values = ops.contributions(this.#values(), ensemble);
    const slots = upTo(ops.widthOf(this.vector)).map((feature) => features.indexOf(feature));
    const own = slots.map((slot) => (slot < 0 ? 0 : ops.slot(values, slot)));
    return ops.concat([...own, ops.add(base, expectedValue(ensemble))]);
  }

  #values(): Node {
    const read = new Map<unknown, Node>();
    for (const way of new Set(this.#wanted.map((entry) => entry.way))) {
      const own = this.#wanted.filter((entry) => entry.way === way);
      const values = this.ways[way](
        ops.pick(
          this.vector,
          own.map(({ feature }) => feature),
        ),
      );
      for (const [at, entry] of own.entries()) read.set(entry, ops.slot(values, at));
    }
    return ops.concat(this.#wanted.map((entry) => read.get(entry) ?? 0));
  }
}
