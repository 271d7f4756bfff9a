import { InputError, quote, RefusalError } from "@pipeport/errors";
import {
  type Compiled,
  columnOf,
  describeStage,
  evaluate,
  expectedValue,
  hasCover,
  type Node,
  type NodeOf,
  nodesBefore,
  nodesOf,
  ops,
  type Plan,
  type Predicted,
  type StageName,
  upTo,
} from "@pipeport/plan";
import { scalarsOf, type Table } from "@pipeport/table";
import { marginsOf } from "./margin.js";
import { type SourceSet, Sources } from "./sources.js";
import { termsOf } from "./terms.js";

/** One margin, as a base value and a contribution of each source. */
export interface Breakdown {
  readonly margin: Node;
  readonly base: Node;
  readonly contributions: readonly Node[];
}

export interface Explanation {
  readonly sources: Sources;
  readonly targets: readonly Predicted[];
  /** One for each value and for the second of two classes, and else one for each class. */
  readonly breakdowns: readonly Breakdown[];
  readonly stage?: StageName;
  readonly warnings: readonly string[];
}

/** A weight times one slot of a node, which is shared equally among its sources. */
interface Part {
  readonly node: Node;
  readonly slot: number;
  readonly weight: number;
  readonly sources: SourceSet;
}

const FITTED = ["linear", "trees", "distances", "repeat"];
const NO_METHOD = "is no sum of trees and weighted features, so it has no exact contributions";

/** A weighted feature counts from its mean in the `reference` rows, or else from 0. */
export function explanationOf(compiled: Compiled, reference?: Table): Explanation {
  const { plan, unusedInputs = [] } = compiled;
  const targets = compiled.predicted?.() ?? plan.targets;
  const stage = plan.targets[0]?.stage;
  if (targets.length === 0) throw refusal(undefined, "predicts nothing");
  const margins = targets.flatMap((target) => {
    const own = marginsOf(target);
    if (own) return own;
    throw refusal(stage, NO_METHOD);
  });
  const sources = new Sources([...plan.inputs, ...unusedInputs]);
  const split = margins.map((margin) => partsOf(margin, sources, plan));
  const weighted = split.flatMap(({ ofFeatures }) => ofFeatures);
  const all = split.flatMap(({ ofTrees }) => ofTrees).concat(weighted);
  const shared = all.filter((part) => part.sources.length > 1);
  if (isBlend(weighted, margins, sources, plan)) throw refusal(stage, NO_METHOD);
  if (
    shared.length > 0 &&
    all.every((part) => String(part.sources) === String(shared[0].sources))
  ) {
    const cause = `reads only features that are each made of ${listOf(shared[0].sources, sources)}, so no input's own part can be told`;
    throw refusal(stage, cause);
  }

  const count = sources.names.length;
  const breakdowns = split.map(({ offset, ofTrees, ofFeatures }, at): Breakdown => {
    const [trees, features] = [ofTrees, ofFeatures].map((parts) => bySource(parts, count));
    const means =
      reference && weighted.length > 0 ? meansOf(features, plan, reference) : features.map(() => 0);
    const sums = features.map((each, source) =>
      ops.add(trees[source], ops.subtract(each, means[source])),
    );
    const base = ops.add(
      sums[count],
      means.reduce((sum, mean) => sum + mean, offset),
    );
    return { margin: margins[at], base, contributions: sums.slice(0, count) };
  });
  const warnings = [
    shared.length > 0 &&
      `A feature is made of ${listOf(shared[0].sources, sources)}. The inputs of such a feature share its contribution equally.`,
    weighted.length > 0 &&
      !reference &&
      "A weighted feature contributes by its distance from 0. To measure from the mean of some rows, give them as --reference.",
    weighted.length === 0 &&
      reference &&
      "The reference is not used: trees count from their own cover.",
  ];
  return {
    sources,
    targets,
    breakdowns,
    stage,
    warnings: warnings.filter((each) => typeof each === "string"),
  };
}

function partsOf(
  margin: Node,
  sources: Sources,
  plan: Plan,
): { offset: number; ofTrees: Part[]; ofFeatures: Part[] } {
  const terms = termsOf(margin);
  const [ofTrees, ofFeatures]: Part[][] = [[], []];
  let { offset } = terms;
  for (const [node, weights] of terms.weights) {
    if (node.kind === "trees") checkCover(node, plan);
    weights.forEach((weight, slot) => {
      if (weight === 0) return;
      if (node.kind !== "trees") {
        ofFeatures.push({ node, slot, weight, sources: sources.ofSlot(node, slot) });
        return;
      }
      const values = ops.contributions(node.inputs[0], node, slot);
      offset += weight * expectedValue(node, slot);
      for (const [at, own] of sources.ofFeatures(node).entries())
        ofTrees.push({ node: values, slot: at, weight, sources: own });
    });
  }
  return { offset, ofTrees, ofFeatures };
}

function checkCover(node: NodeOf<"trees">, plan: Plan): void {
  if (hasCover(node)) return;
  throw refusal(
    plan.origins.get(node) ?? plan.targets[0]?.stage,
    "kept no cover: nothing says how many training rows reached each leaf",
    "Explain the model as its engine saved it.",
  );
}

/** Whether the model itself mixes inputs, as a network's units and a kernel's distances do. */
function isBlend(
  parts: readonly Part[],
  margins: readonly Node[],
  sources: Sources,
  plan: Plan,
): boolean {
  const stage = plan.targets[0]?.stage;
  const isFeature = (node: Node): boolean => !!stage && (plan.origins.get(node) ?? stage) !== stage;
  const shared = new Set(parts.flatMap((part) => (part.sources.length > 1 ? part.node : [])));
  const weighted = nodesBefore(margins, ({ kind }) => kind === "linear");
  const mixes = (node: Node): boolean =>
    (FITTED.includes(node.kind) || (shared.has(node) && !weighted.has(node))) &&
    sources.ofNode(node).length > 1;
  return nodesOf([...shared], isFeature).some(mixes);
}

/** The sum of each source's parts, and last of those that have none. */
function bySource(parts: readonly Part[], count: number): Node[] {
  const groups = upTo(count + 1).map(() => new Map<Node, { slots: number[]; weights: number[] }>());
  for (const { node, slot, weight, sources } of parts) {
    for (const source of sources.length > 0 ? sources : [count]) {
      const own = groups[source].get(node) ?? { slots: [], weights: [] };
      own.slots.push(slot);
      own.weights.push(weight / (sources.length || 1));
      groups[source].set(node, own);
    }
  }
  return groups.map((group) =>
    [...group]
      .map(([node, { slots, weights }]) => weightedSum(node, slots, weights))
      .reduce(ops.add, ops.constant(0)),
  );
}

function weightedSum(node: Node, slots: readonly number[], weights: readonly number[]): Node {
  const isSparse = ["oneHot", "scatter"].includes(node.kind);
  if (slots.length === 1 && !isSparse) return ops.multiply(ops.slot(node, slots[0]), weights[0]);
  if (!isSparse) return ops.dot(ops.pick(node, slots), Float64Array.from(weights));
  const all = new Float64Array(ops.widthOf(node));
  for (const [at, slot] of slots.entries()) all[slot] = weights[at];
  return ops.dot(node, all);
}

/** Over the rows that the model scores, and in which every value is finite. */
function meansOf(values: readonly Node[], plan: Plan, rows: Table): number[] {
  const outputs = [{ name: "values", ...columnOf(ops.concat(values)) }];
  const table = evaluate({ ...plan, outputs }, rows).withoutFaults();
  const sums = values.map(() => 0);
  let count = 0;
  for (let row = 0; row < table.rowCount; row++) {
    const own = scalarsOf(table.cell("values", row)).map(Number);
    if (!own.every(Number.isFinite)) continue;
    for (const [at, value] of own.entries()) sums[at] += value;
    count++;
  }
  if (count === 0) throw new InputError("The model scores none of the reference rows.");
  return sums.map((sum) => sum / count);
}

function listOf(set: SourceSet, { names }: Sources): string {
  const shown = set.slice(0, 3).map((source) => quote(names[source]));
  return new Intl.ListFormat("en-GB").format(
    set.length > 3 ? [...shown, `${set.length - 3} more`] : shown,
  );
}

function refusal(stage: StageName | undefined, cause: string, remedy?: string): RefusalError {
  return new RefusalError("explain this model", [{ subject: describeStage(stage), cause, remedy }]);
}
