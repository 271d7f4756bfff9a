import {
  byDecision,
  logistic,
  multilabel,
  type Prediction,
  regression,
  withComplement,
} from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import { shares } from "../composites/members.js";
import type { Data } from "../data/data.js";
import { finiteMatrix, inRange } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";

/** A scalar where there is one row of weights. One bias serves every row. */
export function product(x: Node, weights: readonly Float64Array[], bias: ArrayLike<number>): Node {
  if (weights.length === 1) return ops.dot(x, weights[0], bias[0]);
  return ops.linear(
    x,
    weights,
    weights.map((_, at) => bias[at] ?? bias[0]),
  );
}

function marginOf(saved: Saved, data: Data, scope: Scope): Node {
  return product(finiteMatrix(data, scope).x, saved.rows("coef_"), saved.numbers("intercept_"));
}

export const linearRegressor: Reader = {
  predict: (saved, data, scope) => regression(marginOf(saved, data, scope)),
};

export const generalizedLinear: Reader = {
  predict(saved, data, scope) {
    const margin = marginOf(saved, data, scope);
    const mean = inverseLink(saved.object("_base_loss"), margin, scope);
    return regression(mean === margin ? mean : inRange(mean, "exponential", data.blocks, scope));
  },
};

/** For a regressor's loss. */
export function inverseLink(loss: Saved, raw: Node, scope: Scope): Node {
  const link = loss.object("link").className;
  if (link === "IdentityLink") return raw;
  if (link === "LogLink") return ops.math("exp", raw);
  throw scope.refusal(`has the link ${link}, which pipeport does not know`);
}

/** `probabilityOf` is for one that has probabilities. */
function classifier(probabilityOf?: (decision: Node, saved: Saved) => Node): Reader {
  return {
    predict(saved, data, scope): Prediction {
      const decision = marginOf(saved, data, scope);
      const kind = saved.find("_label_binarizer")?.object().text("y_type_");
      if (kind?.startsWith("multilabel"))
        return { targets: multilabel(ops.greater(decision, 0)), decision };
      return byDecision(saved.get("classes_").labels(), decision, probabilityOf?.(decision, saved));
    },
  };
}

export const linearClassifier = classifier();
export const softmaxClassifier = classifier(logistic);

export const logisticRegression = classifier((decision, saved) => {
  // `multi_class` went in 1.8. With it, two classes could have a softmax, and so twice the margin.
  const kind = saved.find("multi_class")?.text() ?? "multinomial where it can be";
  if (decision.width === undefined)
    return logistic(kind === "multinomial" ? ops.multiply(decision, 2) : decision);
  const solvers = saved.version.isBefore(1, 6) ? ["liblinear", "newton-cholesky"] : ["liblinear"];
  const isAutomatic = kind === "auto" || kind === "deprecated";
  const isOneVersusRest = kind === "ovr" || (isAutomatic && solvers.includes(saved.text("solver")));
  return isOneVersusRest ? eachAgainstRest(decision, saved) : logistic(decision);
});

export const sgdClassifier = classifier((decision, saved) => {
  if (!saved.is("loss", "modified_huber")) return eachAgainstRest(decision, saved);
  const each = ops.divide(ops.add(ops.clamp(decision, -1, 1), 1), 2);
  return decision.width === undefined ? withComplement(each) : shares(each, 1 / decision.width);
});

function eachAgainstRest(decision: Node, { version }: Saved): Node {
  if (decision.width === undefined) return logistic(decision);
  const otherwise = version.isBefore(1, 9) ? undefined : 1 / decision.width;
  return shares(ops.math("sigmoid", decision), otherwise);
}

/** An inlier is 1, and an outlier -1. */
export function outliers(decision: Node, isInlier = ops.atLeast(decision, 0)): Prediction {
  return { targets: [{ value: ops.indicator(isInlier), classes: [-1, 1] }], decision };
}

export const sgdOneClass: Reader = {
  predict: (saved, data, scope) =>
    outliers(
      ops.dot(finiteMatrix(data, scope).x, saved.numbers("coef_"), -saved.number("offset_")),
    ),
};

/** It checks its input for itself only in its older releases, so that is left to the one it holds. */
export const ransac: Reader = {
  predict: (saved, data, scope) => scope.predict(saved.object("estimator_"), data),
};
