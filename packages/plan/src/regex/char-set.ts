import { endianness } from "node:os";

/** Code points, as sorted ranges that neither overlap nor touch. Both ends belong to a range. */
export type CharSet = readonly (readonly [number, number])[];

const HIGHEST = 0x10ffff;
export const ANY_CHARACTER: CharSet = [[0, HIGHEST]];

export function range(from: number, to = from): CharSet {
  return [[from, to]];
}

/** The characters of a text, in which `a-z` is a range. */
export function charsOf(text: string): CharSet {
  const parts = [...text.matchAll(/(.)(?:-(.))?/gsu)];
  const code = (character: string): number => character.codePointAt(0) ?? 0;
  return union(...parts.map(([, from, to = from]) => range(code(from), code(to))));
}

export function union(...sets: readonly CharSet[]): CharSet {
  const merged: [number, number][] = [];
  for (const [from, to] of sets.flat().sort((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && from <= last[1] + 1) last[1] = Math.max(last[1], to);
    else merged.push([from, to]);
  }
  return merged;
}

export function complement(set: CharSet): CharSet {
  const starts = [0, ...set.map(([, to]) => to + 1)];
  const ends = [...set.map(([from]) => from - 1), HIGHEST];
  return starts.map((from, at) => [from, ends[at]] as const).filter(([from, to]) => from <= to);
}

export function intersection(a: CharSet, b: CharSet): CharSet {
  return complement(union(complement(a), complement(b)));
}

export function contains(set: CharSet, code: number): boolean {
  let low = 0;
  for (let high = set.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (set[middle][1] < code) low = middle + 1;
    else high = middle;
  }
  return low < set.length && set[low][0] <= code;
}

let everyCharacter: string | undefined;
const properties = new Map<string, CharSet>();

/** A Unicode property by its JavaScript name, such as `L` or `Script=Greek`. Throws if unknown. */
export function property(name: string): CharSet {
  const runs = new RegExp(`\\p{${name}}+`, "gu");
  everyCharacter ??= spellAll();
  const set =
    properties.get(name) ??
    union(
      ...[...everyCharacter.matchAll(runs)].map(([run]) =>
        range(run.codePointAt(0) ?? 0, [...run.slice(-2)].at(-1)?.codePointAt(0)),
      ),
    );
  properties.set(name, set);
  return set;
}

/** The others are unassigned or private, so only the two that end each, which are no characters, differ. */
const PLANES_IN_USE = [1, 2, 3, 14];

/** Enough characters to show where each property starts and ends. The surrogates are none. */
function spellAll(): string {
  const units = new Uint16Array(2 * 0x10000 * (PLANES_IN_USE.length + 1));
  let at = 0;
  for (let code = 0; code < 0x10000; code++) if (code < 0xd800 || code > 0xdfff) units[at++] = code;
  for (let above = 0; above < 0x100000; above++) {
    units[at++] = 0xd800 + (above >> 10);
    units[at++] = 0xdc00 + (above & 0x3ff);
    if (above % 0x10000 === 0 && !PLANES_IN_USE.includes(1 + above / 0x10000)) above += 0xfffc;
  }
  const bytes = Buffer.from(units.buffer, 0, 2 * at);
  return (endianness() === "LE" ? bytes : bytes.swap16()).toString("utf16le");
}

/** Each character that has a lower or an upper case form other than itself. */
export function casedCharacters(): string[] {
  return property("Changes_When_Casemapped").flatMap(([from, to]) =>
    Array.from({ length: to - from + 1 }, (_, at) => String.fromCodePoint(from + at)),
  );
}

/** The set with each character's other cases. Java minds only ASCII unless it is told otherwise. */
export function inAnyCase(set: CharSet, isUnicode: boolean): CharSet {
  const letters = isUnicode
    ? casedCharacters()
    : [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"];
  const codeOf = (letter: string): number => letter.codePointAt(0) ?? 0;
  const folded = (letter: string): number => {
    const upper = letter.toUpperCase();
    return codeOf(([...upper].length === 1 ? upper : letter).toLowerCase());
  };
  const wanted = new Set(letters.filter((letter) => contains(set, codeOf(letter))).map(folded));
  return union(
    set,
    ...letters
      .filter((letter) => wanted.has(folded(letter)))
      .map((letter) => range(codeOf(letter))),
  );
}
