import { classesToShow, type Plan, soleTarget, type Target } from "@pipeport/plan";

/** What a file's last model predicts. A classifier's `prediction` is always the index of a class. */
export interface ModelTarget extends Omit<Target, "classes" | "classIndex" | "predictionIs"> {
  readonly classes?: readonly string[];
}

/** Several targets come out as fields alone, and a number that needs no classes as a regression. */
export function modelTarget(plan: Plan): ModelTarget | undefined {
  const target = soleTarget(plan);
  if (!target) return undefined;
  const { prediction, classIndex = prediction } = target;
  const classes = prediction.type === "text" ? target.classes?.map(String) : classesToShow(target);
  return { ...target, classes, prediction: classes ? classIndex : prediction };
}
