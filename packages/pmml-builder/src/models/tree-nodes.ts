import { goesLeft, isLeaf, type Leaf, type Node, type Split, type Tree } from "@pipeport/plan";
import { asCategoryTest, categoryPredicate, keyField } from "../categories.js";
import type { Field } from "../fields.js";
import type { Writer } from "../writer.js";
import { type Element, element, reused } from "../xml.js";

/** A split on an index is written as a list of categories unless the list is longer than this. */
const LONGEST_LIST_FOR_THRESHOLD = 32;
const TRUE = reused(element("True"));

/** What a node says of its leaf. */
export type Scoring = (leaf: Leaf) => {
  readonly attributes: Element["attributes"];
  readonly distribution?: readonly Element[];
};

/** The side that a predicate picks. Whatever fails it, a missing value too, goes the other way. */
interface Test {
  readonly predicate: Element;
  readonly field: Field;
  readonly picksLeft: boolean;
}

export interface TreeNodes {
  readonly root: Element;
  readonly noTrueChildStrategy: string;
  /** The fields that are tested, by the slot that they stand for. */
  readonly reads: ReadonlyMap<number, ReadonlySet<Field>>;
}

/** With a `gate`, the tree gives no prediction where that field is missing. */
export function treeNodes(
  start: Tree,
  tests: (split: Split) => Test,
  scoring: Scoring,
  writer: Writer,
  gate?: Field,
): TreeNodes {
  const { compact } = writer.options;
  const reads = new Map<number, Set<Field>>();
  let stopsInside = false;
  const write = (from: Tree, predicate: Element): Element => {
    const children: Element[] = [];
    let tree = from;
    // Children are tried in order, so the other side of a split can join its parent's children.
    while (!isLeaf(tree)) {
      const test = tests(tree);
      reads.set(tree.slot, (reads.get(tree.slot) ?? new Set<Field>()).add(test.field));
      children.push(write(test.picksLeft ? tree.left : tree.right, test.predicate));
      tree = test.picksLeft ? tree.right : tree.left;
      if (!compact) return branch({}, predicate, [...children, write(tree, TRUE)]);
    }
    const { attributes, distribution } = scoring(tree);
    if (children.length === 0) return element("Node", attributes, predicate, distribution);
    // A node can stand for its last leaf only if it need not show that leaf's counts as its own.
    if (distribution) return branch({}, predicate, [...children, write(tree, TRUE)]);
    stopsInside = !gate;
    return branch(attributes, predicate, gate ? [...children, write(tree, TRUE)] : children);
  };
  const root = write(start, gate ? isOne(writer.fields.nameOf(gate)) : TRUE);
  // PMML4S passes over a root's predicate, and JPMML-Transpiler wants a regression's nodes scored.
  const score = typeof root.attributes.score === "number" ? root.attributes.score : undefined;
  return {
    root: gate ? branch({ score }, TRUE, [root]) : root,
    noTrueChildStrategy: stopsInside ? "returnLastPrediction" : "returnNullPrediction",
    reads,
  };
}

/** It has as many records as its children have. */
function branch(
  attributes: Element["attributes"],
  predicate: Element,
  children: readonly Element[],
): Element {
  const total = children.reduce((sum, child) => sum + Number(child.attributes.recordCount), 0);
  const counted = Number.isNaN(total) ? attributes : { recordCount: total };
  return element("Node", counted, predicate, children);
}

function isOne(field: string): Element {
  return element("SimplePredicate", { field, operator: "equal", value: 1 });
}

/** The trees of an ensemble repeat few tests, and each is made once. */
export function splitTests(features: readonly Node[], writer: Writer): (split: Split) => Test {
  const known = features.map(() => new Map<number | string, Test>());
  return (split) => {
    const key =
      "members" in split
        ? split.members.join()
        : split.nanGoesLeft
          ? `>${split.threshold}`
          : split.threshold;
    let test = known[split.slot].get(key);
    if (!test) {
      const made = testOf(split, features[split.slot], writer);
      test = { ...made, predicate: reused(made.predicate) };
      known[split.slot].set(key, test);
    }
    return test;
  };
}

/** So many answers are kept. A function that gets more arguments than that rarely gets one twice. */
const MOST_REMEMBERED = 2 ** 17;

export function remembered<Key, Value extends object>(
  make: (key: Key) => Value,
): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (!value) {
      value = make(key);
      if (known.size < MOST_REMEMBERED) known.set(key, value);
    }
    return value;
  };
}

function testOf(split: Split, feature: Node, writer: Writer): Test {
  if (feature.kind === "lookUp") {
    const test = asCategoryTest(feature, (value) => goesLeft(split, Number(value)));
    if (test && ("members" in split || test.keys.length <= LONGEST_LIST_FOR_THRESHOLD)) {
      const key = keyField(feature.inputs[0], writer);
      const predicate = categoryPredicate(key, test.keys, writer);
      return { predicate, field: key.field, picksLeft: test.outcome };
    }
  }
  if ("members" in split) {
    const key = keyField(feature, writer);
    const predicate = categoryPredicate(key, split.members, writer);
    return { predicate, field: key.field, picksLeft: true };
  }
  const field = writer.field(feature);
  const predicate = element("SimplePredicate", {
    field: writer.fields.nameOf(field),
    operator: split.nanGoesLeft ? "greaterThan" : "lessOrEqual",
    value: split.threshold,
  });
  return { predicate, field, picksLeft: !split.nanGoesLeft };
}
