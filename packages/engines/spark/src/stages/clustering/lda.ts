import type { StageClass } from "@pipeport/pipeline-model";
import { column, digamma } from "@pipeport/pipeline-model";
import { isConstant, MersenneTwister, type Node, ops, upTo } from "@pipeport/plan";
import type { SavedStage } from "../../format/saved-stage.js";
import { sparkStage } from "../../spark-stage.js";

interface Fitted {
  /** For each topic, the weight of each term. */
  readonly topics: readonly Float64Array[];
  readonly docConcentration: Float64Array;
  readonly gammaShape: number;
}

/** Spark sets no limit, but settles within a few hundred steps. */
const MOST_STEPS = 10_000;
/** The hash of LocalLDAModel's class name. It takes its seed before its params are set. */
const SEED = 1_421_925_485n;
/** A DistributedLDAModel starts anywhere, so two loads of one save differ by up to this. */
const UNSEEDED_TOLERANCE = 2e-3;
const params = {
  featuresCol: column("features"),
  topicDistributionCol: column("topicDistribution"),
};

function ldaModel(
  name: string,
  load: (saved: SavedStage) => Promise<Fitted>,
  tolerance?: number,
): StageClass<typeof params, Fitted> {
  return sparkStage({
    name,
    isModel: true,
    tolerance,
    params,
    trainingOnly: [
      ...[
        "k",
        "maxIter",
        "seed",
        "checkpointInterval",
        "keepLastCheckpoint",
        "optimizer",
        "subsamplingRate",
      ],
      ...[
        "docConcentration",
        "topicConcentration",
        "learningDecay",
        "learningOffset",
        "optimizeDocConcentration",
      ],
    ],
    load,
    lower({ featuresCol, topicDistributionCol }, fitted, columns) {
      const counts = columns.vector(featuresCol, fitted.topics[0].length);
      const gamma = inferred(counts, fitted);
      const shares = ops.divide(gamma, ops.sum(ops.math("abs", gamma)));
      return { [topicDistributionCol]: ops.choose(ops.any(ops.isNonZero(counts)), shares, 0) };
    },
  });
}

export const LocalLDAModel = ldaModel("LocalLDAModel", async (saved) => {
  const row = await saved.row();
  const topics = ops.transposed(row.matrix("topicsMatrix").rows);
  return {
    topics,
    docConcentration: row.vector("docConcentration"),
    gammaShape: row.number("gammaShape"),
  };
});

export const DistributedLDAModel = ldaModel("DistributedLDAModel", loadGraph, UNSEEDED_TOLERANCE);

/** It saves the vertices of a graph, in which a term's has a negative id. */
async function loadGraph(saved: SavedStage): Promise<Fitted> {
  const about = saved.json("oldModel", "metadata");
  const topics = upTo(about.number("k")).map(() => new Float64Array(about.number("vocabSize")));
  for (const vertex of await saved.rows("oldModel", "data", "topicCounts")) {
    const term = -1 - vertex.number("id");
    if (term >= 0)
      for (const [topic, weight] of vertex.vector("topicWeights").entries())
        topics[topic][term] = weight;
  }
  return {
    topics,
    docConcentration: Float64Array.from(about.numbers("docConcentration")),
    gammaShape: about.number("gammaShape"),
  };
}

/** Variational inference, from the start that Spark draws for every row from one seed. */
function inferred(counts: Node, { topics, docConcentration, gammaShape }: Fitted): Node {
  const random = new MersenneTwister(SEED);
  const start = topics.map(() => random.nextGamma(gammaShape) / gammaShape);
  const byTopic = topics.map((topic) => {
    const weights = expectedShares(ops.constant(topic));
    return isConstant(weights) && weights.value instanceof Float64Array ? weights.value : topic;
  });
  const byTerm = ops.transposed(byTopic);
  return ops.repeat(ops.constant(start), [counts], MOST_STEPS, (gamma, [given]) => {
    const theta = expectedShares(gamma);
    const norms = ops.add(ops.linear(theta, byTerm), 1e-100);
    const next = ops.add(
      ops.multiply(theta, ops.linear(ops.divide(given, norms), byTopic)),
      docConcentration,
    );
    const change = ops.divide(ops.sum(ops.math("abs", ops.subtract(next, gamma))), topics.length);
    return { next, isSettled: ops.not(ops.greater(change, 1e-3)) };
  });
}

/** exp(E[log p]) under a Dirichlet distribution. */
function expectedShares(weights: Node): Node {
  return ops.math("exp", ops.subtract(sparksDigamma(weights), sparksDigamma(ops.sum(weights))));
}

/** Commons Math steps up to 49, and there has two terms of its series with the wrong sign. */
function sparksDigamma(x: Node): Node {
  const far = ops.choose(ops.less(x, 49), ops.add(ops.subtract(x, ops.math("floor", x)), 49), x);
  const inverseSquare = ops.divide(1, ops.multiply(far, far));
  const terms = ops.subtract(ops.divide(inverseSquare, 126), 1 / 60);
  return ops.add(digamma(x), ops.multiply(ops.multiply(inverseSquare, inverseSquare), terms));
}
