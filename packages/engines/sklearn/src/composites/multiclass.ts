import { multilabel, type Prediction, withComplement } from "@pipeport/pipeline-model";
import { type Node, ops, upTo } from "@pipeport/plan";
import { asArray } from "../data/data.js";
import type { Saved } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";
import {
  lastSlot,
  leadsByLess,
  positiveShare,
  predicted,
  shares,
  squeezed,
  total,
} from "./members.js";

export const oneVersusRest: Reader = {
  takesAnyColumns: true,
  predict(saved, data, scope) {
    const classes = saved.get("classes_").labels();
    const members = saved.objects("estimators_").map((member) => scope.predict(member, data));
    const scores = ops.concat(members.map((member) => scoreOf(member, scope)));
    const decision = squeezed(scores);
    const each = members.every(({ probability }) => probability)
      ? ops.concat(members.map((member) => positiveShare(member, scope)))
      : undefined;
    const kind = saved.object("label_binarizer_").text("y_type_");
    const passes = ops.greater(decision, thresholdOf(members[0]));
    if (kind === "binary") {
      const probability = each && withComplement(squeezed(each));
      return { targets: [{ value: ops.indicator(passes), classes }], decision, probability };
    }
    if (kind !== "multiclass") return { targets: multilabel(passes), decision, probability: each };
    const value = saved.version.isBefore(1, 8) ? lastHighest(scores) : ops.argmax(scores);
    const probability = each && shares(each, saved.version.isBefore(1, 7) ? undefined : 0);
    return { targets: [{ value, classes }], decision, probability };
  },
};

/** Stands in for a label that never varied. */
export const constantPredictor: Reader = {
  predict(saved) {
    const value = ops.constant(saved.number("y_"));
    const probability = withComplement(value);
    return { targets: [{ value, classes: [0, 1] }], decision: value, probability };
  },
};

export const oneVersusOne: Reader = {
  predict(saved, data, scope) {
    if (saved.has("pairwise_indices_")) throw scope.refusal("takes a precomputed kernel");
    const classes = saved.get("classes_").labels();
    const members = saved.objects("estimators_").map((own) => scope.predict(own, asArray(data)));
    const scores = tally(
      members.map((member) => ops.equal(predicted(member), 1)),
      members.map((member) => scoreOf(member, scope)),
      classes.length,
    );
    const decision = classes.length === 2 ? lastSlot(scores) : scores;
    const value =
      classes.length === 2
        ? ops.indicator(ops.greater(decision, thresholdOf(members[0])))
        : ops.argmax(scores);
    return { targets: [{ value, classes }], decision };
  },
};

export const outputCode: Reader = {
  takesAnyColumns: true,
  predict(saved: Saved, data, scope) {
    const members = saved.objects("estimators_").map((member) => scope.predict(member, data));
    const code = ops.concat(members.map((member) => scoreOf(member, scope)));
    scope.reject(ops.any(ops.isNotANumber(code)), "a member's score is NaN");
    const book = saved.rows("code_book_");
    const distances = ops.distances(code, book);
    const distinct = upTo(book.length).filter(
      (at) => book.findIndex((row) => String(row) === String(book[at])) === at,
    );
    // Sums of scores that have few bits are exact, and the first of equal ones wins.
    const scaled = ops.multiply(code, 2 ** 16);
    const rounds = ops.any(ops.not(ops.equal(ops.math("floor", scaled), scaled)));
    const isTied = leadsByLess(ops.negate(ops.pick(distances, distinct)), 1e-12);
    scope.unsupported(
      ops.and(rounds, isTied),
      "two classes' codes are equally near, but for rounding",
    );
    return { targets: [{ value: ops.argmin(distances), classes: saved.get("classes_").labels() }] };
  },
};

/** Each pair of classes, in the order in which their classifiers stand. */
export function pairsOf(count: number): [number, number][] {
  return upTo(count).flatMap((first) =>
    upTo(count)
      .slice(first + 1)
      .map((second): [number, number] => [first, second]),
  );
}

/** How many pairs each class wins. */
export function votesOf(secondWins: readonly Node[], count: number): Node {
  const pairs = pairsOf(count);
  const sideOf = (side: 0 | 1, index: number): Node[] =>
    secondWins.filter((_, at) => pairs[at][side] === index);
  return ops.concat(
    upTo(count).map((index) =>
      total([...sideOf(0, index).map(ops.not), ...sideOf(1, index)].map(ops.indicator)),
    ),
  );
}

/** The votes, with less than a third of one added for the margins, which so only break ties. */
export function tally(secondWins: readonly Node[], margins: readonly Node[], count: number): Node {
  const pairs = pairsOf(count);
  const sums = ops.concat(
    upTo(count).map((index) =>
      total(
        margins.flatMap((margin, at) =>
          pairs[at].includes(index) ? ops.multiply(margin, pairs[at][0] === index ? -1 : 1) : [],
        ),
      ),
    ),
  );
  const bound = ops.multiply(ops.add(ops.math("abs", sums), 1), 3);
  return ops.add(votesOf(secondWins, count), ops.divide(sums, bound));
}

function scoreOf(member: Prediction, scope: Scope): Node {
  if (!member.targets[0].classes) return predicted(member);
  return member.decision ?? positiveShare(member, scope);
}

function thresholdOf({ decision }: Prediction): number {
  return decision ? 0 : 0.5;
}

function lastHighest(scores: Node): Node {
  const slots = upTo(ops.widthOf(scores)).reverse();
  const first = ops.argmax(ops.pick(scores, slots));
  return ops.lookUp(first, { keys: upTo(slots.length), values: slots, otherwise: 0 });
}
