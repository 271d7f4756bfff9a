import { mostProbable, regression } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { arrayOf, type Data, stacked } from "../data/data.js";
import type { Saved } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";
import { average, lastSlot, predicted, probabilityOf, total } from "./members.js";

/** Its members were fitted on the classes' indices. */
export const votingClassifier: Reader = {
  takesAnyColumns: true,
  predict(saved, data, scope) {
    const [classes, weights] = [saved.get("classes_").labels(), weightsOf(saved)];
    const members = saved.objects("estimators_").map((member) => scope.predict(member, data));
    if (saved.is("voting", "soft")) {
      const each = members.map((member) => probabilityOf(member, scope));
      return mostProbable(classes, average(each, weights));
    }
    const votes = members.map((member, at) =>
      ops.multiply(ops.oneHot(predicted(member), classes.length), weights?.[at] ?? 1),
    );
    return { targets: [{ value: ops.argmax(total(votes)), classes }] };
  },
};

export const votingRegressor: Reader = {
  takesAnyColumns: true,
  predict(saved, data, scope) {
    const each = saved.objects("estimators_").map((member) => scope.predict(member, data));
    return regression(average(each.map(predicted), weightsOf(saved)));
  },
};

function weightsOf(saved: Saved): number[] | undefined {
  const isKept = saved.list("estimators").map((entry) => entry.list()[1].value !== "drop");
  const weights = saved.find("weights")?.numbers();
  return weights && [...weights].filter((_, at) => isKept[at]);
}

export const stackingRegressor: Reader = {
  takesAnyColumns: true,
  transform: stack,
  predict: (saved, data, scope) =>
    scope.predict(saved.object("final_estimator_"), stack(saved, data, scope)),
};

export const stackingClassifier: Reader = {
  ...stackingRegressor,
  predict(saved, data, scope) {
    if (Array.isArray(saved.get("_label_encoder").value))
      throw scope.refusal("stacks classifiers of several labels, which pipeport does not read");
    const final = scope.predict(saved.object("final_estimator_"), stack(saved, data, scope));
    const classes = saved.get("classes_").labels();
    return { ...final, targets: [{ value: predicted(final), classes }] };
  },
};

/** The members' answers, side by side. Of two classes' probabilities, the first is left out. */
function stack(saved: Saved, data: Data, scope: Scope): Data {
  const methods = saved.list("stack_method_").map((method) => method.text());
  const isBinary = saved.find("classes_")?.list().length === 2;
  const features = saved.objects("estimators_").map((member, at) => {
    const answer = scope.predict(member, data);
    if (methods[at] === "decision_function" && answer.decision) return answer.decision;
    if (methods[at] !== "predict_proba") return predicted(answer);
    const probability = probabilityOf(answer, scope);
    return isBinary ? lastSlot(probability) : probability;
  });
  const answers = arrayOf(...features);
  return saved.is("passthrough", true) ? stacked(answers, data) : answers;
}
