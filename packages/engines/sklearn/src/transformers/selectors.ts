import { ops, upTo } from "@pipeport/plan";
import { asArray, type Data, taken } from "../data/data.js";
import { finiteMatrix, vet } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";

function selected(saved: Saved, given: Data, scope: Scope): Data {
  const support = saved.numbers("support_");
  // A frame that is to stay one goes unchecked.
  const staysFrame = scope.givesFrame && given.container === "frame";
  const data = staysFrame ? given : vet(asArray(given), scope, saved.is("allow_nan", true));
  return taken(
    data,
    upTo(support.length).filter((at) => support[at]),
  );
}

export const selector: Reader = { transform: selected };

/** RFE also predicts, by the estimator that it fitted on what it kept. */
export const recursiveElimination: Reader = {
  transform: selected,
  predict: (saved, data, scope) =>
    scope.predict(saved.object("estimator_"), selected(saved, data, scope)),
};

export const featureAgglomeration: Reader = {
  transform(saved, data, scope) {
    const [matrix, labels] = [finiteMatrix(data, scope), saved.numbers("labels_")];
    const pooling = saved.text("pooling_func").replace(/^numpy\.a?/, "");
    const reducer = (["sum", "max", "min"] as const).find((own) => own === pooling);
    if (!reducer && pooling !== "mean")
      throw scope.refusal(
        `pools by ${pooling}, which pipeport does not read`,
        "It reads mean, sum, min and max.",
      );
    const each = upTo(new Set(labels).size).map((label) => {
      const members = ops.pick(
        matrix.x,
        upTo(labels.length).filter((at) => labels[at] === label),
      );
      return reducer
        ? ops.reduce(reducer, members)
        : ops.divide(ops.sum(members), ops.widthOf(members));
    });
    return matrix.made(ops.concat(each));
  },
};
