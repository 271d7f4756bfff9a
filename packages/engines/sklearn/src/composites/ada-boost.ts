import { byDecision, regression } from "@pipeport/pipeline-model";
import { type Node, ops, upTo } from "@pipeport/plan";
import { asArray, type Data } from "../data/data.js";
import { vet } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import { areTrees, classShares, treeFeatures, treeOf } from "../models/decision-tree.js";
import type { Reader, Scope } from "../scope.js";
import { predicted, probabilityOf, total } from "./members.js";

export const adaBoostClassifier: Reader = {
  predict(saved, given, scope) {
    const classes = saved.get("classes_").labels();
    const count = classes.length;
    if (count < 2) throw scope.refusal("was fitted on one class");
    const weight = saved.numbers("estimator_weights_").reduce((sum, each) => sum + each);
    const scores = ops.divide(votesOf(saved, vet(asArray(given), scope, false), scope), weight);
    if (count > 2) return byDecision(classes, scores, ops.softmax(ops.divide(scores, count - 1)));
    const margin = ops.subtract(ops.slot(scores, 1), ops.slot(scores, 0));
    const second = ops.math("sigmoid", margin);
    return byDecision(classes, margin, ops.concat([ops.subtract(1, second), second]));
  },
};

/** What the members give to each class. SAMME.R, the default before 1.6, goes by probabilities. */
function votesOf(saved: Saved, data: Data, scope: Scope): Node {
  const [members, weights] = [saved.objects("estimators_"), saved.numbers("estimator_weights_")];
  const count = saved.number("n_classes_");
  const isReal = saved.is("algorithm", "SAMME.R");
  const against = (weight: number): number => (-1 / (count - 1)) * weight;
  if (!areTrees(members)) {
    const each = members.map((member, at) => {
      const answer = scope.predict(member, data);
      if (!isReal) {
        const isChosen = ops.equal(answer.targets[0].value, upTo(count));
        return ops.choose(isChosen, weights[at], against(weights[at]));
      }
      const logs = ops.math(
        "log",
        ops.clamp(probabilityOf(answer, scope), Number.EPSILON, Infinity),
      );
      return ops.multiply(ops.subtract(logs, ops.multiply(ops.sum(logs), 1 / count)), count - 1);
    });
    return total(each);
  }
  const trees = members.map((member, at) => {
    const sharesAt = classShares(member);
    return treeOf(member, (id) => {
      const own = sharesAt(id);
      const best = own.indexOf(Math.max(...own));
      if (!isReal)
        return own.map((_, index) => (index === best ? weights[at] : against(weights[at])));
      const logs = own.map((share) => Math.log(Math.max(share, Number.EPSILON)));
      const mean = (1 / count) * logs.reduce((sum, log) => sum + log);
      return logs.map((log) => (count - 1) * (log - mean));
    });
  });
  return ops.trees(treeFeatures(members[0], data, scope), { trees, aggregate: "sum" }, count);
}

/** The weighted median: the least answer that, with those below it, has half of the weight. */
export const adaBoostRegressor: Reader = {
  predict(saved, given, scope) {
    const members = saved.objects("estimators_");
    const data = vet(asArray(given), scope, false);
    const weights = saved.numbers("estimator_weights_").slice(0, members.length);
    const each = members.map((member) => predicted(scope.predict(member, data)));
    const answers = ops.concat(each);
    const reached = total(
      each.map((answer, at) => ops.choose(ops.atMost(answer, answers), weights[at], 0)),
    );
    const half = weights.reduce((sum, weight) => sum + weight) / 2;
    return regression(ops.reduce("min", ops.choose(ops.atLeast(reached, half), answers, Infinity)));
  },
};
