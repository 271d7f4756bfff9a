/** What the estimators that hold others do with their answers. */

import { labelOf, type Prediction } from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import type { Scope } from "../scope.js";

/** In order, as NumPy adds a few arrays. */
export function total(terms: readonly Node[]): Node {
  return terms.reduce((sum, term) => ops.add(sum, term));
}

export function average(terms: readonly Node[], weights?: readonly number[]): Node {
  if (!weights) return ops.divide(total(terms), terms.length);
  const sum = total(terms.map((term, at) => ops.multiply(term, weights[at])));
  return ops.divide(
    sum,
    weights.reduce((all, weight) => all + weight),
  );
}

/** What `predict` gives, where that is numbers: a scalar, or a vector for several targets. */
export function predicted({ targets }: Prediction): Node {
  return targets.length === 1 ? labelOf(targets[0]) : ops.concat(targets.map(labelOf));
}

export function probabilityOf({ probability }: Prediction, scope: Scope): Node {
  if (probability) return probability;
  throw scope.refusal("needs the probabilities of an estimator that gives none");
}

/** The probability of the second of two classes. */
export function positiveShare(prediction: Prediction, scope: Scope): Node {
  return lastSlot(probabilityOf(prediction, scope));
}

export function lastSlot(vector: Node): Node {
  return ops.slot(vector, ops.widthOf(vector) - 1);
}

/** Each slot's share of their sum. Where that is 0, each is `otherwise`. */
export function shares(weights: Node, otherwise?: number): Node {
  const sum = ops.sum(weights);
  const plain = ops.divide(weights, sum);
  return otherwise === undefined ? plain : ops.choose(ops.equal(sum, 0), otherwise, plain);
}

/** Whether a second score is within so much of the highest. */
export function leadsByLess(scores: Node, margin: number): Node {
  const isNear = ops.less(ops.subtract(ops.reduce("max", scores), scores), margin);
  return ops.greater(ops.sum(ops.indicator(isNear)), 1);
}

/** A scalar for a vector of one slot. */
export function squeezed(vector: Node): Node {
  return vector.width === 1 ? ops.slot(vector, 0) : vector;
}
