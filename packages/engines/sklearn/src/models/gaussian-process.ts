import { regression, withComplement } from "@pipeport/pipeline-model";
import { type Node, ops, upTo } from "@pipeport/plan";
import { lastSlot, leadsByLess, total } from "../composites/members.js";
import { finiteMatrix } from "../data/matrix.js";
import { solve } from "../data/solve.js";
import type { Saved } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";
import type { Points } from "./kernels.js";
import { product } from "./linear.js";
import { byTarget } from "./svm.js";

/** A kernel between a row and each training point, and between the row and itself. */
interface Covariances {
  readonly across: Node;
  readonly own: Node;
}

/** Weights that come to more than this cancel so far that the order of their sum shows at 1e-9. */
const MOST_WEIGHT = 1e8;

export const gaussianProcessRegressor: Reader = {
  predict(saved, data, scope) {
    if (saved.numbers("alpha_").reduce((sum, own) => sum + Math.abs(own), 0) > MOST_WEIGHT) {
      throw scope.refusal(
        "has a kernel matrix that is nearly singular, so that rounding shows in its answers",
        "Raise its alpha, or add a WhiteKernel, and fit again.",
      );
    }
    const { x } = finiteMatrix(data, scope);
    const { across } = covariances(saved.object("kernel_"), x, saved.rows("X_train_"), scope);
    const scaled = ops.multiply(
      product(across, byTarget(saved, "alpha_"), [0]),
      saved.numbers("_y_train_std"),
    );
    return regression(ops.add(scaled, saved.numbers("_y_train_mean")));
  },
};

/** The logistic function as a mixture of normal CDFs, by Williams and Barber: a slope and a weight. */
const MIXTURE = [
  [0.41, -1854.8214151],
  [0.4, 3516.89893646],
  [0.37, 221.29346712],
  [0.44, 128.12323805],
  [0.39, -2010.49422654],
];

/** The mixture's terms cancel, and leave about a hundredth of this in doubt. */
const LEAST_LEAD = 1e-10;
/** The probability at a mean of 0. The weights come to a little less than 1. */
const UNDECIDED = MIXTURE.reduce((sum, [, weight]) => sum + weight / 2, 0);

export const gaussianProcessClassifier: Reader = {
  takesAnyColumns: true,
  predict(saved, data, scope) {
    const answer = scope.predict(saved.object("base_estimator_"), data);
    const { probability } = answer;
    if (!probability)
      throw scope.refusal('has multi_class="one_vs_one", on which its own predict_proba raises');
    const condition = "a row is so far from all training rows that its classes tie";
    if (ops.widthOf(probability) > 2)
      scope.unsupported(leadsByLess(probability, LEAST_LEAD), condition);
    // Its own label follows the sign of the mean, but a holder compares it with others' probabilities.
    else if (scope.isHeld) {
      const lead = ops.math("abs", ops.subtract(lastSlot(probability), UNDECIDED));
      scope.unsupported(ops.less(lead, LEAST_LEAD), condition);
    }
    return answer;
  },
};

/** For two classes. GaussianProcessClassifier holds one of these, or several. */
export const laplaceClassifier: Reader = {
  predict(saved, data, scope) {
    const { x } = finiteMatrix(data, scope);
    const { across, own } = covariances(saved.object("kernel_"), x, saved.rows("X_train_"), scope);
    const [fitted, roots] = [saved.numbers("pi_"), saved.numbers("W_sr_")];
    const mean = ops.dot(
      across,
      saved.numbers("y_train_").map((label, at) => label - fitted[at]),
    );
    const diagonal = upTo(roots.length).map((row) =>
      roots.map((root, at) => (at === row ? root : 0)),
    );
    const explained = ops.linear(across, solve(saved.rows("L_"), diagonal));
    const variance = ops.subtract(own, ops.sum(ops.multiply(explained, explained)));
    const terms = MIXTURE.map(([slope, weight]) => {
      const spread = ops.math("sqrt", ops.add(variance, 1 / (2 * slope ** 2)));
      return ops.multiply(ops.math("normalCdf", ops.divide(mean, spread)), weight);
    });
    const classes = saved.get("classes_").labels();
    const targets = [{ value: ops.indicator(ops.greater(mean, 0)), classes }];
    return { targets, probability: withComplement(total(terms)) };
  },
};

function covariances(kernel: Saved, x: Node, points: Points, scope: Scope): Covariances {
  const inner = (name: string): Covariances => covariances(kernel.object(name), x, points, scope);
  const both = (join: (a: Node, b: Node) => Node): Covariances => {
    const [a, b] = [inner("k1"), inner("k2")];
    return { across: join(a.across, b.across), own: join(a.own, b.own) };
  };
  const level = (value: number): Node => ops.constant(points.map(() => value));
  switch (kernel.lineage[0].name) {
    case "sklearn.Sum":
      return both(ops.add);
    case "sklearn.Product":
      return both(ops.multiply);
    case "sklearn.Exponentiation": {
      const [{ across, own }, exponent] = [inner("kernel"), kernel.number("exponent")];
      return { across: ops.power(across, exponent), own: ops.power(own, exponent) };
    }
    case "sklearn.ConstantKernel":
      return {
        across: level(kernel.number("constant_value")),
        own: ops.constant(kernel.number("constant_value")),
      };
    case "sklearn.WhiteKernel":
      return { across: level(0), own: ops.constant(kernel.number("noise_level")) };
    case "sklearn.DotProduct": {
      const offset = kernel.number("sigma_0") ** 2;
      return {
        across: ops.add(ops.linear(x, points), offset),
        own: ops.add(ops.sum(ops.multiply(x, x)), offset),
      };
    }
    default:
      return { across: stationary(kernel, x, points, scope), own: ops.constant(1) };
  }
}

function stationary(kernel: Saved, x: Node, points: Points, scope: Scope): Node {
  const { name } = kernel.lineage[0];
  const decay = (exponent: Node): Node => ops.math("exp", ops.negate(exponent));
  const squares = (): Node => {
    const given = kernel.numbers("length_scale");
    const scales = points[0].map((_, at) => given[at] ?? given[0]);
    return ops.distances(
      ops.divide(x, scales),
      points.map((point) => point.map((own, at) => own / scales[at])),
    );
  };
  if (name === "sklearn.RBF" || (name === "sklearn.Matern" && kernel.is("nu", Infinity)))
    return decay(ops.multiply(squares(), 0.5));
  if (name === "sklearn.RationalQuadratic") {
    const alpha = kernel.number("alpha");
    return ops.power(ops.add(ops.divide(squares(), 2 * alpha), 1), -alpha);
  }
  if (name === "sklearn.ExpSineSquared") {
    const phase = ops.multiply(
      ops.math("sqrt", ops.distances(x, points)),
      Math.PI / kernel.number("periodicity"),
    );
    const wave = ops.divide(ops.math("sin", phase), kernel.number("length_scale"));
    return decay(ops.multiply(ops.multiply(wave, wave), 2));
  }
  const nu = name === "sklearn.Matern" ? kernel.number("nu") : 0;
  if (![0.5, 1.5, 2.5].includes(nu))
    throw scope.refusal(
      `has a kernel of the class ${kernel.className}${nu ? ` with nu=${nu}` : ""}, which pipeport does not read`,
    );
  const reach = ops.math("sqrt", ops.multiply(squares(), 2 * nu));
  const linear = nu > 1 ? ops.add(reach, 1) : ops.constant(1);
  const factor = nu > 2 ? ops.add(linear, ops.divide(ops.multiply(reach, reach), 3)) : linear;
  return ops.multiply(factor, decay(reach));
}
