import { type Node, ops, type Tree, upTo } from "@pipeport/plan";
import type { Faults } from "../faults.js";
import { numbersIn } from "./read.js";

type Saved = ReadonlyMap<string, string>;

/** Trees with a linear model in each leaf. Their coefficients are added up, and then applied once. */
export class LinearLeaves {
  /** A constant, and then a coefficient for each feature that any leaf has. */
  readonly width: number;
  readonly #features: readonly number[];
  readonly #values: Node;

  constructor(
    vector: Node,
    trees: readonly Saved[],
    /** The slot at which a split finds a feature. */
    private readonly slotOf: (feature: number) => number,
    faults: Faults,
  ) {
    const features = new Set(trees.flatMap((tree) => numbersIn(tree, "leaf_features")));
    this.#features = [...features].sort((a, b) => a - b);
    if (!this.#features.every((feature) => feature >= 0 && feature < ops.widthOf(vector)))
      throw faults.error("has a damaged tree.");
    this.width = features.size + 1;
    const given = ops.pick(vector, this.#features);
    const isInfinite = ops.greater(ops.math("abs", given), Number.MAX_VALUE);
    faults.unsupported(ops.any(isInfinite), "a feature of a linear leaf is infinite");
    this.#values = ops.concat([1, ops.choose(ops.isNotANumber(given), 0, given)]);
  }

  /** Where one of its features is NaN, a leaf gives its plain value. So each is tested for that. */
  leavesOf(saved: Saved): Tree[] {
    const names = [
      "leaf_value",
      "leaf_count",
      "leaf_const",
      "num_features",
      "leaf_features",
      "leaf_coeff",
    ];
    const [plain, covers, constants, counts, features, coefficients] = names.map((name) =>
      numbersIn(saved, name),
    );
    let end = 0;
    return plain.map((value, leaf) => {
      const entries = upTo(counts[leaf] ?? 0).map((at) => end + at);
      end += entries.length;
      const terms = this.#level(constants[leaf] ?? value);
      for (const at of entries) terms[1 + this.#features.indexOf(features[at])] = coefficients[at];
      return entries.reduce<Tree>(
        (left, at) => {
          const right = { value: this.#level(value), cover: 0 };
          return {
            slot: this.slotOf(features[at]),
            threshold: Number.MAX_VALUE,
            nanGoesLeft: false,
            left,
            right,
          };
        },
        { value: terms, cover: covers[leaf] },
      );
    });
  }

  valueOf(terms: Node): Node {
    return ops.sum(ops.multiply(terms, this.#values));
  }

  #level(value: number): number[] {
    return [value, ...this.#features.map(() => 0)];
  }
}
