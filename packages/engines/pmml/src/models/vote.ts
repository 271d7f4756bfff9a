import { type Node, ops, upTo } from "@pipeport/plan";
import { Unimplemented } from "../faults.js";
import { elected, precedence } from "../ranking.js";
import { labelsOf, type Value } from "../value.js";
import type { Forest } from "./forest.js";
import { classified, type Prediction, positionOf, shares, unionOf } from "./prediction.js";
import { asForest, invalidIn, readSegments, type Segmentation } from "./segments.js";
import { classesIn, winnerAt } from "./tree.js";

/** Each vector has a slot for each class, and a last one for the segments that give none. */
interface Tally {
  readonly classes: readonly string[];
  readonly weights: Node;
  readonly precedences: Node;
  readonly sources: readonly Pick<Value, "invalid">[];
}

/** A tie goes to the class that was voted for first. */
export function vote(segmentation: Segmentation, given: readonly Node[]): Prediction {
  const { onMissing, missingThreshold } = segmentation;
  const trees = asForest(segmentation, given);
  const tally = trees ? tallyOfTrees(trees.forest, trees.fixed) : tallyOf(segmentation, given);
  const { classes, weights, sources } = tally;
  if (classes.length === 0) throw new Unimplemented("a vote among segments that name no class");
  const [votes, precedences] = [weights, tally.precedences].map((all) =>
    ops.pick(all, upTo(classes.length)),
  );
  const lost = ops.slot(weights, classes.length);
  const isVoid = ops.or(
    ops.greater(
      ops.divide(lost, ops.sum(weights)),
      onMissing === "returnMissing" ? 0 : missingThreshold,
    ),
    onMissing === "continue" ? ops.greater(lost, ops.reduce("max", votes)) : ops.FALSE,
  );
  const probabilities = ops.choose(isVoid, Number.NaN, shares(votes));
  return classified(classes, probabilities, sources, elected(votes, precedences));
}

function tallyOfTrees(forest: Forest, fixed: readonly number[]): Tally {
  const classes = unionOf([classesIn(forest)]);
  const slots = upTo(classes.length + 1);
  const ballot = (label: string | undefined, tree: number): number[] => {
    const chosen = label === undefined ? classes.length : positionOf(label, classes);
    return [fixed[tree], precedence(tree)].flatMap((mark) =>
      slots.map((slot) => (slot === chosen ? mark : 0)),
    );
  };
  const both = forest.sum(
    (end, tree) => ballot(winnerAt(end), tree),
    2 * slots.length,
    (tree) => ballot(undefined, tree),
  );
  const precedences = ops.pick(
    both,
    slots.map((slot) => slots.length + slot),
  );
  return { classes, weights: ops.pick(both, slots), precedences, sources: [...forest.reads] };
}

function tallyOf(segmentation: Segmentation, weights: readonly Node[]): Tally {
  const branches = readSegments(segmentation);
  const reads = branches.map(({ prediction }) => prediction.value());
  const lists = reads.map(({ node, type }) => {
    const labels = type === "string" ? labelsOf(node) : undefined;
    if (labels) return labels;
    throw new Unimplemented("a vote among segments that predict numbers");
  });
  const classes = unionOf(lists);
  const ballots = reads.map(({ node }, at) => {
    const values = lists[at].map((label) => positionOf(label, classes));
    const index = ops.lookUp(node, { keys: lists[at], values, otherwise: classes.length });
    return ops.oneHot(ops.choose(branches[at].when, index, Number.NaN), classes.length + 1);
  });
  const counted = (mark: (at: number) => Node | number): Node =>
    ballots.map((ballot, at) => ops.multiply(ballot, mark(at))).reduce((a, b) => ops.add(a, b));
  return {
    classes,
    weights: counted((at) => weights[at]),
    precedences: counted(precedence),
    sources: invalidIn(branches, reads),
  };
}
