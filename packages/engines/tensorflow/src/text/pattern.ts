import { quote } from "@pipeport/errors";
import { Unsupported } from "../convert/values.js";

/** What one character must be: any of these, or with `isNegated` any but these. */
export interface CharacterSet {
  readonly members: ReadonlySet<string>;
  readonly isNegated: boolean;
}

/** The patterns that cleaning text needs: some characters in a row, or a run of one kind. */
export interface Pattern {
  readonly sets: readonly CharacterSet[];
  readonly isRun: boolean;
}

const MOST_MEMBERS = 1 << 16;

/** RE2's named classes, all of them ASCII, as pairs of a first and a last character. */
const NAMED: Readonly<Record<string, string>> = {
  d: "09",
  s: "\t\n\f\r  ",
  w: "09AZaz__",
  alnum: "09AZaz",
  alpha: "AZaz",
  blank: "\t\t  ",
  digit: "09",
  lower: "az",
  punct: "!/:@[`{~",
  space: "\t\r  ",
  upper: "AZ",
  word: "09AZaz__",
};
const CONTROLS: Readonly<Record<string, string>> = { t: "\t", n: "\n", v: "\v", f: "\f", r: "\r" };

const ATOM = /\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|\\.|./gsu;
const MEMBER = /\[:(\w+):\]|\\([dsw])|(\\.|.)(?:-(\\.|.))?/gsu;

export function parsePattern(source: string): Pattern {
  const refuse = (): never => {
    throw new Unsupported(
      `has the pattern ${quote(source)}, and only a run of one class, or a row of classes and ` +
        "plain characters that cannot overlap itself, is converted",
    );
  };
  const atoms = source.replace(/^\((?!\?)(.*)\)$/s, "$1").match(ATOM) ?? refuse();
  const isRun = atoms.length === 2 && atoms[1] === "+";
  const sets = (isRun ? atoms.slice(0, 1) : atoms).map((atom) => setOf(atom, refuse));
  return canOverlap(sets) ? refuse() : { sets, isRun };
}

export function namedSet(name: string): CharacterSet {
  const ends = NAMED[name].match(/../gs) ?? [];
  return { members: new Set(ends.flatMap((pair) => between(pair[0], pair[1]))), isNegated: false };
}

function setOf(atom: string, refuse: () => never): CharacterSet {
  if (atom === ".") return { members: new Set("\n"), isNegated: true };
  if (/^[()[*+?{|^$\\]$/.test(atom)) return refuse();
  if (/^\\[DSW]$/.test(atom)) return { ...namedSet(atom[1].toLowerCase()), isNegated: true };
  const [, negation, listed = atom] = /^\[(\^?)(.+)\]$/s.exec(atom) ?? [];
  const literal = (text: string): string => {
    if (!text.startsWith("\\")) return text;
    return CONTROLS[text[1]] ?? (/^\\[^\da-z]$/i.test(text) ? text[1] : refuse());
  };
  const members = [...listed.matchAll(MEMBER)].flatMap(([, posix, short, first, last = first]) => {
    const name = posix ?? short;
    if (name === undefined) return between(literal(first), literal(last));
    return Object.hasOwn(NAMED, name) ? [...namedSet(name).members] : refuse();
  });
  if (members.length > MOST_MEMBERS || listed.includes("[:^")) return refuse();
  return { members: new Set(members), isNegated: negation === "^" };
}

function between(first: string, last: string): string[] {
  const [from, to] = [first, last].map((text) => text.codePointAt(0) ?? 0);
  return Array.from({ length: to - from + 1 }, (_, at) => String.fromCodePoint(from + at)).filter(
    (text) => !/\p{Surrogate}/u.test(text),
  );
}

/** Where no two matches can overlap, each is found without regard to the others. */
function canOverlap(sets: readonly CharacterSet[]): boolean {
  const meet = (a: CharacterSet, b: CharacterSet): boolean => {
    if (a.isNegated) return b.isNegated || meet(b, a);
    return [...a.members].some((member) => b.members.has(member) !== b.isNegated);
  };
  return sets.some(
    (_, shift) => shift > 0 && sets.slice(shift).every((set, at) => meet(set, sets[at])),
  );
}
