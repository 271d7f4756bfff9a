import { byDecision, logistic, regression } from "@pipeport/pipeline-model";
import { type Node, ops, upTo } from "@pipeport/plan";
import { lastSlot, predicted, probabilityOf, squeezed } from "../composites/members.js";
import type { Data } from "../data/data.js";
import type { Saved } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";
import { leafValues, treeFeatures, treeOf } from "./decision-tree.js";

export const gradientBoostingRegressor: Reader = {
  predict(saved, data, scope) {
    const sum = sumsOf(saved, data, scope);
    if (saved.is("init_", "zero")) return regression(sum);
    return regression(
      ops.add(sum, predicted(scope.predict(saved.object("init_"), asFloats(data)))),
    );
  },
};

export const gradientBoostingClassifier: Reader = {
  predict(saved, data, scope) {
    const classes = saved.get("classes_").labels();
    const steepness = saved.is("loss", "exponential") ? 2 : 1;
    const sums = sumsOf(saved, data, scope);
    const decision = ops.add(sums, ops.divide(firstMargin(saved, data, scope), steepness));
    const answer = byDecision(classes, decision, logistic(ops.multiply(decision, steepness)));
    // Before 1.4 the first of two equal probabilities won, and since then a margin of 0 is positive.
    if (classes.length > 2 || (saved.version.isBefore(1, 4) && steepness === 1)) return answer;
    return { ...answer, targets: [{ value: ops.indicator(ops.atLeast(decision, 0)), classes }] };
  },
};

/** The trees stand in a matrix, with a row for each round and a column for each class. */
function sumsOf(saved: Saved, data: Data, scope: Scope): Node {
  const [members, [, count]] = [saved.objects("estimators_"), saved.get("estimators_").shape];
  const rate = saved.number("learning_rate");
  const features = treeFeatures(members[0], data, scope, false);
  const sums = upTo(count).map((index) => {
    const own = members.filter((_, at) => at % count === index);
    const trees = own.map((member) => treeOf(member, leafValues(member, rate)));
    return ops.trees(features, { trees, aggregate: "sum" });
  });
  return squeezed(ops.concat(sums));
}

function firstMargin(saved: Saved, data: Data, scope: Scope): Node {
  if (saved.is("init_", "zero")) return ops.constant(0);
  const { version } = saved;
  const least = version.isBefore(1, 8) ? 2 ** -23 : Number.EPSILON;
  const given = probabilityOf(scope.predict(saved.object("init_"), asFloats(data)), scope);
  const shares = ops.clamp(given, least, 1 - least);
  if (shares.width === 2)
    return ops.math("log", ops.divide(lastSlot(shares), ops.subtract(1, lastSlot(shares))));
  const logs = ops.math("log", shares);
  return version.isBefore(1, 4)
    ? logs
    : ops.subtract(logs, ops.divide(ops.sum(logs), ops.widthOf(logs)));
}

/** The first estimator, too, is given float32. */
function asFloats({ container, blocks }: Data): Data {
  return {
    container: container === "sparse" ? container : "array",
    blocks: blocks.map(({ value }) => ({
      value: ops.math("float32", value),
      dtype: "float32",
      vetted: "finite",
    })),
  };
}
