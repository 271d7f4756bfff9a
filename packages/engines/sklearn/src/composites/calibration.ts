import { mostProbable, withComplement } from "@pipeport/pipeline-model";
import { type Label, type Node, ops } from "@pipeport/plan";
import { arrayOf, type Data } from "../data/data.js";
import type { Saved } from "../dump/values.js";
import { oneOf, type Reader, type Scope } from "../scope.js";
import { average, lastSlot, positiveShare, predicted, probabilityOf, shares } from "./members.js";

export const calibratedClassifier: Reader = {
  takesAnyColumns: true,
  predict(saved, data, scope) {
    const classes = saved.get("classes_").labels();
    const folds = saved.objects("calibrated_classifiers_");
    return mostProbable(
      classes,
      average(folds.map((fold) => calibrated(fold, classes, data, scope))),
    );
  },
};

function calibrated(fold: Saved, classes: readonly Label[], data: Data, scope: Scope): Node {
  const answer = scope.predict(fold.object("estimator"), data);
  const calibrators = fold.objects("calibrators");
  const isBinary = classes.length === 2;
  const scores = answer.decision ?? probabilityOf(answer, scope);
  const method = oneOf({ sigmoid, isotonic, temperature: undefined }, fold, "method", scope);
  if (!method) {
    const logits = answer.decision
      ? logitsOf(scores, scope)
      : ops.math("log", ops.add(scores, 1e-12));
    return ops.softmax(ops.multiply(logits, calibrators[0].number("beta_")));
  }
  if (isBinary) return withComplement(method(calibrators[0], lastSlot(scores), scope));
  // A fold may have met only some of the classes.
  const met = answer.targets[0].classes ?? classes;
  const each = classes.map((label) => {
    const at = met.indexOf(label);
    return calibrators[at] ? method(calibrators[at], ops.slot(scores, at), scope) : 0;
  });
  return shares(ops.concat(each), 1 / classes.length);
}

function sigmoid(calibrator: Saved, score: Node): Node {
  const line = ops.add(ops.multiply(score, calibrator.number("a_")), calibrator.number("b_"));
  return ops.math("sigmoid", ops.negate(line));
}

function isotonic(calibrator: Saved, score: Node, scope: Scope): Node {
  return predicted(scope.predict(calibrator, arrayOf(score)));
}

/** Scores are taken for probabilities where those of the whole batch look like them. */
function logitsOf(decision: Node, scope: Scope): Node {
  if (decision.width === undefined) return ops.concat([ops.negate(decision), decision]);
  const addsUp = ops.less(ops.math("abs", ops.subtract(ops.sum(decision), 1)), 2e-5);
  scope.unsupported(
    ops.and(addsUp, ops.atLeast(ops.reduce("min", decision), 0)),
    "the scores look like probabilities, so that the answer hangs on the rest of the batch",
  );
  return decision;
}

/** Both TunedThresholdClassifierCV and FixedThresholdClassifier. */
export const thresholdClassifier: Reader = {
  takesAnyColumns: true,
  predict(saved, data, scope) {
    const answer = scope.predict(
      (saved.find("estimator_") ?? saved.get("estimator")).object(),
      data,
    );
    const classes = answer.targets[0].classes ?? [];
    const isFirst = asInPython(classes[0]) === asInPython(positiveLabel(saved));
    const margin =
      saved.is("response_method", "decision_function") || !answer.probability
        ? answer.decision
        : undefined;
    const share = (): Node =>
      isFirst ? ops.slot(probabilityOf(answer, scope), 0) : positiveShare(answer, scope);
    const score = margin ? ops.multiply(margin, isFirst ? -1 : 1) : share();
    const threshold = saved.is("threshold", "auto")
      ? Number(!margin) / 2
      : (saved.find("threshold") ?? saved.get("best_threshold_")).number();
    const isPositive = ops.atLeast(score, threshold);
    const value = ops.indicator(isFirst ? ops.not(isPositive) : isPositive);
    return { ...answer, targets: [{ value, classes }], followsProbability: false };
  },
};

/** False equals 0, and True 1. */
function asInPython(label: unknown): unknown {
  return typeof label === "boolean" ? Number(label) : label;
}

/** A tuned threshold takes it from its metric, of which those that have the param default to 1. */
function positiveLabel(saved: Saved): unknown {
  const scorer = saved.find("_curve_scorer")?.object();
  if (!scorer) return saved.find("pos_label")?.value;
  const given = scorer.get("_kwargs").find("pos_label");
  if (given) return given.value;
  const metric = scorer.get("_score_func").text();
  return /\.(f1|fbeta|precision|recall|jaccard)_score$/.test(metric) ? 1 : undefined;
}
