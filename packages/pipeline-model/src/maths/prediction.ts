/** For an engine whose classifiers predict the label itself, and which may have several targets. */

import { columnOf, type Label, type Node, ops, type SymbolicColumn, upTo } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import type { Columns, Outputs } from "../lowering/columns.js";

export interface Predicted {
  /** A regressor's number, or the index of one of the classes. */
  readonly value: Node;
  readonly classes?: readonly Label[];
}

export interface Prediction {
  readonly targets: readonly Predicted[];
  /** Those of several targets stand side by side. */
  readonly probability?: Node;
  readonly decision?: Node;
  /** Whether there is one target, whose probabilities add up to 1, and the highest wins. */
  readonly followsProbability?: boolean;
}

/** A target for each slot. */
export function regression(values: Node): Prediction {
  return { targets: ops.slotsOf(values).map((value) => ({ value })) };
}

/** The first of the highest scores wins. They are the probabilities, unless others are given. */
export function mostProbable(
  classes: readonly Label[],
  probability: Node,
  scores = probability,
): Prediction {
  return {
    targets: [{ value: ops.argmax(scores), classes }],
    probability,
    followsProbability: true,
  };
}

/** Of two classes, the second wins where its margin is above 0. Of more, the highest does. */
export function byDecision(
  classes: readonly Label[],
  decision: Node,
  probability?: Node,
): Prediction {
  const isMargin = decision.width === undefined;
  const value = isMargin ? ops.indicator(ops.greater(decision, 0)) : ops.argmax(decision);
  return { targets: [{ value, classes }], decision, probability, followsProbability: true };
}

/** Both classes' probabilities, from the second's. */
export function withComplement(second: Node): Node {
  return ops.concat([ops.subtract(1, second), second]);
}

/** The logistic function of one margin, or the softmax of several. */
export function logistic(decision: Node): Node {
  if (decision.width !== undefined) return ops.softmax(decision);
  return withComplement(ops.math("sigmoid", decision));
}

/** A target of 0 or 1 for each flag. */
export function multilabel(flags: Node): Predicted[] {
  return ops.slotsOf(flags).map((flag) => ({ value: ops.indicator(flag), classes: [0, 1] }));
}

/** What the engine gives: the number, or the class itself. */
export function labelOf({ value, classes }: Predicted): Node {
  if (!classes || classes.every((label, at) => Number(label) === at && typeof label !== "string"))
    return value;
  const isText = classes.some((label) => typeof label === "string");
  const values = classes.map((label) => (isText ? String(label) : Number(label)));
  return ops.lookUp(value, {
    keys: upTo(classes.length),
    values,
    otherwise: isText ? null : values[0],
  });
}

/** `prediction`, and then `probability`, or where there is none, `decision`. */
export function predictionOutputs(prediction: Prediction, columns: Columns): Outputs {
  const { targets, probability, decision, followsProbability = false } = prediction;
  const labels = targets.map(labelOf);
  const isSole = targets.length === 1;
  columns.predicts(
    ...targets.map(({ value, classes }, at) => ({
      name: isSole ? "target" : `target[${at}]`,
      prediction: labels[at],
      predictionIs: classes ? ("label" as const) : ("value" as const),
      ...(classes && { classes, classIndex: value, followsProbability }),
      ...(isSole && probability?.width === classes?.length && { probability }),
    })),
  );
  return {
    prediction: isSole ? columnOf(labels[0], { type: typeOf(targets[0]) }) : together(labels),
    ...(probability ? { probability } : decision ? { decision } : {}),
  };
}

function typeOf({ classes }: Predicted): DataType {
  if (classes?.some((label) => typeof label === "string")) return types.string;
  if (classes?.every((label) => typeof label === "boolean")) return types.boolean;
  return classes?.every(Number.isInteger) ? types.long : types.double;
}

function together(labels: readonly Node[]): SymbolicColumn {
  if (labels.every(({ type }) => type === "number")) return columnOf(ops.concat(labels));
  const type = { kind: "array", element: types.string } as const;
  const members = labels.map((label) => ({
    type: types.string,
    value: label.type === "text" ? label : ops.format(label, 0),
    missing: ops.FALSE,
  }));
  return columnOf(ops.listOf(type, members), { type });
}
