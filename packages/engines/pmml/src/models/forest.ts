import { type Leaf, type Node, nextDouble, ops, type Tree } from "@pipeport/plan";
import { Fault } from "../faults.js";
import { asCategoryTest, predicateIn, truthOf } from "../predicates.js";
import type { Scope } from "../scope.js";
import { parseScalar, type Value } from "../value.js";
import type { Element } from "../xml.js";
import { sumOfTrees } from "./deep-trees.js";
import { lazy } from "./prediction.js";

/** A test of one predicate: gives the tree that takes `yes` where it holds. */
type Fork = (yes: Tree, no: Tree) => Tree;

/** A test, and where the rows go for which it holds. */
type Step = readonly [Fork, Tree];

/** A feature that is a field's index among the categories that any tree has tested it for. */
interface Coded {
  readonly slot: number;
  readonly codes: Map<string | number, number>;
}

/** What an unknown predicate does. The last two go on from there in `tree-paths.ts`. */
const STRATEGIES = {
  none: "next",
  nullPrediction: "none",
  lastPrediction: "stop",
  defaultChild: "default",
  weightedConfidence: "none",
  aggregateNodes: "none",
};

/** Whether each holds below its bound, and whether the bound itself goes with what is above. */
const ORDERINGS = {
  lessThan: { isBelow: true, isBoundAbove: true },
  lessOrEqual: { isBelow: true, isBoundAbove: false },
  greaterThan: { isBelow: false, isBoundAbove: false },
  greaterOrEqual: { isBelow: false, isBoundAbove: true },
};

/** The TreeModels of one ensemble, as binary trees over one vector of features. */
export class Forest {
  /** The fields that the trees test. */
  readonly reads = new Set<Value>();
  /** Each leaf holds its position in `#ends`. */
  readonly #trees: Tree[] = [];
  /** The `Node` at which each leaf ends, or undefined where the tree gives no prediction. */
  readonly #ends: (Element | undefined)[] = [];
  /** The cover of each leaf, which is NaN where the file has no record count. */
  readonly #covers: number[] = [];
  /** For each slot, the one field that it tests, or else itself. */
  readonly #tested: Node[] = [];
  readonly #features: (() => Node)[] = [];
  readonly #slots = new Map<Node, number>();
  readonly #coded = new Map<Node, Coded>();

  add(model: Element, scope: Scope): void {
    const onMissing = model.choice("missingValueStrategy", STRATEGIES, "none");
    const keepsLast = model.choice(
      "noTrueChildStrategy",
      { returnNullPrediction: false, returnLastPrediction: true },
      "returnNullPrediction",
    );
    const otherwise = (node: Element): Tree =>
      keepsLast ? this.#leaf(node, recordsLeftAt(node)) : this.#leaf(undefined);
    /** `known` holds the tests of missing values that the path to this node has passed. */
    const below = (node: Element, known: ReadonlySet<Node>): Tree => {
      const children = node.all("Node");
      if (children.length === 0) return this.#leaf(node, recordsAt(node));
      if (onMissing === "default") {
        const { forks, isLost } = this.#withDefault(node, children, scope);
        const subtrees: Tree[] = [];
        for (const child of children) subtrees.push(below(child, known));
        const last = otherwise(node);
        const tree = forks.reduceRight((rest, fork, at) => fork(subtrees[at], rest), last);
        return isLost ? this.#flag(isLost)(this.#leaf(undefined), tree) : tree;
      }
      let passed = known;
      // Loops take less of the stack than `map` does, and a tree may be as deep as its XML.
      const steps: Step[] = [];
      for (const child of children) {
        const predicate = predicateIn(child);
        const stops = onMissing === "none" || onMissing === "stop";
        const truth = stops ? truthOf(predicate, scope) : undefined;
        const unknown = truth?.isUnknown ?? ops.FALSE;
        const isNew = !ops.is(unknown, 0) && !passed.has(unknown);
        if (isNew) passed = new Set(passed).add(unknown);
        const subtree = below(child, passed);
        const fork = this.#fork(predicate, scope, false);
        if (isNew) {
          const end = this.#leaf(onMissing === "stop" ? node : undefined);
          steps.push([this.#flag(unknown, truth?.reads), end]);
        }
        steps.push([fork, subtree]);
      }
      return steps.reduceRight((rest, [fork, taken]) => fork(taken, rest), otherwise(node));
    };
    const root = model.child("Node");
    const start = this.#fork(predicateIn(root), scope, false);
    const first = this.#covers.length;
    this.#trees.push(start(below(root, new Set()), this.#leaf(undefined)));
    // Some files give each leaf's shares as its counts.
    const isShare = (cover: number): boolean => cover === 0 || Math.abs(cover - 1) < 1e-6;
    if (this.#covers.slice(first).every(isShare)) this.#covers.fill(Number.NaN, first);
  }

  /** Every `Node` at which a tree can end. */
  get ends(): Element[] {
    return this.#ends.filter((end) => end !== undefined);
  }

  /** The sum over the trees of a value of the node at which each ends. NaN is the default `absent`. */
  sum(
    value: (end: Element, tree: number) => readonly number[] | undefined,
    width?: number,
    absent?: (tree: number) => readonly number[],
  ): Node {
    const unknown = new Array<number>(width ?? 1).fill(Number.NaN);
    const valued = (leaf: Leaf, at: number): Leaf => {
      const end = this.#ends[leaf.value[0]];
      const own = (end && value(end, at)) ?? absent?.(at) ?? unknown;
      return { value: own, cover: this.#covers[leaf.value[0]] };
    };
    const features = ops.concat(this.#features.map((feature) => feature()));
    const numbers = new Map(this.#tested.map((field, slot) => [field, slot]));
    const fields = this.#tested.map((field) => numbers.get(field) ?? 0);
    const ensemble = (trees: readonly Tree[], slots?: number): Node =>
      ops.trees(features, { trees, aggregate: "sum", features: fields }, slots);
    return sumOfTrees(this.#trees, valued, ensemble, width);
  }

  #leaf(end: Element | undefined, cover = 0): Tree {
    this.#covers.push(cover);
    return { value: [this.#ends.push(end) - 1] };
  }

  /**
   * The test of each child, where the first unknown predicate sends a row to the default child.
   * `isLost` holds for such a row in a node that names none.
   */
  #withDefault(
    node: Element,
    children: readonly Element[],
    scope: Scope,
  ): { forks: Fork[]; isLost?: Node } {
    const { defaultChild } = node.attributes;
    const favourite =
      defaultChild === undefined
        ? -1
        : children.findIndex(({ attributes }) => attributes.id === defaultChild);
    if (defaultChild !== undefined && favourite < 0)
      throw new Fault(`${node} has no child ${defaultChild}`);
    const predicates = children.map(predicateIn);
    if (favourite >= 0 && areUnknownTogether(predicates))
      return { forks: predicates.map((each, at) => this.#fork(each, scope, at === favourite)) };

    const truths = predicates.map((predicate) => truthOf(predicate, scope));
    for (const { reads } of truths) for (const field of reads) this.reads.add(field);
    const goesDefault = truths.reduceRight(
      (later, { holds, isUnknown }) => ops.or(isUnknown, ops.and(ops.not(holds), later)),
      ops.FALSE,
    );
    const forks = predicates.map((predicate, at) => {
      if (ops.is(goesDefault, 0) || at > favourite) return this.#fork(predicate, scope, false);
      const { holds } = truths[at];
      return this.#flag(
        at === favourite ? ops.or(holds, goesDefault) : ops.and(holds, ops.not(goesDefault)),
      );
    });
    if (favourite >= 0 || ops.is(goesDefault, 0)) return { forks };
    scope.document.findings.warnings.add(
      "A Node names no defaultChild. A row with a missing value gets no prediction there.",
    );
    return { forks, isLost: goesDefault };
  }

  #fork(predicate: Element, scope: Scope, takesMissing: boolean): Fork {
    if (predicate.name === "True") return (yes) => yes;
    const { operator = "" } = predicate.attributes;
    const categories = asCategoryTest(predicate, scope);
    if (categories && !categories.isNegated && !takesMissing) {
      this.reads.add(categories.field);
      return this.#members(categories.field.node, categories.keys);
    }
    const field = /^(less|greater)/.test(operator)
      ? scope.get(predicate.string("field"))
      : undefined;
    if (!field || field.type === "string" || field.levels) {
      const { holds, isUnknown, reads } = truthOf(predicate, scope);
      for (const read of reads) this.reads.add(read);
      return this.#flag(takesMissing ? ops.or(holds, isUnknown) : holds, reads);
    }
    this.reads.add(field);
    const { isBelow, isBoundAbove } = predicate.choice("operator", ORDERINGS);
    const bound = Number(parseScalar(predicate.string("value"), field.type));
    const threshold = isBoundAbove ? nextDouble(bound, -1) : bound;
    const [slot, nanGoesLeft] = [this.#slot(field.node), isBelow === takesMissing];
    return (yes, no) => ({
      slot,
      threshold,
      nanGoesLeft,
      left: isBelow ? yes : no,
      right: isBelow ? no : yes,
    });
  }

  #flag(flag: Node, reads: readonly Value[] = []): Fork {
    if (flag.kind === "constant") return (yes, no) => (flag.value ? yes : no);
    const slot = this.#slot(flag, new Set(reads).size === 1 ? reads[0].node : flag);
    return (yes, no) => ({ slot, threshold: 0.5, nanGoesLeft: true, left: no, right: yes });
  }

  #slot(node: Node, field = node): number {
    const feature = node.type === "flag" ? ops.indicator(node) : node;
    const slot = this.#slots.get(node) ?? this.#features.push(() => feature) - 1;
    this.#slots.set(node, slot);
    this.#tested[slot] = field;
    return slot;
  }

  #members(field: Node, keys: readonly (string | number)[]): Fork {
    const { slot, codes } = this.#coded.get(field) ?? this.#code(field);
    for (const key of keys) if (!codes.has(key)) codes.set(key, codes.size);
    const members = keys.map((key) => codes.get(key) ?? 0);
    return (left, right) => ({ slot, members, left, right });
  }

  #code(field: Node): Coded {
    const codes = new Map<string | number, number>();
    const feature = lazy(() => ops.indexOf(field, [...codes.keys()], codes.size));
    const coded = { slot: this.#features.push(feature) - 1, codes };
    this.#coded.set(field, coded);
    this.#tested[coded.slot] = field;
    return coded;
  }
}

function recordsAt(node: Element): number {
  const counts = node.all("ScoreDistribution").map((entry) => entry.number("recordCount", 0));
  const total = counts.length > 0 ? counts.reduce((sum, count) => sum + count) : Number.NaN;
  return node.number("recordCount", total);
}

/** The records for which none of a node's children holds. Unknown if they have more than it. */
function recordsLeftAt(node: Element): number {
  const rest = node.all("Node").reduce((left, child) => left - recordsAt(child), recordsAt(node));
  return rest < -1e-6 * recordsAt(node) ? Number.NaN : Math.max(rest, 0);
}

/** Whether all compare one field with values, but for a last one that may be always true. */
function areUnknownTogether(predicates: readonly Element[]): boolean {
  const { field } = predicates[0].attributes;
  return predicates.every(({ name, attributes }, at) =>
    name === "True"
      ? at === predicates.length - 1
      : field !== undefined &&
        attributes.field === field &&
        !attributes.operator?.endsWith("Missing"),
  );
}
