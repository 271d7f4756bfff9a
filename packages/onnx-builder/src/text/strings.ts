/** ONNX's string operators, in the forms that the text functions are built from. */

import { NULL_STRING } from "@pipeport/contract";
import { regex } from "@pipeport/plan";
import type { Emitter } from "../emitter.js";

/** Whether each string, whole, matches. */
export function fullMatch(
  strings: string,
  pattern: regex.Pattern | string,
  emitter: Emitter,
): string {
  const source = typeof pattern === "string" ? pattern : regex.printPattern(pattern, "perl");
  return emitter.op("RegexFullMatch", [strings], { pattern: source });
}

/** A LabelEncoder, because Equal takes strings only from opset 19. */
export function isOneOf(strings: string, members: readonly string[], emitter: Emitter): string {
  const found = emitter.op("ai.onnx.ml.LabelEncoder", [strings], {
    keys_strings: { kind: "strings", value: members },
    values_int64s: members.map(() => 1),
    default_int64: 0,
  });
  return emitter.cast(found, "bool");
}

export function isNullString(strings: string, emitter: Emitter): string {
  return isOneOf(strings, [NULL_STRING], emitter);
}

export function flatten(value: string, emitter: Emitter): string {
  return emitter.op("Reshape", [value, emitter.ints([-1])]);
}

/** `[M]` strings as `[M, K]` pieces: the longest matches of a pattern, or the gaps between them. */
export function tokenize(
  strings: string,
  pattern: regex.Pattern | undefined,
  padding: string,
  emitter: Emitter,
  gaps = false,
): string {
  const source = pattern ? regex.printPattern(pattern, "perl") : "";
  const separates = gaps || !pattern;
  const pieces = neverEmpty(strings, emitter, (padded) =>
    emitter.op("com.microsoft.Tokenizer", [padded], {
      mark: 0,
      mincharnum: 1,
      pad_value: padding,
      separators: separates ? { kind: "strings", value: [source] } : undefined,
      tokenexp: separates ? undefined : source,
    }),
  );
  return withColumn(pieces, padding, emitter);
}

/** For an operator that fails on no strings at all: it is given one more, whose result is cut off. */
export function neverEmpty(
  strings: string,
  emitter: Emitter,
  apply: (padded: string) => string,
): string {
  const results = apply(emitter.op("Concat", [strings, emitter.strings([""])], { axis: 0 }));
  return withoutLastRow(results, emitter);
}

/** Unless it is told its axis, a Slice of ONNX Runtime 1.8 empties all the others. */
export function withoutLastRow(value: string, emitter: Emitter): string {
  return emitter.op("Slice", [value, ...[0, -1, 0].map((at) => emitter.ints([at]))]);
}

/** `[M]` strings as `[M, K]` characters, padded with empty strings. */
export function characters(strings: string, emitter: Emitter): string {
  return tokenize(strings, undefined, "", emitter);
}

/** A matrix with one more column, so that it never has none. */
export function withColumn(matrix: string, padding: string | number, emitter: Emitter): string {
  const rows = emitter.op("Gather", [emitter.op("Shape", [matrix]), emitter.ints([0])]);
  const shape = emitter.op("Concat", [rows, emitter.ints([1])], { axis: 0 });
  const item = typeof padding === "string" ? emitter.strings(padding) : emitter.doubles(padding);
  return emitter.op("Concat", [matrix, emitter.op("Expand", [item, shape])], { axis: 1 });
}

/** The columns of a matrix from `start`, and up to `end`. A negative one counts from the right. */
export function columns(matrix: string, start: number, end: number, emitter: Emitter): string {
  const bounds = [start, Math.min(end, Number.MAX_SAFE_INTEGER), 1].map((at) => emitter.ints([at]));
  return emitter.op("Slice", [matrix, ...bounds]);
}

export function columnCount(matrix: string, emitter: Emitter): string {
  return emitter.op("Gather", [emitter.op("Shape", [matrix]), emitter.ints(1)]);
}

/** 0, 1, ... for each column of a matrix. */
export function columnNumbers(matrix: string, emitter: Emitter): string {
  return emitter.op("Range", [emitter.ints(0), columnCount(matrix, emitter), emitter.ints(1)]);
}

/** Joins `[M, K]` pieces to `[M]` strings. ONNX has no operator for it, so a loop joins pairs. */
export function joinColumns(pieces: string, emitter: Emitter): string {
  const logarithm = emitter.op("Log", [emitter.cast(columnCount(pieces, emitter), "double")]);
  const halvings = emitter.op("Ceil", [
    emitter.op("Mul", [logarithm, emitter.doubles(Math.LOG2E)]),
  ]);
  const steps = emitter.cast(halvings, "int64");
  const [joined] = emitter.loop(steps, [[pieces, "string"]], (inner, _step, [soFar]) => {
    const padded = withColumn(soFar, "", inner);
    const everyOther = (start: number, end: number): string =>
      inner.op("Slice", [padded, ...[start, end, 1, 2].map((at) => inner.ints([at]))]);
    const pairs = [everyOther(0, -1), everyOther(1, Number.MAX_SAFE_INTEGER)];
    return { next: [inner.op("StringConcat", pairs)] };
  });
  return emitter.op("Gather", [joined, emitter.ints(0)], { axis: 1 });
}

/** `[M]` strings as the `[M, K]` pieces between the occurrences of a text, and `[M, 1]` counts of them. */
export function splitText(
  strings: string,
  delimiter: string,
  emitter: Emitter,
): { pieces: string; counts: string } {
  emitter.requireOperator("StringSplit");
  const [pieces, counts] = emitter.graph.opWithOutputs(2, "StringSplit", [strings], { delimiter });
  return {
    pieces: withColumn(pieces, "", emitter),
    counts: emitter.op("Unsqueeze", [counts, emitter.ints([1])]),
  };
}

/** What stands on each side of every place where a text was split. */
export interface Seams {
  readonly before: string;
  readonly after: string;
  /** Whether there is a piece before `before`, and after `after`. */
  readonly hasEarlier: string;
  readonly hasLater: string;
}

/** Replaces each occurrence of a text in `[M]` strings by what `filling` gives for its place. */
export function replaceText(
  strings: string,
  old: string,
  filling: (seams: () => Seams) => string,
  emitter: Emitter,
): string {
  const { pieces, counts } = splitText(strings, old, emitter);
  const later = emitter.op("Sub", [counts, columnNumbers(pieces, emitter)]);
  const hasPiecesAfter = (count: number): string =>
    emitter.op("Greater", [later, emitter.ints(count)]);
  const seams = (): Seams => ({
    before: pieces,
    after: withColumn(columns(pieces, 1, Infinity, emitter), "", emitter),
    hasEarlier: emitter.op("Greater", [columnNumbers(pieces, emitter), emitter.ints(0)]),
    hasLater: hasPiecesAfter(2),
  });
  const fillings = emitter.op("Where", [hasPiecesAfter(1), filling(seams), emitter.strings("")]);
  return joinColumns(emitter.op("StringConcat", [pieces, fillings]), emitter);
}
