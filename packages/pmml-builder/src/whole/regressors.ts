import { isConstant, type Node, type NodeOf, ops } from "@pipeport/plan";
import type { ModelTarget } from "../model-target.js";
import { generalRegression } from "../models/general-regression.js";
import { networkBehind } from "../models/neural-network.js";
import { regression, tableOf, uncertainPredictors } from "../models/regression.js";
import { PREDICTED, rescaling } from "../models/segment.js";
import { treeModel } from "../models/trees.js";
import type { ScoredRows } from "../scored-rows.js";
import { gated } from "./classifiers.js";
import { plainAnswer, type WholeModel } from "./whole-model.js";

/** A link by its name in a GeneralRegressionModel, and its inverse's in a RegressionModel. */
interface Link {
  readonly eta: Node;
  readonly linkFunction: string;
  readonly linkParameter?: number;
  readonly normalization?: string;
}

const INVERSE_LINKS: Readonly<Record<string, Omit<Link, "eta">>> = {
  exp: { linkFunction: "log", normalization: "exp" },
  sigmoid: { linkFunction: "logit", normalization: "logit" },
  normalCdf: { linkFunction: "probit", normalization: "probit" },
};

export function wholeRegressor(
  { prediction }: ModelTarget,
  rows: ScoredRows,
): WholeModel | undefined {
  // A booster rounds its sum to a float, which the output field then does.
  const isRounded = prediction.kind === "math" && prediction.name === "float32";
  const value = isRounded ? prediction.inputs[0] : prediction;
  const given = {
    answers: new Map([[value, [plainAnswer("predictedValue", PREDICTED)]]]),
    hasTarget: true,
  };
  const [sum, base] = operandsOf(value, "add") ?? [value, ops.constant(0)];
  if (sum.kind === "trees" && sum.aggregate !== "floatSum" && isConstant(base)) {
    const rescaleConstant = base.value === 0 ? undefined : Number(base.value);
    return {
      ...given,
      cores: [sum],
      unsure: [],
      write: (writer, gate, targetName) => ({
        ...treeModel(sum, undefined, writer, gate),
        targets: rescaling(targetName, { rescaleConstant }),
      }),
    };
  }
  const linear = generalizedLinear(value, rows);
  return linear && { ...given, ...linear };
}

/** A product, perhaps with an offset, through a link and within bounds. */
function generalizedLinear(
  value: Node,
  rows: ScoredRows,
): Pick<WholeModel, "cores" | "unsure" | "write"> | undefined {
  const [raised, max] = withoutBound(value, "max");
  const [mean, min] = withoutBound(raised, "min");
  const { eta, normalization, ...link } = linkOf(mean);
  const [core, ...offsets] = operandsOf(eta, "add") ?? [eta];
  if (core.kind !== "linear" || networkBehind(core)) return undefined;
  if (!offsets.every(({ kind }) => kind === "input")) return undefined;
  return {
    cores: [core],
    unsure: [...uncertainPredictors(core), ...offsets].filter((node) => rows.mayLack(node)),
    write(writer, gate, targetName) {
      const { terms, intercept } = tableOf(core, writer);
      const added = offsets.map((offset) => ({ field: writer.field(offset), coefficient: 1 }));
      const tables = [gated({ terms: [...terms, ...added], intercept }, gate)];
      const isPlain = writer.options.representation === "RegressionModel" && normalization;
      const model = isPlain
        ? regression(tables, writer, normalization === "none" ? undefined : normalization)
        : generalRegression(tables, writer, { modelType: "generalizedLinear", ...link });
      return { ...model, targets: rescaling(targetName, { min, max }) };
    },
  };
}

/** Undoes one side of `ops.clamp`. */
function withoutBound(node: Node, side: "min" | "max"): [Node, number?] {
  const [test, bound, inner] = node.inputs;
  if (node.kind !== "choose" || test.kind !== "compare" || test.operator !== "less") return [node];
  const [tested, limit] = side === "min" ? test.inputs : test.inputs.toReversed();
  if (!isConstant(limit) || typeof limit.value !== "number" || !ops.is(bound, limit.value))
    return [node];
  const isOwn = tested === inner || (side === "max" && tested === withoutBound(inner, "min")[0]);
  return isOwn ? [inner, limit.value] : [node];
}

function linkOf(mean: Node): Link {
  const [a, b] = mean.inputs;
  if (mean.kind === "math" && Object.hasOwn(INVERSE_LINKS, mean.name))
    return { eta: a, ...INVERSE_LINKS[mean.name] };
  const power = (eta: Node, linkParameter: number): Link => ({
    eta,
    linkFunction: "power",
    linkParameter,
  });
  if (operandsOf(mean, "divide") && ops.is(a, 1)) return power(b, -1);
  if (operandsOf(mean, "multiply") && a === b) return power(a, 0.5);
  if (operandsOf(mean, "power") && isConstant(b) && Number.isInteger(b.value) && b.value !== 0)
    return power(a, 1 / Number(b.value));
  const [exponential, sign] = operandsOf(expOf(b), "multiply") ?? [];
  const eta = operandsOf(mean, "subtract") && ops.is(a, 1) ? expOf(exponential) : undefined;
  if (eta && sign && ops.is(sign, -1))
    return { eta, linkFunction: "cloglog", normalization: "cloglog" };
  return { eta: mean, linkFunction: "identity", normalization: "none" };
}

function expOf(node: Node | undefined): Node | undefined {
  return node?.kind === "math" && node.name === "exp" ? node.inputs[0] : undefined;
}

function operandsOf(
  node: Node | undefined,
  operator: NodeOf<"arithmetic">["operator"],
): readonly Node[] | undefined {
  return node?.kind === "arithmetic" && node.operator === operator ? node.inputs : undefined;
}
