import type { Faults } from "@pipeport/boosters";
import type { Prediction } from "@pipeport/pipeline-model";
import type { Data } from "./data/data.js";
import type { Saved } from "./dump/values.js";

/** What a reader can ask, while one estimator is lowered. */
export interface Scope extends Faults {
  /** Whether `set_output` has the estimator give a frame. */
  readonly givesFrame: boolean;
  /** Whether another estimator takes its answers on. */
  readonly isHeld: boolean;
  /** Each lowers an estimator that this one holds. */
  transform(part: Saved, data: Data): Data;
  inverse(part: Saved, data: Data): Data;
  predict(part: Saved, data: Data): Prediction;
}

export type Method<Result> = (saved: Saved, data: Data, scope: Scope) => Result;

/** How one family of estimators is read. */
export interface Reader {
  readonly transform?: Method<Data>;
  /** For a transformer of targets. */
  readonly inverse?: Method<Data>;
  /** Gives all that the estimator offers, of probabilities and a decision function. */
  readonly predict?: Method<Prediction>;
  /** For one that only runs others in turn. Each is a stage of its own. */
  readonly sequence?: (saved: Saved) => readonly Saved[];
  /** For one that runs others side by side. */
  readonly fork?: (saved: Saved) => Fork;
  /** For one that sees to the names and the number of its columns itself. */
  readonly takesAnyColumns?: boolean;
  /** For one that does not compute to the precision of its dtype. */
  readonly tolerance?: number;
}

export interface Fork {
  readonly branches: readonly Branch[];
  join(parts: readonly Data[], scope: Scope): Data;
}

export interface Branch {
  /** Absent where the columns pass through. */
  readonly transformer?: Saved;
  select(data: Data): Data;
}

/** For a param that is one of a few words. */
export function oneOf<T>(
  choices: Readonly<Record<string, T>>,
  saved: Saved,
  param: string,
  scope: Scope,
): T {
  const { value } = saved.get(param);
  if (typeof value === "string" && Object.hasOwn(choices, value)) return choices[value];
  const shown = typeof value === "string" ? JSON.stringify(value) : "a function or an object";
  throw scope.refusal(
    `sets ${param} to ${shown}, which pipeport does not read`,
    `For ${param} it reads ${Object.keys(choices).join(", ")}.`,
  );
}
