import { type Node, ops } from "@pipeport/plan";
import { definedValue } from "../expressions.js";
import { Fault, Unimplemented } from "../faults.js";
import { asksForFloat } from "../float-arithmetic.js";
import { predicateIn, truthOf } from "../predicates.js";
import type { Scope } from "../scope.js";
import { isModel } from "../standard/grammar.js";
import type { Value } from "../value.js";
import type { Element } from "../xml.js";
import { Forest } from "./forest.js";
import type { Inner, ReadModel } from "./prediction.js";
import { type Branch, firstBranch, invalidWhere } from "./selection.js";
import { followsManyPaths } from "./tree-paths.js";

export interface Segmentation {
  readonly parent: Element;
  readonly segments: readonly Element[];
  /** What a segment that gives no prediction does to the whole. */
  readonly onMissing: "returnMissing" | "skipSegment" | "continue";
  /** The greatest share of such segments that leaves a result. */
  readonly missingThreshold: number;
  readonly scope: Scope;
  readonly inner: Inner;
}

export function segmentationOf(parent: Element, outer: Scope, inner: Inner): Segmentation {
  const element = parent.child("Segmentation");
  const segments = element.all("Segment");
  if (segments.length === 0) throw new Fault("its Segmentation has no Segment");
  // Version 4.0 alone has transformations here.
  const scope = outer.inner();
  const derivedFields = element.find("LocalTransformations")?.children ?? [];
  scope.define(derivedFields, (field) => definedValue(field, scope));
  const treatments = {
    returnMissing: "returnMissing",
    skipSegment: "skipSegment",
    continue: "continue",
  } as const;
  // Before 4.4, both attributes were a vendor's.
  const early = element.attributes["x-missingPredictionTreatment"] ?? "continue";
  return {
    parent,
    segments,
    onMissing: element.choice("missingPredictionTreatment", treatments, early),
    missingThreshold: element.number("missingThreshold", element.number("x-missingThreshold", 1)),
    scope,
    inner,
  };
}

export function modelIn(parent: Element): Element {
  const [model, extra] = parent.children.filter(isModel);
  if (!model) throw new Fault(`${parent} has no model`);
  if (extra) throw new Unimplemented(`a second model in ${parent.name}`);
  return model;
}

export function idOf(segment: Element, at: number): string {
  return segment.attributes.id ?? String(at + 1);
}

/** A segment also takes the rows in which its predicate reads something invalid, to reject them. */
export function readSegment(segment: Element, scope: Scope, inner: Inner): Branch {
  const { holds, reads } = truthOf(predicateIn(segment), scope);
  const invalid = ops.or(...reads.map((read) => read.invalid));
  const model = inner.readModel(modelIn(segment), scope);
  return { when: ops.or(holds, invalid), ...invalidWhere(invalid, model) };
}

export function readSegments({ segments, scope, inner }: Segmentation): Branch[] {
  return scope.document.findings.each(segments, (segment) => readSegment(segment, scope, inner));
}

/** Finds a segment by its id, here or further in. */
export function segmentFinder(
  segments: readonly Element[],
  branchAt: (at: number) => Branch,
): (id: string) => ReadModel | undefined {
  return (id) => {
    const own = segments.findIndex((segment, at) => idOf(segment, at) === id);
    if (own >= 0) return firstBranch([branchAt(own)]);
    for (const at of segments.keys()) {
      const { when, prediction } = branchAt(at);
      const deeper = prediction.segment?.(id);
      if (deeper) return firstBranch([{ ...deeper, when }]);
    }
    return undefined;
  };
}

/** Trees that are for every row, with fixed weights, are walked as one forest. */
export function asForest(
  { parent, segments, scope, inner }: Segmentation,
  weights: readonly Node[],
): { forest: Forest; fixed: number[] } | undefined {
  const fixed = weights.flatMap((weight) =>
    weight.kind === "constant" ? Number(weight.value) : [],
  );
  const models = segments.map(modelIn);
  const isPlain = (model: Element, at: number): boolean =>
    model.name === "TreeModel" &&
    predicateIn(segments[at]).name === "True" &&
    !model.find("Targets") &&
    !followsManyPaths(model) &&
    asksForFloat(model) === asksForFloat(parent) &&
    (fixed[at] === 1 || !asksForFloat(parent));
  if (fixed.length < weights.length || !models.every(isPlain)) return undefined;
  const forest = new Forest();
  scope.document.findings.each(models, (model) =>
    forest.add(model, inner.modelScope(model, scope)),
  );
  return { forest, fixed };
}

/** A segment makes a row invalid only if it is for that row. */
export function invalidIn(
  branches: readonly Branch[],
  reads: readonly Value[],
): { invalid: Node }[] {
  return reads.map(({ invalid }, at) => ({ invalid: ops.and(branches[at].when, invalid) }));
}
