import {
  isLeaf,
  type Leaf,
  leavesOf,
  type NodeOf,
  ops,
  slotsAsScalars,
  type Tree,
  upTo,
  withSides,
} from "@pipeport/plan";
import { apply, literal } from "../apply.js";
import { mapValues } from "../categories.js";
import type { Field } from "../fields.js";
import type { Translation } from "../translation.js";
import type { Writer } from "../writer.js";
import { type Element, element, reused } from "../xml.js";
import { floatSumModels, type TreeWith } from "./float-sum.js";
import {
  type Model,
  miningSchema,
  PREDICTED,
  type Result,
  result,
  type Segment,
} from "./segment.js";
import { remembered, type Scoring, splitTests, treeNodes } from "./tree-nodes.js";
import { checkMemory } from "./tree-size.js";

type Trees = NodeOf<"trees">;

const METHODS = { sum: "sum", floatSum: "modelChain", average: "average", shares: "average" };

export const LEAF_ID = { feature: "entityId" };

/** One slot of what an ensemble gives. */
export function treeResult(node: Trees, slot: number, writer: Writer): Translation {
  if (node.width === undefined) {
    const model = treeModel(node, undefined, writer);
    const stem = writer.columnName(node) ?? "treeScore";
    const { results } = writer.addSegment((level) => ({
      ...model,
      results: [result(stem, level, PREDICTED)],
    }));
    return results[0].field;
  }
  if (node.aggregate === "shares") {
    const share = (level: number, value: string): Result =>
      result(`share(${value})`, level, { feature: "probability", value });
    const { results } = writer.once(node, () =>
      addClassifier(node, writer, (level, classes) => classes.map((label) => share(level, label))),
    );
    return votes(node, writer.fields.reference(results[slot].field));
  }
  if (node.trees.length > 1) {
    const trees = node.trees.map((tree) => slotOfLeaves(tree, slot));
    return ops.trees(node.inputs[0], { trees, aggregate: node.aggregate });
  }
  const [{ field }] = writer.once(node, () =>
    addClassifier(node, writer, (level) => [result("leafId", level, LEAF_ID, "string")]),
  ).results;
  return { expression: countInLeaf(node, slot, writer.fields.nameOf(field)), reads: [field] };
}

/** The sum of the trees' shares for a class, from their average. */
export function votes({ trees }: Trees, share: Element): Element {
  return apply("*", share, literal(trees.length, "double"));
}

/** A scorer numbers the nodes that have no id, so a bare number could be taken. */
function leafId(position: number): string {
  return `leaf${position}`;
}

/** A classification tree gives only shares of its leaf's counts, so these go by the leaf's id. */
export function countInLeaf({ trees }: Trees, slot: number, idField: string): Element {
  const rows = leavesOf(trees).map(({ value }, id) => [leafId(id), value[slot]] as const);
  return mapValues(idField, rows, { dataType: "double" });
}

/** PMML4S takes a classifier's classes from its target, so even an inner one has its own. */
function addClassifier(
  node: Trees,
  writer: Writer,
  resultsAt: (level: number, classes: readonly string[]) => Result[],
): Segment {
  const { target } = writer;
  const known = target?.stage === writer.stage ? target?.classes : undefined;
  const classes = known && known.length === node.width ? known : upTo(node.width ?? 0).map(String);
  const model = treeModel(node, classes, writer);
  const ownTargets = [{ name: writer.fields.freeName("mostVoted"), classes }];
  return writer.addSegment((level) => ({
    ...model,
    ownTargets,
    results: resultsAt(level, classes),
  }));
}

function scoringOf(node: Trees, classes: readonly string[] | undefined): Scoring {
  if (!classes) return ({ value }) => ({ attributes: { score: value[0] } });
  const leaves = node.aggregate === "shares" ? [] : leavesOf(node.trees);
  const ids = new Map(leaves.map((leaf, id) => [leaf, leafId(id)]));
  const entries = classes.map((value) =>
    remembered((recordCount: number) =>
      reused(element("ScoreDistribution", { value, recordCount })),
    ),
  );
  return remembered((leaf: Leaf) => ({
    attributes: {
      id: ids.get(leaf),
      score: classes[leaf.value.indexOf(Math.max(...leaf.value))],
      recordCount: leaf.value.reduce((sum, count) => sum + count, 0),
    },
    distribution: entries.map((entry, at) => entry(leaf.value[at])),
  }));
}

/** One tree that gives no prediction leaves an ensemble without one, so only the first is gated. */
export function treeModel(
  node: Trees,
  classes: readonly string[] | undefined,
  writer: Writer,
  gate?: Field,
): Model {
  checkMemory(node, writer);
  const tests = splitTests(slotsAsScalars(node.inputs[0]), writer);
  const scoring = scoringOf(node, classes);
  const functionName = classes ? "classification" : "regression";
  const written = node.trees.map((tree, at) => {
    const own = at === 0 ? gate : undefined;
    const { root, noTrueChildStrategy, reads } = treeNodes(tree, tests, scoring, writer, own);
    const attributes = { functionName, missingValueStrategy: "none", noTrueChildStrategy };
    const fields = [...(own ? [own] : []), ...[...reads.values()].flatMap((set) => [...set])];
    return { root, attributes, bySlot: reads, fields };
  });
  const reads = [...new Set(written.flatMap(({ fields }) => fields))];
  const importances = new Map<Field, number>();
  if (writer.options.estimate_featureImportances) {
    node.importances?.forEach((share, slot) => {
      const [field] = written.find(({ bySlot }) => bySlot.has(slot))?.bySlot.get(slot) ?? [];
      if (field) importances.set(field, (importances.get(field) ?? 0) + share);
    });
  }
  if (written.length === 1) {
    const [{ root, attributes }] = written;
    return { name: "TreeModel", attributes, body: [root], reads, importances };
  }
  const trees = written.map(
    ({ root, attributes, fields }): TreeWith =>
      (more, output) => {
        const schema = miningSchema([...atLeastOne(fields, reads, writer), ...more]);
        return element("TreeModel", attributes, schema, output, root);
      },
  );
  const models =
    node.aggregate === "floatSum" ? floatSumModels(trees, writer) : trees.map((tree) => tree([]));
  const segments = models.map((model, at) =>
    element("Segment", { id: at + 1 }, element("True"), model),
  );
  const body = [
    element("Segmentation", { multipleModelMethod: METHODS[node.aggregate] }, segments),
  ];
  return { name: "MiningModel", attributes: { functionName }, body, reads, importances };
}

function slotOfLeaves(tree: Tree, slot: number): Tree {
  if (isLeaf(tree)) return { value: [tree.value[slot]] };
  return withSides(tree, slotOfLeaves(tree.left, slot), slotOfLeaves(tree.right, slot));
}

/**
 * The names of the fields that a model reads. A MiningSchema may not be empty, so a model that reads
 * none, such as a tree of one leaf, lists one of its parent's.
 */
export function atLeastOne(
  own: readonly Field[],
  parents: readonly Field[],
  writer: Writer,
): string[] {
  if (own.length + parents.length === 0)
    return writer.dataFields.slice(0, 1).map(({ name }) => name);
  return (own.length > 0 ? own : parents.slice(0, 1)).map((field) => writer.fields.nameOf(field));
}
