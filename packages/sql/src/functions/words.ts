/** What is told from a text's characters. */

import { upTo } from "@pipeport/plan";
import { types } from "@pipeport/table";
import { asciiDigits } from "../casts/from-text.js";
import type { Context } from "../context.js";
import { ALL } from "../order.js";
import { rowWise } from "../rows/row-wise.js";
import { Unsupported } from "../unsupported.js";
import { known, type Value, type Values } from "../value.js";
import { amended, byRow, type FunctionTable, INT, optional, STRING, typed } from "./function.js";

const { string, integer } = types;
/** The digit of each letter. H and W, at 7, do not part two letters of one digit. */
const SOUNDS = "01230127022455012623017202";

const distance = byRow([STRING, STRING, optional(INT)], integer, ([a, b, most = Infinity]) => {
  const edits = editDistance([...a], [...b]);
  return edits > most ? -1 : edits;
});

export const WORDS = {
  levenshtein: amended(distance, (_, [, , most], typing) => {
    if (most && typing.constantOf(most) === null)
      throw new Unsupported("a null threshold, which Spark may take for 0");
    return {};
  }),
  soundex: byRow([STRING], string, ([a]) => (/^[a-z]/i.test(a) ? soundex(a) : a)),
  luhn_check: byRow([STRING], types.boolean, ([a]) => {
    const digits = asciiDigits(a);
    const weighed = [...digits]
      .reverse()
      .map((digit, at) => Number(at % 2 === 0 ? digit : "0246813579"[Number(digit)]));
    return /^\d+$/.test(digits) && weighed.reduce((sum, digit) => sum + digit, 0) % 10 === 0;
  }),
  mask: typed([string], string, masked, { maxArgs: 5, order: ALL }),
} satisfies FunctionTable;

function masked([a, ...options]: Values, context: Context): Value {
  const marks = ["X", "x", "n", null].map((mark, at) => (options[at] ? known(options[at]) : mark));
  if (marks.some((mark) => mark !== null && (typeof mark !== "string" || mark.length !== 1)))
    throw new Unsupported("a mask that is not one constant character");
  const kindOf = (unit: string): number =>
    [/\p{Uppercase}/u, /\p{Lowercase}/u, /\p{Nd}/u, /./s].findIndex((kind) => kind.test(unit));
  return rowWise([a], string, context, ([whole]) => {
    if (/[\u{10000}-\u{10ffff}]/u.test(String(whole)))
      throw new Unsupported("a character of two UTF-16 units");
    return [...String(whole)].map((unit) => marks[kindOf(unit)] ?? unit).join("");
  });
}

function editDistance(a: readonly string[], b: readonly string[]): number {
  let above = upTo(b.length + 1);
  for (const [at, character] of a.entries()) {
    const row = [at + 1];
    for (const [to, other] of b.entries())
      row.push(Math.min(row[to] + 1, above[to + 1] + 1, above[to] + Number(character !== other)));
    above = row;
  }
  return above[b.length];
}

function soundex(word: string): string {
  const soundOf = (letter: string): string =>
    /[a-z]/i.test(letter) ? SOUNDS[Number.parseInt(letter, 36) - 10] : "0";
  const [first, ...rest] = [...word].map(soundOf);
  const runs = (first + rest.join("").replaceAll("7", "")).replace(/(.)\1+/g, "$1");
  return (word[0].toUpperCase() + runs.slice(1).replaceAll("0", "")).padEnd(4, "0").slice(0, 4);
}
