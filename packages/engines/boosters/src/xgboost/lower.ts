import { quote } from "@pipeport/errors";
import { lastBelow } from "@pipeport/pipeline-model";
import { isConstant, type Node, ops, type Tree, upTo } from "@pipeport/plan";
import { BoosterFeatures, type Details, everyOf } from "../booster-features.js";
import type { Faults } from "../faults.js";
import { type Booster, type BoosterTree, isBefore } from "./read.js";

/** Its margins are reproduced bit for bit, but it takes a link such as the sigmoid in floats. */
export const XGBOOST_TOLERANCE = 1e-6;

const NEAREST_TO_CERTAIN = Math.fround(1e-6);

/** In floats, which lose most digits near 1. From 3.2 a score is first kept clear of 0 and 1. */
function logit(score: number, booster: Booster): number {
  const [low, high] = isBefore(booster, 3, 2)
    ? [0, 1]
    : [NEAREST_TO_CERTAIN, Math.fround(1 - NEAREST_TO_CERTAIN)];
  return -Math.log(Math.fround(Math.fround(1 / Math.min(Math.max(score, low), high)) - 1));
}

interface Link {
  predict(margin: Node): Node;
  margin(baseScore: number, booster: Booster): number;
}

/** How an objective turns a margin into a prediction, and its base score into a margin. */
const LINKS = {
  identity: { predict: (margin: Node): Node => margin, margin: (score: number): number => score },
  logit: {
    predict: (margin: Node): Node => ops.math("sigmoid", margin),
    margin: logit,
  },
  log: { predict: (margin: Node): Node => ops.math("exp", margin), margin: Math.log },
};

const OBJECTIVES: readonly (readonly [RegExp, Link])[] = [
  [/^(reg|binary):logistic$/, LINKS.logit],
  [/^(count:poisson|reg:gamma|reg:tweedie|survival:cox|survival:aft)$/, LINKS.log],
  [
    /^binary:hinge$/,
    { ...LINKS.identity, predict: (margin) => ops.indicator(ops.greater(margin, 0)) },
  ],
  [/^multi:softprob$/, { ...LINKS.identity, predict: ops.softmax }],
  [/^multi:softmax$/, { ...LINKS.identity, predict: ops.argmax }],
  [
    /^(rank:.*|binary:logitraw|reg:(linear|squared|squaredlog|pseudohuber|absolute|quantile)(error)?)$/,
    LINKS.identity,
  ],
];

export interface Scoring {
  /** Gives NaN for each value that counts as missing. */
  markMissing(values: Node): Node;
  readonly trees: readonly BoosterTree[];
  /** Stands in for the model's base score. */
  readonly baseMargin?: Node;
}

export interface Scores extends Details {
  /** A scalar, or a vector with a slot for each class. */
  readonly margin: Node;
  readonly prediction: Node;
}

export function xgboostScores(
  vector: Node,
  booster: Booster,
  scoring: Scoring,
  faults: Faults,
): Scores {
  const isRawLogit = booster.objective === "binary:logitraw" && isBefore(booster, 1, 3);
  const link: Link | undefined = isRawLogit
    ? { ...LINKS.identity, margin: logit }
    : OBJECTIVES.find(([pattern]) => pattern.test(booster.objective))?.[1];
  if (!link)
    throw faults.refusal(
      `has the objective ${quote(booster.objective)}, which pipeport does not know`,
    );
  const bases = upTo(booster.outputCount).map((output) => {
    const base = booster.baseScores[output] ?? booster.baseScores[0];
    return scoring.baseMargin
      ? ops.math("float32", scoring.baseMargin)
      : ops.constant(Math.fround(booster.isBaseMargin ? base : link.margin(base, booster)));
  });
  const { margins, ...details } =
    booster.kind === "gblinear"
      ? linearSums(vector, booster, scoring, bases)
      : treeSums(vector, booster, scoring, bases, faults);
  const margin = ops.math("float32", margins.length === 1 ? margins[0] : ops.concat(margins));
  return { margin, prediction: link.predict(margin), ...details };
}

/** Marks the values that equal a booster's `missing` param. NaN is missing in any case. */
export function missingValue(missing: number): Scoring["markMissing"] {
  return (values) =>
    Number.isNaN(missing)
      ? values
      : ops.choose(
          ops.equal(ops.math("float32", values), Math.fround(missing)),
          Number.NaN,
          values,
        );
}

interface Sums extends Details {
  readonly margins: readonly Node[];
}

function linearSums(
  vector: Node,
  { weights, featureCount, outputCount }: Booster,
  scoring: Scoring,
  bases: readonly Node[],
): Sums {
  const marked = scoring.markMissing(vector);
  const known = ops.choose(ops.isNotANumber(marked), 0, ops.math("float32", marked));
  const rows = bases.map((_, output) =>
    Float64Array.from(upTo(featureCount), (feature) => weights[feature * outputCount + output]),
  );
  const biases = weights.slice(featureCount * outputCount);
  return {
    margins: rows.map((row, at) => ops.add(ops.dot(known, row, biases[at]), bases[at])),
    leaves: () => undefined,
    contributions: () =>
      rows.map((row, at) => ops.concat([ops.multiply(known, row), ops.add(bases[at], biases[at])])),
  };
}

function treeSums(
  vector: Node,
  booster: Booster,
  { markMissing, trees }: Scoring,
  bases: readonly Node[],
  faults: Faults,
): Sums {
  const features = new BoosterFeatures(vector, {
    number: markMissing,
    // Categories are counted from 1 here, so that 0 can stand for a missing value.
    category(values: Node): Node {
      const marked = markMissing(values);
      const category = ops.choose(
        ops.less(marked, 0),
        -1,
        ops.add(ops.math("floor", ops.math("float32", marked)), 1),
      );
      return ops.choose(ops.isNotANumber(marked), 0, category);
    },
  });
  const toTree = ({ nodes, weight }: BoosterTree, leafOf?: (id: number) => Tree): Tree => {
    const unused = new Map(nodes.entries());
    const take = (id: number): Tree => {
      const node = unused.get(id);
      if (!node || (node.left !== -1 && !(node.feature < booster.featureCount)))
        throw faults.error("has a damaged tree.");
      unused.delete(id);
      if (node.left === -1)
        return leafOf?.(id) ?? { value: [Math.fround(node.value * weight)], cover: node.cover };
      const [left, right] = [take(node.left), take(node.right)];
      if (!node.categories) {
        return {
          slot: features.slot(node.feature, "number"),
          threshold: lastBelow(node.value),
          nanGoesLeft: node.defaultsLeft,
          left,
          right,
        };
      }
      const members = [
        ...(node.defaultsLeft ? [] : [0]),
        ...node.categories.map((category) => category + 1),
      ];
      return { slot: features.slot(node.feature, "category"), members, left: right, right: left };
    };
    return take(0);
  };
  const ensembles = bases.map((_, output) =>
    trees.filter((tree) => tree.output === output).map((tree) => toTree(tree)),
  );
  return {
    margins: addedUp(features, ensembles, bases, booster),
    leaves: () =>
      ops.concat(features.sums(trees.map((tree) => [toTree(tree, (id) => ({ value: [id] }))]))),
    contributions: () =>
      everyOf(ensembles.map((own, at) => features.contributions(own, bases[at]))),
  };
}

/** XGBoost adds its leaves as floats, one by one. From 1.3 it starts at the base, which before came last. */
function addedUp(
  features: Pick<BoosterFeatures<string>, "sums">,
  ensembles: readonly (readonly Tree[])[],
  bases: readonly Node[],
  booster: Booster,
): Node[] {
  const isBaseLast = isBefore(booster, 1, 3);
  const starts = bases.map((base) => (isBaseLast ? ops.constant(0) : base));
  if (!starts.every(isConstant)) {
    return ensembles.map((own, output) =>
      ops.floatSum(starts[output], features.sums(own.map((tree) => [tree]))),
    );
  }
  const sums = features.sums(
    ensembles.map((own, output) => [{ value: [Number(starts[output].value)] }, ...own]),
    "floatSum",
  );
  return isBaseLast ? sums.map((sum, output) => ops.add(sum, bases[output])) : sums;
}
