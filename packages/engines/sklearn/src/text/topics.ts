import { type Node, ops, upTo } from "@pipeport/plan";
import { shares, total } from "../composites/members.js";
import { projection } from "../transformers/projections.js";

/** Variational inference, from even weights. Each row stops by itself. */
export const latentDirichlet = projection((saved, matrix, scope) => {
  if (matrix.dtype === "float32")
    throw scope.refusal("iterates in float32, where the step at which it stops hangs on rounding");
  scope.reject(ops.any(ops.less(matrix.x, 0)), "a count is below 0");
  const byTopic = saved.rows("exp_dirichlet_component_");
  const [byTerm, start] = [ops.transposed(byTopic), ops.constant(byTopic.map(() => 1))];
  const weights = ops.repeat(
    start,
    [matrix.x],
    saved.number("max_doc_update_iter"),
    (current, [counts]) => {
      const expected = ops.math(
        "exp",
        ops.subtract(roughDigamma(current), roughDigamma(ops.sum(current))),
      );
      const norms = ops.add(ops.linear(expected, byTerm), Number.EPSILON);
      const gains = ops.multiply(expected, ops.linear(ops.divide(counts, norms), byTopic));
      const next = ops.add(gains, saved.number("doc_topic_prior_"));
      const change = ops.divide(
        ops.sum(ops.math("abs", ops.subtract(next, current))),
        byTopic.length,
      );
      return { next, isSettled: ops.less(change, saved.number("mean_change_tol")) };
    },
  );
  return shares(weights);
});

/** scikit-learn steps up to 6, and there takes three terms of the series. Its error shows in the answer. */
function roughDigamma(x: Node): Node {
  const steps = upTo(6).map((step) => ops.add(x, step));
  const passed = total(steps.map((own) => ops.choose(ops.less(own, 6), ops.divide(1, own), 0)));
  const large = ops.add(x, total(steps.map((own) => ops.indicator(ops.less(own, 6)))));
  const inverse = ops.divide(1, large);
  const square = ops.multiply(inverse, inverse);
  const series = [1 / 120, 1 / 12].reduce(
    (rest, term) => ops.multiply(square, ops.subtract(term, rest)),
    ops.multiply(square, 1 / 252),
  );
  return ops.subtract(
    ops.subtract(ops.math("log", large), ops.multiply(inverse, 0.5)),
    ops.add(series, passed),
  );
}
