import { type Node, ops, slotsAsScalars } from "@pipeport/plan";
import type { ModelTarget } from "../model-target.js";
import type { RowStatus } from "../row-status.js";
import type { ScoredRows } from "../scored-rows.js";
import type { Writer } from "../writer.js";
import { element } from "../xml.js";
import { regression } from "./regression.js";
import type { Model, Term } from "./segment.js";

/** A model that turns what the fields hold into the target. PMML needs one even with no target. */
export function closingModel(
  target: ModelTarget | undefined,
  rows: ScoredRows,
  status: RowStatus,
  writer: Writer,
): Model {
  const term = (value: Node, stem: string, coefficient = 1): Term => ({
    field: writer.namedField(value, stem),
    coefficient,
  });
  const classes = target?.classes;
  if (!target || !classes) {
    const terms = target ? [term(status.mask(target.prediction), "score")] : [];
    return regression([{ terms, intercept: 0 }], writer);
  }
  if (classes.length === 1) return onlyClass(classes[0]);
  const { method, scores, shift } = scoresOf(target, classes.length, rows);
  const shared = shift ? [term(status.mask(shift), "highestScore", -1)] : [];
  const tables = classes.map((targetCategory, at) => {
    const score = shift || at >= scores.length ? scores[at] : status.mask(scores[at]);
    const terms = score ? [term(score, `score(${targetCategory})`), ...shared] : [];
    return { terms, intercept: 0, targetCategory };
  });
  return regression(tables, writer, method);
}

/** Whether the last model's probabilities are the pipeline's. With thresholds they cannot be. */
export function givesProbability(target: ModelTarget | undefined): boolean {
  return target?.probability !== undefined && target.followsProbability === true;
}

/** A RegressionModel needs two classes, and a clustering may have found one. */
function onlyClass(label: string): Model {
  const share = element("ScoreDistribution", { value: label, recordCount: 1 });
  const body = [element("Node", { score: label }, element("True"), share)];
  return { name: "TreeModel", attributes: { functionName: "classification" }, body, reads: [] };
}

interface Scores {
  readonly method: string;
  readonly scores: readonly Node[];
  /** Taken from each score, since the softmax of PMML4S overflows beyond 709. */
  readonly shift?: Node;
}

function scoresOf(target: ModelTarget, count: number, rows: ScoredRows): Scores {
  const { probability, prediction } = target;
  if (!probability || !givesProbability(target))
    return { method: "simplemax", scores: slotsAsScalars(ops.oneHot(prediction, count)) };
  const raw = probability.kind === "softmax" ? slotsAsScalars(probability.inputs[0]) : undefined;
  if (raw && !raw.some((score) => rows.mayLack(score))) {
    const highest = ops.reduce("max", probability.inputs[0]);
    const shift = ops.choose(ops.less(ops.math("abs", highest), Infinity), highest, 0);
    return { method: "softmax", scores: raw, shift };
  }
  const [first, second] = ops.partsOf(probability);
  if (count === 2 && isSigmoid(first)) return { method: "logit", scores: [first.inputs[0]] };
  if (count === 2 && second && isSigmoid(second))
    return { method: "logit", scores: [ops.negate(second.inputs[0])] };
  return { method: "simplemax", scores: slotsAsScalars(probability) };
}

export function isSigmoid(node: Node): boolean {
  return node.kind === "math" && node.name === "sigmoid";
}
