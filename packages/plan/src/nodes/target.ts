import type { Node } from "./node.js";
import type { StageName } from "./stage-name.js";

/** A class, with the type that it had in training. */
export type Label = string | number | boolean;

/** One thing that a model predicts. A model with several outputs has a target for each. */
export interface Target {
  /** The label's column, by the name that it had before any indexing. */
  readonly name: string;
  /** What the engine gives as its prediction. */
  readonly prediction: Node;
  /** A regressor's `value`, the `index` of a class among `classes`, or that class's own `label`. */
  readonly predictionIs: "value" | "index" | "label";
  /** A classifier's, in the order of its probabilities. */
  readonly classes?: readonly Label[];
  /** Where the prediction is a label: its index among `classes`. */
  readonly classIndex?: Node;
  readonly probability?: Node;
  /** False where thresholds let a class win that is not the most probable. */
  readonly followsProbability?: boolean;
  readonly stage?: StageName;
}

/** What an explanation needs to know of a target. */
export type Predicted = Pick<Target, "prediction" | "classes" | "classIndex" | "probability">;

export function nodesOfTarget({ prediction, classIndex, probability }: Target): Node[] {
  return [prediction, classIndex, probability].filter((node) => node !== undefined);
}

export function mapTarget(target: Target, move: (node: Node) => Node): Target {
  const { prediction, classIndex, probability } = target;
  return {
    ...target,
    prediction: move(prediction),
    classIndex: classIndex && move(classIndex),
    probability: probability && move(probability),
  };
}

/** The target of a model that predicts just one thing. */
export function soleTarget({
  targets,
}: {
  readonly targets: readonly Target[];
}): Target | undefined {
  return targets.length === 1 ? targets[0] : undefined;
}

/** The classes, where a reader needs them to make sense of an index or of the probabilities. */
export function classesToShow(
  target?: Pick<Target, "predictionIs" | "classes"> & { readonly probability?: unknown },
): string[] | undefined {
  const isNeeded = target?.predictionIs === "index" || target?.probability !== undefined;
  return isNeeded ? target.classes?.map(String) : undefined;
}
