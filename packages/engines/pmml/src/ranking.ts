import { type Node, ops, pow, upTo } from "@pipeport/plan";

/** The position of the first flag that holds, or the number of flags where none does. */
export function firstHolding(flags: readonly Node[]): Node {
  return ops.argmax(ops.concat([...flags.map(ops.indicator), 1]));
}

/** The number at an index, or NaN for an index that is none. */
export function numberAt(index: Node, values: readonly number[]): Node {
  return ops.lookUp(index, { keys: upTo(values.length), values, otherwise: Number.NaN });
}

/** The slot of a vector that each row's index names. */
export function slotAt(vector: Node, index: Node): Node {
  const isHot = ops.greater(ops.oneHot(index, ops.widthOf(vector)), 0);
  return ops.choose(ops.isNotANumber(index), Number.NaN, ops.sum(ops.choose(isHot, vector, 0)));
}

/**
 * The slot with the highest score for rank 1, and so on, with the first of equals ahead. A score of
 * -Infinity has no rank, and nor has any in a row with a NaN.
 */
export function ranking(scores: Node): (rank: number) => Node {
  const width = ops.widthOf(scores);
  const places: Node[] = [];
  let left = scores;
  return (rank) => {
    while (places.length < Math.min(rank, width)) {
      const best = ops.argmax(left);
      places.push(ops.choose(ops.greater(ops.reduce("max", left), -Infinity), best, Number.NaN));
      left = ops.choose(ops.greater(ops.oneHot(best, width), 0), -Infinity, left);
    }
    return places[rank - 1] ?? ops.constant(Number.NaN);
  };
}

/** Each of these outweighs all that follow it together. */
export function precedence(position: number): number {
  return pow(3, -position);
}

/** The class with the most votes. Of equals, the one whose votes have the highest precedence. */
export function elected(votes: Node, precedences: Node): Node {
  return ops.argmax(ops.choose(ops.equal(votes, ops.reduce("max", votes)), precedences, -1));
}

/**
 * The two values that split the total weight in half. They differ only where the split falls
 * between them. A value with no weight is left out, and must not be NaN.
 */
export function middleValues(values: readonly Node[], weights: readonly Node[]): [Node, Node] {
  const [all, masses] = [ops.concat(values), ops.concat(weights)];
  const half = ops.divide(ops.sum(masses), 2);
  const upToEach = ops.concat(
    values.map((value) => ops.sum(ops.choose(ops.atMost(all, value), masses, 0))),
  );
  const least = (isPast: Node): Node => ops.reduce("min", ops.choose(isPast, all, Infinity));
  return [least(ops.atLeast(upToEach, half)), least(ops.greater(upToEach, half))];
}

export function median(values: readonly Node[], weights: readonly Node[]): Node {
  return ops.divide(ops.add(...middleValues(values, weights)), 2);
}
