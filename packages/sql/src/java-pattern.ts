/** Java's patterns, and the texts on which it is not certain what Java makes of one. */

import { quote } from "@pipeport/errors";
import { type Node, ops, regex } from "@pipeport/plan";
import { type Context, unsupportedIf } from "./context.js";

/** `text` is what it is applied to. A part that cannot be translated is named, with the pattern. */
export function javaPattern(source: string, text: Node, context: Context): regex.Pattern {
  try {
    const pattern = regex.parseJavaPattern(source);
    if (context.flags.has("mayRunOnJava19")) mindBoundaries(pattern, text, context);
    return pattern;
  } catch (error) {
    if (!(error instanceof regex.PatternError)) throw error;
    throw new regex.PatternError(`${error.message} in the pattern ${quote(source)}`);
  }
}

/** To `\b`, every letter is a part of a word up to Java 18, and from Java 19 only those of ASCII are. */
function mindBoundaries(pattern: regex.Pattern, text: Node, context: Context): void {
  const isBoundary = (part: regex.Pattern): boolean =>
    part.kind === "anchor" && part.name === "\\b";
  if (!regex.partsIn(pattern).some(isBoundary)) return;
  const inAscii = regex.wordBoundary(regex.charsOf("a-zA-Z0-9_"));
  const later = regex.mapPattern(pattern, (part) => (isBoundary(part) ? inAscii : part));
  // Finding the matches is slow in a file, so a text of ASCII is left out.
  const odd = ops.choose(ops.matches(text, regex.oneOf(regex.range(0x80, 0x10ffff))), text, "");
  const [a, b] = [pattern, later].map((each) => ops.replace(odd, each, "<>"));
  const cause = "has a \\b beside a letter beyond ASCII, which Java 19 reads otherwise";
  unsupportedIf(context, ops.not(ops.equal(a, b)), cause);
}

const patterns = new Map<string, regex.Pattern>();

/** One of pipeport's own patterns, which must match a whole text. */
export function wholePattern(source: string): regex.Pattern {
  const pattern = patterns.get(source) ?? regex.parseJavaPattern(`(?s)^(?:${source})\\z`);
  patterns.set(source, pattern);
  return pattern;
}

export function spells(text: Node, source: string): Node {
  return ops.matches(text, wholePattern(source));
}

/** The number that a text spells, in the rows in which it is known to spell one. */
export function parsedWhere(isNumber: Node, text: Node): Node {
  return ops.parse(ops.choose(isNumber, text, null));
}

export const ASTRAL = regex.oneOf(regex.range(0x10000, 0x10ffff));

/**
 * As `javaPattern`, where every match is taken. Java can find an empty one between the two halves
 * of an emoji, and tears it apart there.
 */
export function repeatedPattern(source: string, text: Node, context: Context): regex.Pattern {
  const pattern = javaPattern(source, text, context);
  const isTorn = regex
    .allMatches(pattern, "\ufffd\ufffd")
    .some(({ start, end }) => start === 1 && end === 1);
  if (isTorn) unsupportedIf(context, ops.matches(text, ASTRAL), "would split a character in two");
  return pattern;
}
