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
  const capitals = changedBy(lower).filter((letter) => letter > "z");
  const pattern = `(?s).*[${capitals.join("")}\\x{10000}-\\x{10FFFF}].*`;
  const places = flatten(emitter.op("NonZero", [fullMatch(strings, pattern, emitter)]), emitter);
  const hasAny = emitter.op("Greater", [emitter.op("Size", [places]), emitter.ints(0)]);
  const steps = emitter.cast(hasAny, "int64");
  const [lowered] = emitter.loop(steps, [[quick, "string"]], (inner, _step, [all]) => {
    const picked = inner.op("Gather", [strings, places]);
    const ended = replaceText(picked, "Σ", (seams) => sigmas(seams(), inner), inner);
    return { next: [inner.op("ScatterElements", [all, places, lookUp(ended, lower, inner)])] };
  });
  return lowered;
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
  return lookUp(strings, (letter) => letter.toUpperCase(), emitter);
}

function changedBy(change: (letter: string) => string): string[] {
  return regex.casedCharacters().filter((letter) => change(letter) !== letter);
}

function lookUp(strings: string, change: (letter: string) => string, emitter: Emitter): string {
  const letters = changedBy(change);
  const given = characters(strings, emitter);
  const changed = emitter.op("ai.onnx.ml.LabelEncoder", [given], {
    keys_strings: { kind: "strings", value: letters },
    values_strings: { kind: "strings", value: letters.map(change) },
    default_string: "",
  });
  const isSame = emitter.equalStrings(changed, emitter.strings(""));
  return joinColumns(emitter.op("Where", [isSame, given, changed]), emitter);
}
