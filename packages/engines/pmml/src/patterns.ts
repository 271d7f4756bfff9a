import { quote } from "@pipeport/errors";
import { type Node, ops, regex } from "@pipeport/plan";
import { Unimplemented } from "./faults.js";

export function patternOf(source: string): regex.Pattern {
  try {
    return regex.parseJavaPattern(source);
  } catch (error) {
    if (error instanceof regex.PatternError)
      throw new Unimplemented(`${error.message} in the pattern ${quote(source.slice(0, 80))}`);
    throw error;
  }
}

export function replacementOf(source: string, pattern: regex.Pattern): regex.Replacement {
  try {
    return regex.parseJavaReplacement(source, pattern);
  } catch (error) {
    throw error instanceof regex.PatternError ? new Unimplemented(error.message) : error;
  }
}

export function replaced(text: Node, source: string, replacement: string): Node {
  const pattern = patternOf(source);
  return ops.replace(text, pattern, ...replacementOf(replacement, pattern));
}
