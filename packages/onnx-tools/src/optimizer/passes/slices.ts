import type { Site } from "../../inference/site.js";
import { axisIn } from "../../inference/sizes.js";
import { type Cut, cutsOf, TO_THE_END } from "../../inference/slices.js";
import { type Editor, firstOf, type Pass, type Rule } from "../pass.js";

/** A Slice of a Slice. On one axis, only if both count from the front in steps of 1. */
export const mergeSlices: Pass = {
  name: "merge-slices",
  needs: ["Slice"],
  rule: () => (site, edit) => {
    const first =
      site.operator === "Slice" ? edit.soleWriter(site.node.inputs[0], "Slice") : undefined;
    const [inner, outer] = [first && cutsOf(first), first && cutsOf(site)];
    if (!first || !inner || !outer || !site.has(1)) return undefined;
    const merged = new Map(inner.map((cut) => [cut.axis, cut]));
    for (const cut of outer) {
      const earlier = merged.get(cut.axis);
      if (earlier && !(isForward(earlier) && isForward(cut))) return undefined;
      merged.set(cut.axis, earlier ? within(earlier, cut) : cut);
    }
    const lists = (["start", "end", "axis", "step"] as const).map((key) =>
      edit.ints([...merged.values()].map((cut) => cut[key])),
    );
    return edit.copy(site.node, [first.node.inputs[0], ...lists]);
  },
};

function isForward({ start, end, step }: Cut): boolean {
  return step === 1 && start >= 0 && start < TO_THE_END && end >= 0;
}

function within(earlier: Cut, { start, end }: Cut): Cut {
  return {
    ...earlier,
    start: earlier.start + start,
    end: Math.min(earlier.end, earlier.start + end),
  };
}

function concatAxis(site: Site): number {
  const rank = site.shapes().find(Boolean)?.length;
  return rank === undefined ? site.number("axis", 1) : axisIn(rank, site.number("axis", 1));
}

const nested: Rule = (site, edit) => {
  if (site.operator !== "Concat") return undefined;
  const axis = concatAxis(site);
  const inputs = site.node.inputs.flatMap((name, at) => {
    const inner = edit.soleWriter(name, "Concat");
    if (inner && concatAxis(inner) === axis) return inner.node.inputs;
    return site.shape(at)?.at(axis) === 0 ? [] : [name];
  });
  const isSame =
    inputs.length === site.inputs.length &&
    inputs.every((name, at) => name === site.node.inputs[at]);
  return isSame || inputs.length === 0 ? undefined : edit.copy(site.node, inputs);
};

/** A node that picks known indices along one axis. */
interface Pick {
  readonly site: Site;
  readonly indices: readonly number[];
}

function pickOf(name: string, axis: number, edit: Editor): Pick | undefined {
  const site = edit.soleWriter(name, "Gather", "ai.onnx.ml.ArrayFeatureExtractor");
  const [rank, indices] = [site?.shape(0)?.length, site?.integers(1)];
  if (!site || !rank || !indices || site.shape(1)?.length !== 1) return undefined;
  const along =
    site.operator === "Gather" ? axisIn(rank, site.number("axis", 0)) : rank > 1 && rank - 1;
  return along === axis ? { site, indices } : undefined;
}

/** Neighbours that pick from one tensor, as scikit-learn's column selectors do, become one pick. */
const neighbouringPicks: Rule = (site, edit) => {
  if (site.operator !== "Concat") return undefined;
  const runs: { name: string; picks: Pick[] }[] = [];
  for (const name of site.node.inputs) {
    const [pick, [previous] = []] = [pickOf(name, concatAxis(site), edit), runs.at(-1)?.picks];
    const continues =
      pick &&
      previous?.site.operator === pick.site.operator &&
      previous.site.node.inputs[0] === pick.site.node.inputs[0];
    if (continues) runs.at(-1)?.picks.push(pick);
    else runs.push({ name, picks: pick ? [pick] : [] });
  }
  if (runs.length === site.inputs.length) return undefined;
  const inputs = runs.map(({ name, picks }) => {
    if (picks.length < 2) return name;
    const { node } = picks[0].site;
    return edit.copy(node, [node.inputs[0], edit.ints(picks.flatMap(({ indices }) => indices))])[0];
  });
  return edit.copy(site.node, inputs);
};

export const mergeConcats: Pass = {
  name: "merge-concats",
  needs: ["Concat"],
  rule: firstOf(nested, neighbouringPicks),
};
