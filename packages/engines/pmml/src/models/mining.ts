import { type Node, ops, regex } from "@pipeport/plan";
import { Unimplemented } from "../faults.js";
import { targetNames } from "../mining-schema.js";
import { firstHolding } from "../ranking.js";
import { derived, isMissing, type Value } from "../value.js";
import { ENSEMBLES } from "./ensemble.js";
import { floatSum } from "./float-sum.js";
import { labelAt, type ModelReader, ofWinner, type Prediction } from "./prediction.js";
import {
  idOf,
  modelIn,
  readSegment,
  readSegments,
  type Segmentation,
  segmentationOf,
  segmentFinder,
} from "./segments.js";
import {
  type Branch,
  exclusive,
  firstBranch,
  firstOutputs,
  firstPrediction,
  firstValue,
} from "./selection.js";

export const miningModel: ModelReader = (model, scope, inner) => {
  const methods: Record<string, (segmentation: Segmentation) => Prediction> = {
    ...ENSEMBLES,
    selectFirst,
    selectAll,
    modelChain: (segmentation) => floatSum(segmentation) ?? chain(segmentation, false),
    multiModelChain: (segmentation) => chain(segmentation, true),
    "x-multiModelChain": (segmentation) => chain(segmentation, true),
  };
  const combine = model.child("Segmentation").choice("multipleModelMethod", methods);
  return combine(segmentationOf(model, scope, inner));
};

function givesNothing({ when, prediction }: Branch): Node {
  return ops.and(when, isMissing(prediction.value()));
}

/** With `skipSegment`, a segment is not for the rows in which it gives nothing. */
function unlessSkipped(branch: Branch, { onMissing }: Segmentation): Branch {
  if (onMissing !== "skipSegment") return branch;
  return { ...branch, when: ops.and(branch.when, ops.not(isMissing(branch.prediction.value()))) };
}

/** The prediction of each target that some segment names, from the first of them that holds. */
function byTargetOf(
  branches: readonly Branch[],
  names: readonly string[][],
): Map<string, Prediction> {
  const ofTarget = (name: string): Prediction =>
    firstPrediction(
      branches
        .filter((_, at) => names[at].includes(name))
        .map(({ when, prediction }) => ({
          when,
          prediction: prediction.byTarget?.get(name) ?? prediction,
        })),
    );
  return new Map([...new Set(names.flat())].map((name) => [name, ofTarget(name)]));
}

function selectFirst(segmentation: Segmentation): Prediction {
  const { segments } = segmentation;
  const branches = readSegments(segmentation).map((branch) => unlessSkipped(branch, segmentation));
  const { prediction, outputs } = firstBranch(branches);
  const entityId = ofWinner(() => {
    const index = firstHolding(branches.map(({ when }) => when));
    return derived(labelAt(index, segments.map(idOf)), "string");
  });
  const [taken, names] = [exclusive(branches), segments.map(modelIn).map(targetNames)];
  return {
    ...prediction,
    details: { ...prediction.details, entityId },
    byTarget: new Set(names.flat()).size > 1 ? byTargetOf(taken, names) : undefined,
    inherited: outputs,
    segment: segmentFinder(segments, (at) => taken[at]),
  };
}

/** No label has it, as XML cannot hold it. */
const SEPARATOR = "\u001f";

/** Labels come as a list, and numbers as a vector with a slot for each segment. */
function selectAll(segmentation: Segmentation): Prediction {
  const { segments } = segmentation;
  const branches = readSegments(segmentation);
  const value = (): Value => {
    throw new Unimplemented("the list that selectAll gives, other than as the target,");
  };
  const list = (): Value => {
    const values = branches.map(({ when, prediction }) =>
      firstValue([{ when, value: prediction.value() }]),
    );
    if (values.every(({ type }) => type !== "string"))
      return derived(ops.concat(values.map(({ node }) => node)), "double", values);
    if (values.some(({ type }) => type !== "string"))
      throw new Unimplemented("selectAll over both labels and numbers");
    const parts = values.flatMap((each) => [ops.choose(isMissing(each), "", each.node), SEPARATOR]);
    const labels = ops.split(ops.join(...parts), regex.parseJavaPattern(SEPARATOR), {
      minLength: 1,
    });
    return derived(labels, "string", values);
  };
  const names = segments.map(modelIn).map(targetNames);
  return {
    value,
    list,
    byTarget: new Set(names.flat()).size > 1 ? byTargetOf(branches, names) : undefined,
    segment: segmentFinder(segments, (at) => branches[at]),
  };
}

/**
 * Each model can read the output fields of those before it. The last that is for a row gives the
 * prediction, and its output fields are the chain's, unless the chain `keepsAll`.
 */
function chain(segmentation: Segmentation, keepsAll: boolean): Prediction {
  const { parent, segments, onMissing } = segmentation;
  const links = readLinks(segmentation);
  const goesOn =
    onMissing === "returnMissing" ? ops.not(ops.or(...links.map(givesNothing))) : ops.TRUE;
  const latestFirst = links.toReversed();
  const models = segments.map(modelIn).toReversed();
  // A model of another kind than the chain only prepares the way for later ones.
  const kinds = [parent, models[0]].map(({ attributes }) => attributes.functionName);
  const ends = latestFirst.filter((_, at) => kinds.includes(models[at].attributes.functionName));
  const reachable = ends.slice(0, ends.findIndex(({ when }) => ops.is(when, 1)) + 1 || undefined);
  const last = firstBranch(reachable);
  const byTarget = byTargetOf(latestFirst, models.map(targetNames));
  const { prediction, outputs } = firstBranch([
    {
      when: goesOn,
      prediction: { ...last.prediction, byTarget },
      outputs: keepsAll ? latestOutputs(links) : last.outputs,
    },
  ]);
  return {
    ...prediction,
    inherited: outputs,
    visible: latestOutputs(links),
    segment: segmentFinder(segments, (at) => links[at]),
  };
}

/** In the order in which they are first made. */
function latestOutputs(links: readonly Branch[]): Branch["outputs"] {
  const latest = new Map(firstOutputs(links.toReversed()).map((field) => [field.name, field]));
  const names = new Set(links.flatMap(({ outputs }) => outputs.map(({ name }) => name)));
  return [...names].flatMap((name) => latest.get(name) ?? []);
}

function readLinks(segmentation: Segmentation): Branch[] {
  const { segments, inner } = segmentation;
  const scope = segmentation.scope.inner();
  const givers = new Map<string, { when: Node; value(): Value }[]>();
  return scope.document.findings.each(segments, (segment) => {
    try {
      const link = unlessSkipped(readSegment(segment, scope, inner), segmentation);
      for (const { name, value } of link.outputs) {
        const cases = [{ when: link.when, value }, ...(givers.get(name) ?? [])];
        givers.set(name, cases);
        scope.defer(name, () => firstValue(cases.map((at) => ({ ...at, value: at.value() }))));
      }
      return link;
    } catch (error) {
      // A model that cannot be read is not to be blamed on each later one too.
      for (const field of modelIn(segment).find("Output")?.children ?? [])
        scope.fail(field.string("name"));
      throw error;
    }
  });
}
