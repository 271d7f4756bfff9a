import { mostProbable, regression } from "@pipeport/pipeline-model";
import { type Node, ops, upTo } from "@pipeport/plan";
import { asArray, type Data, taken, widthOf } from "../data/data.js";
import { vectorOf } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import { areTrees, classShares, treeFeatures, treeOf } from "../models/decision-tree.js";
import type { Reader, Scope } from "../scope.js";
import { average, predicted } from "./members.js";

/** A member was fitted on the classes' indices, and may have met only some of them. */
export const baggingClassifier: Reader = {
  predict(saved, data, scope) {
    const classes = saved.get("classes_").labels();
    const members = saved.objects("estimators_");
    const placesOf = (member: Saved): number[] => {
      const met = [...member.numbers("classes_")];
      return upTo(classes.length).map((index) => met.indexOf(index));
    };
    if (areTrees(members)) {
      const trees = members.map((member, at) => {
        const [places, sharesAt] = [placesOf(member), classShares(member)];
        const leaf = (id: number): number[] => places.map((place) => sharesAt(id)[place] ?? 0);
        return treeOf(member, leaf, featuresOf(saved, at));
      });
      const features = checkedFeatures(saved, data, scope);
      const probability = ops.trees(features, { trees, aggregate: "average" }, classes.length);
      return mostProbable(classes, probability);
    }
    const answers = members.map((member, at) => scope.predict(member, inputOf(saved, at, data)));
    const each = answers.map((answer, at): Node => {
      if (!answer.probability) return ops.oneHot(predicted(answer), classes.length);
      const padded = ops.concat([0, answer.probability]);
      return ops.pick(
        padded,
        placesOf(members[at]).map((place) => place + 1),
      );
    });
    const decisions = answers.flatMap(({ decision }) => decision ?? []);
    const areAlike =
      decisions.length > 0 && decisions.every(({ width }) => width === decisions[0].width);
    return {
      ...mostProbable(classes, average(each)),
      decision: areAlike ? average(decisions) : undefined,
    };
  },
};

export const baggingRegressor: Reader = {
  predict: (saved, data, scope) => regression(averageOfMembers(saved, data, scope)),
};

function averageOfMembers(saved: Saved, data: Data, scope: Scope): Node {
  const members = saved.objects("estimators_");
  if (!areTrees(members) || members[0].number("n_outputs_") > 1)
    return average(
      members.map((own, at) => predicted(scope.predict(own, inputOf(saved, at, data)))),
    );
  const trees = members.map((member, at) => treeOf(member, undefined, featuresOf(saved, at)));
  return ops.trees(checkedFeatures(saved, data, scope), { trees, aggregate: "average" });
}

/** Each tree checks its own columns, so one that none has drawn may hold anything. */
function checkedFeatures(saved: Saved, data: Data, scope: Scope): Node {
  const members = saved.objects("estimators_");
  const drawn = new Set(members.flatMap((_, at) => [...featuresOf(saved, at)]));
  const places = upTo(widthOf(data)).filter((place) => drawn.has(place));
  treeFeatures(members[0], taken(data, places), scope);
  return vectorOf(data, scope);
}

function featuresOf(saved: Saved, member: number): Float64Array {
  return saved.list("estimators_features_")[member].numbers();
}

function inputOf(saved: Saved, member: number, data: Data): Data {
  return taken(asArray(data), [...featuresOf(saved, member)]);
}
