import { regex } from "@pipeport/plan";
import type { Scope } from "./scope.js";

/** Something in a statement that pipeport cannot run. The message completes "the statement has". */
export class Unsupported extends Error {}

/** One that says in which expression it is. */
class Located extends Unsupported {}

const MAX_TEXT = 100;

/** An expression on one line, and cut short if it is long. */
export function brief(text: string): string {
  const line = text
    .slice(0, MAX_TEXT)
    .toWellFormed()
    .replace(/\s*\n\s*/g, " ");
  return text.length > MAX_TEXT ? `${line}...` : line;
}

export function isUnsupported(error: unknown): error is Error {
  return error instanceof Unsupported || error instanceof regex.PatternError;
}

/** The error, with the expression in its message unless one inside that is there already. */
export function located(error: unknown, text: string): unknown {
  const isBare = isUnsupported(error) && !(error instanceof Located);
  return isBare && !error.message.startsWith(`"${text}"`) && text !== ""
    ? new Located(`${error.message}, in ${brief(text)}`)
    : error;
}

/** What cannot be parsed or lowered is a refusal. `verb` stands between the stage and the cause. */
export function refusing<T>(scope: Scope, verb: string, lower: () => T): T {
  try {
    return lower();
  } catch (error) {
    if (!isUnsupported(error)) throw error;
    const remedy = "Compute that column before the pipeline, and give it as an input.";
    throw scope.refusal(`${verb} ${error.message}`, remedy);
  }
}
