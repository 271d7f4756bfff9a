import { CASED_LETTER, regex, WITHIN_WORD } from "@pipeport/plan";
import type { Emitter } from "../emitter.js";
import {
  characters,
  flatten,
  fullMatch,
  joinColumns,
  neverEmpty,
  replaceText,
  type Seams,
} from "./strings.js";

/**
 * "C" is the one locale that every system has, and it knows only ASCII's capitals. A text with any
 * other is looked up letter by letter. So is one with an emoji, which ONNX Runtime 1.17 garbles.
 */
export function lowerCase(strings: string, emitter: Emitter): string {
  const attributes = { case_change_action: "LOWER", is_case_sensitive: 1, locale: "C" };
  const quick = neverEmpty(strings, emitter, (padded) =>
    emitter.op("StringNormalizer", [padded], attributes),
  );
  const lower = (letter: string): string => letter.toLowerCase();
  const capitals = [...tableOf(lower).keys()].filter((letter) => letter > "z");
  const pattern = `(?s).*[${capitals.join("")}\\x{10000}-\\x{10FFFF}].*`;
  return redoneWhere(pattern, strings, quick, emitter, (picked, inner) => {
    const ended = replaceText(picked, "Σ", (seams) => sigmas(seams(), inner), inner);
    return lookUp(ended, tableOf(lower), inner);
  });
}

export function translated(
  strings: string,
  table: ReadonlyMap<string, string>,
  emitter: Emitter,
): string {
  return redoneWhere("(?s).*[^\\x00-\\x7F].*", strings, strings, emitter, (picked, inner) =>
    lookUp(picked, table, inner),
  );
}

/** `quick`, but for the strings that match a pattern. Only those are given to `slow`, if there are any. */
function redoneWhere(
  pattern: string,
  strings: string,
  quick: string,
  emitter: Emitter,
  slow: (picked: string, inner: Emitter) => string,
): string {
  const places = flatten(emitter.op("NonZero", [fullMatch(strings, pattern, emitter)]), emitter);
  const hasAny = emitter.op("Greater", [emitter.op("Size", [places]), emitter.ints(0)]);
  const steps = emitter.cast(hasAny, "int64");
  const [redone] = emitter.loop(steps, [[quick, "string"]], (inner, _step, [all]) => {
    const results = slow(inner.op("Gather", [strings, places]), inner);
    return { next: [inner.op("ScatterElements", [all, places, results])] };
  });
  return redone;
}

/** Σ becomes ς at the end of a word. The Σ on the far side of a piece is a letter too. */
function sigmas({ before, after, hasEarlier, hasLater }: Seams, emitter: Emitter): string {
  const neighbour = (isThere: string): string =>
    emitter.op("Where", [isThere, emitter.strings("Σ"), emitter.strings("")]);
  const left = emitter.op("StringConcat", [neighbour(hasEarlier), before]);
  const right = emitter.op("StringConcat", [after, neighbour(hasLater)]);
  const followsLetter = fullMatch(left, `(?s).*${CASED_LETTER}${WITHIN_WORD}`, emitter);
  const precedesLetter = fullMatch(right, `(?s)${WITHIN_WORD}${CASED_LETTER}.*`, emitter);
  const isFinal = emitter.op("And", [followsLetter, emitter.op("Not", [precedesLetter])]);
  return emitter.op("Where", [isFinal, emitter.strings("ς"), emitter.strings("σ")]);
}

/** A hundred letters, such as ß, grow in upper case, so each character is looked up. */
export function upperCase(strings: string, emitter: Emitter): string {
  return lookUp(
    strings,
    tableOf((letter) => letter.toUpperCase()),
    emitter,
  );
}

function tableOf(change: (letter: string) => string): Map<string, string> {
  const letters = regex.casedCharacters().filter((letter) => change(letter) !== letter);
  return new Map(letters.map((letter) => [letter, change(letter)]));
}

function lookUp(strings: string, table: ReadonlyMap<string, string>, emitter: Emitter): string {
  // It stands for no change, and so must be no character's replacement.
  const same = [...table.values()].includes("") ? "unchanged" : "";
  const given = characters(strings, emitter);
  const changed = emitter.op("ai.onnx.ml.LabelEncoder", [given], {
    keys_strings: { kind: "strings", value: [...table.keys()] },
    values_strings: { kind: "strings", value: [...table.values()] },
    default_string: same,
  });
  const isSame = emitter.equalStrings(changed, emitter.strings(same));
  return joinColumns(emitter.op("Where", [isSame, given, changed]), emitter);
}
