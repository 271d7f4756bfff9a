import { isDeepStrictEqual } from "node:util";
import { type Node, type NodeOf, ops, pow, regex } from "@pipeport/plan";
import { DIGITS_IN_DOUBLE } from "@pipeport/table";
import type { Emitter } from "../emitter.js";
import { UnsupportedError } from "../unsupported.js";
import { lowerCase, translated, upperCase } from "./letter-case.js";
import { replaceMatches } from "./matches.js";
import { lengths, position, reversed, substring } from "./places.js";
import {
  characters,
  columns,
  flatten,
  fullMatch,
  isNullString,
  isOneOf,
  joinColumns,
  replaceText,
  tokenize,
} from "./strings.js";

type Text = NodeOf<"text">;

const { ANY, complement, oneOf, repeat, sequence } = regex;

export function textFunction(node: Text, emitter: Emitter): string {
  const [first] = node.inputs;
  if (node.name === "precedes") {
    throw new UnsupportedError(
      "orders two strings, and ONNX can order a string only against a constant",
    );
  }
  const value = emitter.batched(first);
  const isNull =
    first.type === "tokens"
      ? isNullString(value, emitter)
      : emitter.value(ops.or(...node.inputs.map(ops.isBlank)));
  if (node.name === "matches") {
    return emitter.op("And", [hasMatch(value, node.pattern, emitter), emitter.op("Not", [isNull])]);
  }
  const blank = node.type === "number" ? emitter.doubles(Number.NaN) : emitter.strings(null);
  return emitter.op("Where", [isNull, blank, whereKnown(node, value, isNull, emitter)]);
}

function whereKnown(
  node: Exclude<Text, { name: "matches" | "precedes" }>,
  value: string,
  isNull: string,
  emitter: Emitter,
): string {
  /** Applies a function of `[M]` strings to a value of any shape. */
  const flat = (apply: (strings: string) => string): string =>
    emitter.op("Reshape", [apply(flatten(value, emitter)), emitter.op("Shape", [value])]);
  switch (node.name) {
    case "lower":
      if (node.locale)
        throw new UnsupportedError(
          `uses the case rules of the locale ${node.locale}, and ONNX has none`,
        );
      return flat((strings) => lowerCase(strings, emitter));
    case "upper":
      return flat((strings) => upperCase(strings, emitter));
    case "translate":
      return flat((strings) => translated(strings, node.table, emitter));
    case "trim":
      return flat((strings) =>
        columns(tokenize(strings, trimmed(node), "", emitter), 0, 1, emitter),
      );
    case "concat":
      return node.inputs
        .map((input) => emitter.value(input))
        .reduce((a, b) => emitter.op("StringConcat", [a, b]));
    case "length":
      return flat((strings) =>
        emitter.cast(lengths(characters(strings, emitter), emitter), "double"),
      );
    case "substring":
    case "slice":
      return flat((strings) => substring(strings, node, emitter));
    case "position":
      return position(node, emitter);
    case "reverse":
      return flat((strings) => reversed(strings, emitter));
    case "replace":
      return flat((strings) => replace(strings, node, emitter));
    case "format":
      return format(node, emitter);
    case "parse":
      return emitter.cast(emitter.op("Where", [isNull, emitter.strings("0"), value]), "double");
    case "hash":
      return emitter.cast(hashes(value, node.hash, emitter), "double");
  }
}

export function hashes(
  strings: string,
  name: Extract<Text, { name: "hash" }>["hash"],
  emitter: Emitter,
): string {
  if (name === "spark" || name === "utf8") {
    const seed = name === "spark" ? 42 : 0;
    return emitter.op("com.microsoft.MurmurHash3", [strings], { seed, positive: 0 });
  }
  const [what, remedy] =
    name === "spark2"
      ? ["the faulty MurmurHash3 of Spark 2", "Fit the pipeline again with Spark 3 or later."]
      : ["MurmurHash3 of UTF-16", "Use CountVectorizer, or score the saved model itself."];
  throw new UnsupportedError(
    `hashes text by ${what}, and ONNX can hash only UTF-8 in the standard way`,
    remedy,
  );
}

/** The pattern that the trimmed text is the longest match of. */
function trimmed({ set, side }: Extract<Text, { name: "trim" }>): regex.Pattern {
  const kept = oneOf(complement(set));
  if (side === "both") return sequence(kept, repeat(sequence(repeat(ANY), kept), 0, 1));
  return side === "start" ? sequence(kept, repeat(ANY)) : sequence(repeat(ANY), kept);
}

/** A fixed text, or a match that is always the longest, is found faster by splitting. */
function replace(
  strings: string,
  { pattern, replacement }: Extract<Text, { name: "replace" }>,
  emitter: Emitter,
): string {
  const plain = regex.withoutCaptures(pattern);
  const [literal, run] = [regex.asLiteral(plain), regex.asRun(plain)];
  const filling = emitter.strings(replacement.join(""));
  const isPlain = replacement.every((part) => typeof part === "string");
  if (isPlain && literal) return replaceText(strings, literal, () => filling, emitter);
  const part = replacement.join("") === "" ? endPartLeftBy(plain) : undefined;
  if (part) {
    const first = flatten(
      columns(tokenize(strings, part.pattern, "", emitter), 0, 1, emitter),
      emitter,
    );
    return emitter.op("Where", [fullMatch(strings, part.whereEmpty, emitter), filling, first]);
  }
  if (!isPlain || !run) return replaceMatches(strings, pattern, replacement, emitter);
  const pieces = tokenize(
    strings,
    regex.either(plain, repeat(oneOf(complement(run.set)), 1)),
    "",
    emitter,
  );
  return joinColumns(
    emitter.op("Where", [fullMatch(pieces, plain, emitter), filling, pieces]),
    emitter,
  );
}

/** For a pattern that takes all from the first of some characters on, or all up to the last. */
function endPartLeftBy(
  cut: regex.Pattern,
): { pattern: regex.Pattern; whereEmpty: regex.Pattern } | undefined {
  const gap = regex
    .partsIn(cut)
    .find((part) => part.kind === "set" && !isDeepStrictEqual(part, ANY));
  if (gap?.kind !== "set") return undefined;
  const [part, rest] = [repeat(oneOf(complement(gap.set)), 1), repeat(ANY)];
  if (isDeepStrictEqual(cut, sequence(gap, rest))) return { pattern: part, whereEmpty: cut };
  const isUpToLast = isDeepStrictEqual(cut, sequence(regex.START, rest, gap));
  return isUpToLast
    ? { pattern: sequence(part, regex.END), whereEmpty: sequence(rest, gap) }
    : undefined;
}

function format(
  { style, inputs: [x] }: Extract<Text, { name: "format" }>,
  emitter: Emitter,
): string {
  if (typeof style === "string") {
    throw new UnsupportedError(
      `turns a ${style} into text, and ONNX prints only its first eight digits`,
    );
  }
  const known = ops.choose(ops.isNotANumber(x), 0, x);
  const whole = (node: Node): Node =>
    emitter.standIn(emitter.cast(emitter.cast(emitter.batched(node), "int64"), "string"), "text");
  if (style === 0) return emitter.value(whole(known));
  const digits = ops.math("rint", ops.multiply(ops.math("abs", known), pow(10, style)));
  // No more digits than a double holds are printed, so any decimals before those are zeros.
  const places = Math.min(style, DIGITS_IN_DOUBLE);
  const [unit, point] = [pow(10, places), `.${"0".repeat(style - places)}`];
  const fraction = ops.remainder(digits, unit);
  const sign = ops.choose(ops.and(ops.less(known, 0), ops.greater(digits, 0)), "-", "");
  // A leading 1 keeps the fraction's zeros, and is then cut off.
  const decimals = ops.substring(whole(ops.add(fraction, unit)), 1);
  return emitter.value(
    ops.join(sign, whole(ops.divide(ops.subtract(digits, fraction), unit)), point, decimals),
  );
}

/** RE2 has no look-around, but Java's `$` needs none where it ends the pattern. */
function hasMatch(texts: string, pattern: regex.Pattern, emitter: Emitter): string {
  const ended = (part: regex.Pattern): regex.Pattern => {
    if (part.kind === "anchor" && part.name === "$") return regex.FINAL_BREAK;
    if (part.kind === "either") return regex.either(...part.parts.map(ended));
    if (part.kind !== "sequence") return part;
    return sequence(...part.parts.slice(0, -1), ...part.parts.slice(-1).map(ended));
  };
  const plain = ended(regex.withoutCaptures(pattern));
  const isBeyond = (part: regex.Pattern): boolean =>
    ["look", "anchor", "backReference"].includes(part.kind) ||
    (part.kind === "repeat" && Math.max(part.least, part.most === Infinity ? 0 : part.most) > 1000);
  if (!regex.partsIn(plain).some(isBeyond))
    return fullMatch(texts, sequence(repeat(ANY), plain, repeat(ANY)), emitter);
  const marks = replaceMatches(flatten(texts, emitter), pattern, ["x"], emitter, {
    dropsRest: true,
  });
  return emitter.op("Reshape", [
    emitter.op("Not", [isOneOf(marks, [""], emitter)]),
    emitter.op("Shape", [texts]),
  ]);
}
