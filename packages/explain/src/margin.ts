/** Finds, behind an answer, the number in which a model adds its parts up. */
import { isDeepStrictEqual } from "node:util";
import {
  fromInputsUp,
  isConstant,
  type Node,
  type NodeOf,
  nodesOf,
  ops,
  outcomesFor,
  type Predicted,
  possibleValues,
  slotAsScalar,
  upTo,
} from "@pipeport/plan";
import { asAffine, constantSlots, isSum } from "./affine.js";
import { unmasked } from "./sources.js";

/** One for a value or for the second of two classes, and else one for each class. */
export function marginsOf({
  prediction,
  classes,
  classIndex,
  probability,
}: Predicted): Node[] | undefined {
  if (!classes) return prediction.type === "number" ? [behindLink(prediction).node] : undefined;
  if (classes.length < 2) return undefined;
  if (probability) return ofScores(probability, false);
  const index = withoutLookUps(classIndex ?? prediction);
  if (index.kind === "argmax") return ofScores(index.inputs[0], true);
  const [test, then, otherwise] = index.inputs;
  const isIndicator = index.kind === "choose" && ops.is(then, 1) && ops.is(otherwise, 0);
  if (!isIndicator || test.kind !== "compare" || test.operator === "equal") return undefined;
  const [lower, upper] = test.inputs;
  return [isConstant(lower) ? rising(behindLink(upper)) : ops.subtract(upper, lower)];
}

/** The index of the winner, unless it is mapped to another. */
function withoutLookUps(index: Node): Node {
  const given = nodesOf([index], ({ kind }) => kind !== "lookUp");
  const winner = given.at(0)?.inputs[0];
  if (winner?.kind !== "argmax") return index;
  const count = ops.widthOf(winner.inputs[0]);
  const mapped = given.reduce((values, node) => [...outcomesFor(node, values)], upTo(count));
  return mapped.every((value, at) => value === at) ? winner : index;
}

/** `areRivals` where only the differences between the classes' scores count. */
function ofScores(scores: Node, areRivals: boolean): Node[] {
  const shares = asShares(scores);
  if (shares) return ofScores(shares, false);
  const own = withoutNormalizer(scores);
  if (own) return ofScores(own, areRivals || scores.kind !== "choose");
  const margins = ops
    .slotsOf(scores)
    .map((slot, at) => behindLink(isSum(scores, at) ? slot : slotAsScalar(scores, at)));
  if (margins.length !== 2) return margins.map(rising);
  const [first, second] = margins.map(withoutSign);
  const isOne = first.node === second.node || !areRivals;
  return [isOne ? rising(second) : ops.subtract(rising(second), rising(first))];
}

/** Trees whose votes are divided by their sum, as an ensemble that gives those shares. */
function asShares(scores: Node): Node | undefined {
  const votes = dividedBySum(scores);
  if (votes?.kind !== "trees") return undefined;
  if (votes.aggregate === "shares") return ops.divide(votes, votes.trees.length);
  return votes.trees.length === 1
    ? ({ ...votes, aggregate: "shares" } satisfies NodeOf<"trees">)
    : undefined;
}

function dividedBySum(node: Node): Node | undefined {
  if (node.kind !== "arithmetic" || node.operator !== "divide") return undefined;
  const [scores, sum] = node.inputs;
  return sum.kind === "reduce" && sum.reducer === "sum" && sum.inputs[0] === scores
    ? scores
    : undefined;
}

/** The scores before a step that treats all classes alike. */
function withoutNormalizer(scores: Node): Node | undefined {
  const [first, second] = scores.inputs;
  if (scores.kind === "softmax") return first;
  if (scores.kind === "concat") return withoutSharedTerm(scores.inputs);
  if (scores.kind === "choose") return unmasked(scores) ?? ofChoice(scores)?.node;
  const isShift =
    scores.kind === "arithmetic" && scores.operator === "subtract" && second.width === undefined;
  return isShift && !isConstant(second) ? first : dividedBySum(scores);
}

/** Scores that are each written as a sum of its own and of one that they share. */
function withoutSharedTerm(scores: readonly Node[]): Node | undefined {
  const terms = scores.map((score) => {
    const isDifference =
      score.kind === "linear" &&
      score.bias[0] === 0 &&
      isDeepStrictEqual(score.weights, [Float64Array.of(1, -1)]);
    return isDifference ? ops.slotsOf(score.inputs[0]) : [];
  });
  const isShared = terms.every(([, shift]) => shift && shift === terms[0][1]);
  return isShared ? ops.concat(terms.map(([own]) => own)) : undefined;
}

interface Signed {
  readonly node: Node;
  /** -1 where the answer falls as the node rises. */
  readonly sign: number;
}

function rising({ node, sign }: Signed): Node {
  return ops.multiply(node, sign);
}

function withoutSign(given: Signed): Signed {
  const { node, sign } = given;
  const isNegation =
    node.kind === "arithmetic" && node.operator === "multiply" && ops.is(node.inputs[1], -1);
  return isNegation ? withoutSign({ node: node.inputs[0], sign: -sign }) : given;
}

const holdsModel: (node: Node) => boolean = fromInputsUp(
  (node) => node.kind === "trees" || node.kind === "linear" || node.inputs.some(holdsModel),
);

/** Goes back through functions of one number. The steepness of a link is part of that link. */
function behindLink(answer: Node): Signed {
  let [node, sign, isLinked] = [answer, 1, false];
  for (;;) {
    const isSteepness = isLinked && node.kind === "arithmetic" && node.operator === "multiply";
    const step = holdsModel(node) && (isSteepness || !isSum(node, 0)) ? stepBack(node) : undefined;
    if (!step) return { node, sign };
    isLinked ||= !asAffine(node);
    [node, sign] = [step.node, sign * step.sign];
  }
}

/** The one thing that a scalar is a function of. */
function stepBack(node: Node): Signed | undefined {
  const [first, second] = node.inputs;
  const terms = asAffine(node)?.terms;
  if (terms)
    return terms.length === 1
      ? { node: terms[0].node, sign: Math.sign(terms[0].factor(0)) }
      : undefined;
  if (node.kind === "math") return { node: first, sign: 1 };
  if (node.kind === "pick" && first.kind !== "softmax") {
    const scalar = slotAsScalar(first, node.slots[0]);
    return scalar.kind === "pick" && scalar.inputs[0] === first
      ? undefined
      : { node: scalar, sign: 1 };
  }
  if (node.kind === "choose") return ofChoice(node);
  if (node.kind !== "arithmetic") return undefined;
  if (isConstant(first)) return { node: second, sign: node.operator === "divide" ? -1 : 1 };
  const exponent = constantSlots(second)?.(0);
  if (exponent !== undefined) return { node: first, sign: Math.sign(exponent) };
  const isSquare = second === first || (second.kind === "math" && second.inputs[0] === first);
  return isSquare ? { node: first, sign: 1 } : undefined;
}

/** A value that gives way only where it is out of bounds or a number is NaN; or a step at a bound. */
function ofChoice({ inputs: [test, ...sides] }: Node): Signed | undefined {
  const isStep = test.kind === "compare" && test.operator !== "equal" && isConstant(test.inputs[0]);
  if (isStep && ops.is(sides[0], 1) && ops.is(sides[1], 0))
    return { node: test.inputs[1], sign: 1 };
  const isAllowed = (node: Node): boolean =>
    node.kind === "test" || (node.type === "number" && holdsModel(node));
  if (nodesOf([test], isAllowed).some(({ kind }) => kind === "input")) return undefined;
  const free = sides.filter((side) => !isListed(side));
  return free.length === 1 ? { node: free[0], sign: 1 } : undefined;
}

function isListed(node: Node): boolean {
  return possibleValues(node) !== undefined;
}
