/** Holds a step's input to the columns that it was fitted on. */

import { quote } from "@pipeport/errors";
import type { Saved } from "../dump/values.js";
import { type Data, taken, widthOf } from "./data.js";

/** Most estimators take the same columns, in the same order. */
export function checkColumns(saved: Saved, data: Data): void {
  const fitted = saved.find("feature_names_in_")?.labels().map(String);
  if (fitted && data.names) checkNames(saved, fitted, data.names);
  checkWidth(saved, saved.find("n_features_in_")?.number(), data);
}

export function checkNames(
  saved: Saved,
  fitted: readonly string[],
  names: readonly string[],
): void {
  if (fitted.length === names.length && fitted.every((name, at) => name === names[at])) return;
  const listed = (some: readonly string[]): string => some.slice(0, 5).map(quote).join(", ");
  const lacking = fitted.filter((name) => !names.includes(name));
  const extra = names.filter((name) => !fitted.includes(name));
  if (lacking.length > 0)
    throw saved.error(`was fitted on ${listed(lacking)}, which the frame lacks.`);
  if (extra.length > 0)
    throw saved.error(`was not fitted on ${listed(extra)}, which the frame has.`);
  throw saved.error(`was fitted on these columns in another order: ${listed(fitted)}.`);
}

export function checkWidth(saved: Saved, count: number | undefined, data: Data): void {
  if (count !== undefined && count !== widthOf(data))
    throw saved.error(`was fitted on ${count} columns, and is given ${widthOf(data)}.`);
}

/** For one that finds a frame's columns by their names. The frame may have more, in any order. */
export function byNames(saved: Saved, wanted: readonly string[], data: Data): Data {
  const { names = [] } = data;
  for (const name of wanted.filter((own) => !names.includes(own)))
    throw saved.error(`was fitted on ${quote(name)}, which the frame lacks.`);
  return taken(
    data,
    wanted.map((name) => names.indexOf(name)),
  );
}
