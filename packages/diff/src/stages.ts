import { isDeepStrictEqual } from "node:util";
import { isConstant, type Node, nodesOf } from "@pipeport/plan";
import type { Both } from "./answers.js";
import { type Change, changesBetween } from "./changes.js";
import type { Side } from "./side.js";

/** A stage that was added has no `old`, and one that was removed no `new`. */
export interface StageChange {
  readonly className: string;
  readonly old?: StagePlace;
  readonly new?: StagePlace;
  readonly params: readonly Change[];
  /** Whether it computes with other labels, bounds, weights or trees. */
  readonly hasOtherValues: boolean;
}

interface StagePlace {
  readonly uid: string;
  /** From 1. */
  readonly position: number;
}

interface Stage {
  readonly className: string;
  readonly place: StagePlace;
  readonly params: Readonly<Record<string, string>>;
  /** Its class and its params, as one text. */
  readonly key: string;
  readonly values: readonly unknown[];
}

/** Nothing unless both are pipelines. */
export function stageChanges(sides: Both<Side>): StageChange[] {
  const [before, after] = sides.map(stagesOf);
  if (!before || !after) return [];
  return aligned(before, after).flatMap(([was, is]): StageChange | [] => {
    const { className = "" } = was ?? is ?? {};
    const named = { className, old: was?.place, new: is?.place };
    if (!was || !is) return { ...named, params: [], hasOtherValues: false };
    const params = changesBetween(was.params, is.params);
    const hasOtherValues = !isDeepStrictEqual(was.values, is.values);
    return params.length > 0 || hasOtherValues ? { ...named, params, hasOtherValues } : [];
  });
}

function stagesOf({ source, compiled }: Side): Stage[] | undefined {
  const steps = source.model.pipeline?.steps();
  const values = steps?.map((): unknown[] => []) ?? [];
  const used = new Set(compiled && nodesOf(compiled.plan.columns.map(({ value }) => value)));
  for (const [node, { position }] of compiled?.plan.origins ?? [])
    if (used.has(node)) values[position - 1].push(...valuesIn(node));
  return steps?.map(({ uid, className, params: paramsOf }, at) => {
    const params = paramsOf?.() ?? {};
    const key = JSON.stringify([className, params]);
    return { className, place: { uid, position: at + 1 }, params, key, values: values[at] };
  });
}

/** What a node holds besides its operation. A change of widths alone comes from an earlier stage. */
function valuesIn(node: Node): unknown[] {
  const constants = node.inputs.filter(isConstant).map(({ value }) => value);
  const isFitted = ["lookUp", "bucket", "linear", "trees", "distances", "terms"].includes(
    node.kind,
  );
  return isFitted
    ? [{ ...node, inputs: constants }]
    : node.kind === "arithmetic" || node.kind === "choose"
      ? constants
      : [];
}

/** The longest run in common. A stage's uid is new with each fit, so they go by class and params. */
function aligned(before: readonly Stage[], after: readonly Stage[]): Both<Stage | undefined>[] {
  const likeness = (was: Stage, is: Stage): number =>
    Number(was.className === is.className) + Number(was.key === is.key);
  const best = [...before, undefined].map(() => new Uint32Array(after.length + 1));
  for (let a = before.length - 1; a >= 0; a--)
    for (let b = after.length - 1; b >= 0; b--)
      best[a][b] = Math.max(
        best[a + 1][b],
        best[a][b + 1],
        best[a + 1][b + 1] + likeness(before[a], after[b]),
      );
  const pairs: Both<Stage | undefined>[] = [];
  for (let [a, b] = [0, 0]; a < before.length || b < after.length; ) {
    const gain = a < before.length && b < after.length ? likeness(before[a], after[b]) : 0;
    if (gain > 0 && best[a][b] === best[a + 1][b + 1] + gain) pairs.push([before[a++], after[b++]]);
    else if (a < before.length && best[a][b] === best[a + 1][b])
      pairs.push([before[a++], undefined]);
    else pairs.push([undefined, after[b++]]);
  }
  return pairs;
}
