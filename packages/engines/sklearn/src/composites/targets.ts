/** Estimators that transform their target, or have several. */

import { type Prediction, regression } from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import { arrayOf, asArray, stacked } from "../data/data.js";
import { inRange, vectorOf, vet } from "../data/matrix.js";
import type { Reader, Scope } from "../scope.js";
import { lastSlot, positiveShare, predicted } from "./members.js";

export const transformedTarget: Reader = {
  takesAnyColumns: true,
  predict(saved, data, scope) {
    const inner = predicted(scope.predict(saved.object("regressor_"), data));
    const targets = vectorOf(scope.inverse(saved.object("transformer_"), arrayOf(inner)), scope);
    return regression(inRange(targets, "exponential", data.blocks, scope));
  },
};

export const multiOutput: Reader = {
  takesAnyColumns: true,
  predict(saved, data, scope) {
    const members = saved.objects("estimators_").map((member) => scope.predict(member, data));
    if (members.some(({ targets }) => targets.length > 1))
      throw scope.refusal("holds an estimator that gives several numbers for its one target");
    const probability = joined(members.map((member) => member.probability));
    return { targets: members.flatMap(({ targets }) => targets), probability };
  },
};

/** Each link is given the answers of those before it. */
export const chain: Reader = {
  predict(saved, given, scope) {
    const data = vet(asArray(given), scope, false);
    const method = saved.find("chain_method_")?.text() ?? "predict";
    const links: Prediction[] = [];
    const handed: Node[] = [];
    for (const member of saved.objects("estimators_")) {
      // The answers are doubles, and make the features so even before there are any.
      const link = scope.predict(member, stacked(data, arrayOf(ops.concat(handed))));
      links.push(link);
      handed.push(responseOf(link, method, scope));
    }
    const order = [...saved.numbers("order_")];
    const members = order.map((_, target) => links[order.indexOf(target)]);
    return {
      targets: members.flatMap(({ targets }) => targets),
      probability: joined(members.map(({ probability }) => probability && lastSlot(probability))),
      decision: joined(members.map(({ decision }) => decision)),
    };
  },
};

function responseOf(link: Prediction, method: string, scope: Scope): Node {
  if (method === "predict") return predicted(link);
  if (method === "decision_function" && link.decision) return link.decision;
  const share = positiveShare(link, scope);
  return method === "predict_log_proba" ? ops.math("log", share) : share;
}

/** Side by side, if each is there. */
function joined(parts: readonly (Node | undefined)[]): Node | undefined {
  return parts.every((part) => part !== undefined) ? ops.concat(parts) : undefined;
}
