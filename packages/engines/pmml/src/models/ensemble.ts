import { type Node, ops } from "@pipeport/plan";
import { Unimplemented } from "../faults.js";
import { asksForFloat } from "../float-arithmetic.js";
import { median, middleValues, slotAt } from "../ranking.js";
import { numeric, type Value } from "../value.js";
import type { Element } from "../xml.js";
import {
  aligned,
  classified,
  isClassification,
  type Prediction,
  regressed,
  unionOf,
} from "./prediction.js";
import {
  asForest,
  invalidIn,
  readSegment,
  readSegments,
  type Segmentation,
  segmentFinder,
} from "./segments.js";
import { classesIn, probabilitySum, scoreSum } from "./tree.js";
import { vote } from "./vote.js";

type Method = (segmentation: Segmentation, weights: readonly Node[]) => Prediction;

/** The methods that make one prediction of those of all the segments. */
export const ENSEMBLES = {
  sum: ensemble(total(false), false),
  weightedSum: ensemble(total(false), true),
  "x-weightedSum": ensemble(total(false), true),
  average: ensemble(total(true), false),
  weightedAverage: ensemble(total(true), true),
  median: ensemble(middle(false), false),
  weightedMedian: ensemble(middle(true), true),
  "x-weightedMedian": ensemble(middle(true), true),
  max: ensemble(greatest, false),
  majorityVote: ensemble(vote, false),
  weightedMajorityVote: ensemble(vote, true),
};

function ensemble(method: Method, isWeighted: boolean): (segmentation: Segmentation) => Prediction {
  return (segmentation) => {
    const { segments, scope, inner } = segmentation;
    const weightOf = (segment: Element): Node => {
      const field = segment.find("VariableWeight")?.string("field");
      const factor = field === undefined ? 1 : numeric(scope.get(field), "A VariableWeight");
      return ops.multiply(segment.number("weight", 1), factor);
    };
    const weights = segments.map((segment) => (isWeighted ? weightOf(segment) : ops.constant(1)));
    const segment = segmentFinder(segments, (at) => readSegment(segments[at], scope, inner));
    return { ...method(segmentation, weights), segment };
  };
}

/** The segments' numbers, or their vectors of probabilities. */
interface Members {
  readonly classes?: readonly string[];
  /** Each is 0 where its segment does not count. */
  readonly values: readonly Node[];
  readonly weights: readonly Node[];
  readonly counted: readonly Node[];
  /** The prediction, from what the method makes of the values. */
  result(node: Node, winner?: Node): Prediction;
}

function membersOf(segmentation: Segmentation, weights: readonly Node[]): Members {
  const { parent, onMissing, missingThreshold } = segmentation;
  const branches = readSegments(segmentation);
  const classes = isClassification(parent)
    ? unionOf(branches.map(({ prediction }) => prediction.distribution?.classes ?? []))
    : undefined;
  const reads = branches.map(({ prediction: { value, distribution } }): Value => {
    if (!classes) return { ...value(), node: numeric(value(), "An ensemble") };
    if (distribution) return aligned(distribution, classes);
    throw new Unimplemented("an ensemble of probabilities over a segment that has none");
  });
  const gaps = reads.map(({ node }, at) =>
    ops.and(branches[at].when, ops.any(ops.isNotANumber(node))),
  );
  const skips = onMissing === "skipSegment";
  const counted = branches.map(({ when }, at) => (skips ? ops.and(when, ops.not(gaps[at])) : when));
  const weightIn = (flags: readonly Node[]): Node[] =>
    flags.map((flag, at) => ops.choose(flag, weights[at], 0));
  const lostShare = (): Node =>
    ops.divide(sumOf(weightIn(gaps)), sumOf(weightIn(branches.map(({ when }) => when))));
  const isVoid = ops.or(
    ops.not(ops.or(...counted)),
    skips ? ops.greater(lostShare(), missingThreshold) : ops.or(...gaps),
  );
  const sources = invalidIn(branches, reads);
  return {
    classes,
    values: reads.map(({ node }, at) => ops.choose(counted[at], node, 0)),
    weights: weightIn(counted),
    counted,
    result(node, winner) {
      const known = ops.choose(isVoid, Number.NaN, node);
      return classes ? classified(classes, known, sources, winner) : regressed(known, sources);
    },
  };
}

function sumOf(terms: readonly Node[]): Node {
  return terms.reduce((sum, term) => ops.add(sum, term));
}

function total(divides: boolean): Method {
  return (segmentation, given) => {
    const trees =
      segmentation.onMissing === "skipSegment" ? undefined : asForest(segmentation, given);
    if (!trees) {
      const { values, weights, result } = membersOf(segmentation, given);
      const sum = sumOf(values.map((value, at) => ops.multiply(value, weights[at])));
      return result(divides ? ops.divide(sum, sumOf(weights)) : sum);
    }
    const { forest, fixed } = trees;
    const divisor = divides ? fixed.reduce((sum, weight) => sum + weight) : 1;
    const reads = [...forest.reads];
    if (!isClassification(segmentation.parent))
      return regressed(ops.divide(scoreSum(forest, fixed), divisor), reads);
    const classes = classesIn(forest);
    return classified(classes, ops.divide(probabilitySum(forest, classes, fixed), divisor), reads);
  };
}

/** Where the weight splits evenly between two numbers, a weighted median is the lower. */
function middle(isWeighted: boolean): Method {
  return (segmentation, given) => {
    // Which side of a half a float sum of weights falls on hangs on their order, which is not defined.
    if (isWeighted && asksForFloat(segmentation.parent))
      throw new Unimplemented("a weighted median in float arithmetic");
    const members = membersOf(segmentation, given);
    const { classes, values, weights, result } = members;
    if (classes) return byChosenProbability(members, (each) => middleValues(each, weights));
    return result(isWeighted ? middleValues(values, weights)[0] : median(values, weights));
  };
}

function greatest(segmentation: Segmentation, given: readonly Node[]): Prediction {
  const members = membersOf(segmentation, given);
  const highest = (values: readonly Node[]): Node =>
    ops.reduce(
      "max",
      ops.concat(values.map((value, at) => ops.choose(members.counted[at], value, -Infinity))),
    );
  if (!members.classes) return members.result(highest(members.values));
  return byChosenProbability(members, (probabilities) => {
    const top = highest(probabilities);
    return [top, top];
  });
}

/**
 * Each class is judged by a probability that is chosen from the segments', or by the mean of two.
 * The result is the average of the segments from which the winner's was taken.
 */
function byChosenProbability(
  { classes = [], values, counted, result }: Members,
  choose: (probabilities: readonly Node[]) => [Node, Node],
): Prediction {
  const pairs = classes.map((_, slot) => choose(values.map((value) => ops.slot(value, slot))));
  const [lower, upper] = [0, 1].map((side) => ops.concat(pairs.map((pair) => pair[side])));
  const winner = ops.argmax(ops.add(lower, upper));
  const chosen = [lower, upper].map((side) => slotAt(side, winner));
  const parts = values.map((value, at) => {
    const own = slotAt(value, winner);
    return ops.indicator(
      ops.and(counted[at], ops.or(...chosen.map((each) => ops.equal(own, each)))),
    );
  });
  const sum = sumOf(values.map((value, at) => ops.multiply(value, parts[at])));
  return result(ops.divide(sum, sumOf(parts)), winner);
}
