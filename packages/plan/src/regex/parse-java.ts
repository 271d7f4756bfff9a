import { LIMITS } from "@pipeport/errors";
import {
  ANY_CHARACTER,
  type CharSet,
  complement,
  inAnyCase,
  intersection,
  range,
  union,
} from "./char-set.js";
import { LINE_TERMINATORS, namedClass, predefinedClass, wordCharacters } from "./java-classes.js";
import type { Replacement } from "./pattern.js";
import {
  ahead,
  behind,
  END,
  either,
  literal,
  oneOf,
  type Pattern,
  repeat,
  START,
  sequence,
} from "./pattern.js";
import { capturesIn } from "./search.js";

/** A pattern that is malformed, or has a part that cannot be translated. The message names it. */
export class PatternError extends Error {}

const TERMINATOR = either(literal("\r\n"), oneOf(LINE_TERMINATORS));
/** Java's `$` also matches before a line break that ends the text. */
export const FINAL_BREAK = sequence(repeat(TERMINATOR, 0, 1), END);
const NOT_IN_CRLF = ahead(sequence(behind(literal("\r")), literal("\n")), true);
const LINE_END: Pattern = {
  kind: "anchor",
  name: "$",
  body: sequence(NOT_IN_CRLF, ahead(FINAL_BREAK)),
};
const CONTROLS: Readonly<Record<string, number>> = { t: 9, n: 10, r: 13, f: 12, a: 7, e: 27 };

/** Reads the syntax of `java.util.regex.Pattern`. */
export function parseJavaPattern(source: string): Pattern {
  // Java, too, takes the quoting out first.
  const unquoted = source.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
    quoted === undefined
      ? whole
      : [...quoted].map((each) => `\\x{${each.codePointAt(0)?.toString(16)}}`).join(""),
  );
  return new Parser(unquoted).whole();
}

class Parser {
  #at = 0;
  #depth = 0;
  #flags = new Set<string>();
  readonly #groups: (string | undefined)[] = [];

  constructor(private readonly source: string) {}

  whole(): Pattern {
    const pattern = this.#alternatives();
    if (this.#at < this.source.length) throw new PatternError("a ) with no (");
    return pattern;
  }

  /** Moves past a match at the current place, and gives it. */
  #take(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.#at;
    const match = expression.exec(this.source);
    if (match) this.#at = expression.lastIndex;
    return match;
  }

  #alternatives(): Pattern {
    const options: Pattern[][] = [[]];
    while (this.#at < this.source.length && this.source[this.#at] !== ")") {
      if (this.#flags.has("x") && this.#take(/\s+|#.*/y)) continue;
      if (this.#take(/\|/y)) options.push([]);
      else options[options.length - 1].push(this.#quantified(this.#atom()));
    }
    return either(...options.map((parts) => sequence(...parts)));
  }

  #quantified(atom: Pattern): Pattern {
    const [, symbol, from, comma, to, mode] =
      this.#take(/(?:([*+?])|\{(\d+)(,?)(\d*)\})([?+]?)/y) ?? [];
    if (mode === undefined) return atom;
    const least = symbol ? Number(symbol === "+") : Number(from);
    const most = symbol === "?" ? 1 : symbol || (comma && !to) ? Infinity : Number(to || from);
    if (most < least) throw new PatternError("a repetition whose range is backwards");
    if (mode !== "+") return repeat(atom, least, most, mode === "?");
    if (atom.kind !== "set" || most !== Infinity) throw new PatternError("a possessive quantifier");
    return sequence(repeat(atom, least), ahead(atom, true));
  }

  #atom(): Pattern {
    if (this.#take(/\(/y)) return this.#group();
    if (this.#take(/\[/y)) return oneOf(this.#class());
    if (this.#take(/\./y))
      return oneOf(this.#flags.has("s") ? ANY_CHARACTER : complement(LINE_TERMINATORS));
    if (this.#take(/[*+?{]/y)) throw new PatternError("a quantifier with nothing to repeat");
    const isByLine = this.#flags.has("m");
    const terminator = oneOf(LINE_TERMINATORS);
    if (isByLine && this.#take(/\^/y))
      return sequence(either(START, behind(terminator)), NOT_IN_CRLF, ahead(END, true));
    if (isByLine && this.#take(/\$/y)) return sequence(NOT_IN_CRLF, either(ahead(terminator), END));
    if (this.#take(/\^|\\A/y)) return START;
    if (this.#take(/\$|\\Z/y)) return LINE_END;
    if (this.#take(/\\z/y)) return END;
    if (this.#take(/\\R/y))
      return either(literal("\r\n"), oneOf(predefinedClass("v", false) ?? []));
    if (this.#take(/\\b/y)) return wordBoundary();
    if (this.#take(/\\B/y)) return ahead(wordBoundary(), true);
    const [, number, name] = this.#take(/\\(?:([1-9])|k<(\w+)>)/y) ?? [];
    if (!number && !name) return oneOf(this.#cased(() => this.#characters()));
    const group = number ? Number(number) : this.#groups.indexOf(name) + 1;
    if (group < 1 || group > this.#groups.length || this.#flags.has("i"))
      throw new PatternError("this back reference");
    return { kind: "backReference", group };
  }

  #group(): Pattern {
    const outer = new Set(this.#flags);
    const [, on = "", off = "", close] = this.#take(/\?([a-zA-Z]*)(?:-([a-zA-Z]*))?([:)])/y) ?? [];
    const unknown = /[^ismuxU]/.exec(on + off);
    if (unknown) throw new PatternError(`the flag ${unknown[0]}`);
    for (const flag of on) this.#flags.add(flag);
    for (const flag of off) this.#flags.delete(flag);
    if (close === ")") return sequence();

    const [, isBehind, sign] = (close ? null : this.#take(/\?(<?)([=!])/y)) ?? [];
    const isCapture = !close && !sign;
    if (isCapture) this.#groups.push(this.#take(/\?<(\w+)>/y)?.[1]);
    if (isCapture && this.#take(/\?/y))
      throw new PatternError("an atomic or unknown kind of group");
    if (++this.#depth > LIMITS.patternDepth.most)
      throw new PatternError(`groups more than ${LIMITS.patternDepth.most} deep`);
    const body = this.#alternatives();
    if (!this.#take(/\)/y)) throw new PatternError("a ( with no )");
    this.#depth--;
    this.#flags = outer;
    if (sign) return (isBehind ? behind : ahead)(body, sign === "!");
    return isCapture ? { kind: "capture", body } : body;
  }

  /** What follows a `[`. */
  #class(): CharSet {
    if (++this.#depth > LIMITS.patternDepth.most)
      throw new PatternError(`classes more than ${LIMITS.patternDepth.most} deep`);
    const isNegated = this.#take(/\^/y);
    const operands: CharSet[][] = [[]];
    for (let isFirst = true; isFirst || !this.#take(/\]/y); isFirst = false) {
      if (this.#at >= this.source.length) throw new PatternError("a [ with no ]");
      if (this.#flags.has("x") && this.#take(/\s+/y)) continue;
      if (this.#take(/&&/y)) operands.push([]);
      else
        operands[operands.length - 1].push(
          this.#take(/\[/y) ? this.#class() : this.#cased(() => this.#range()),
        );
    }
    this.#depth--;
    const sets = operands.filter(({ length }) => length > 0).map((items) => union(...items));
    const set = sets.reduce(intersection, ANY_CHARACTER);
    return isNegated ? complement(set) : set;
  }

  #range(): CharSet {
    const first = this.#characters();
    const isSingle = first.length === 1 && first[0][0] === first[0][1];
    if (!isSingle || !this.#take(/-(?![[\]])/y)) return first;
    const [[from], [last]] = [first[0], this.#characters()];
    if (last[0] < from || last[0] !== last[1]) throw new PatternError("a range that is backwards");
    return range(from, last[0]);
  }

  /** One character, or an escape for one or for a class of them. */
  #characters(): CharSet {
    const isUnicode = this.#flags.has("U");
    const [, pair] = this.#take(/(\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w)/y) ?? [];
    if (pair) return range(JSON.parse(`"${pair}"`).codePointAt(0));
    const hex = this.#take(/\\(?:x\{([\da-f]{1,6})\}|x([\da-f]{2})|u([\da-f]{4}))/iy);
    if (hex) return range(Math.min(0x10ffff, Number.parseInt(hex[1] ?? hex[2] ?? hex[3], 16)));
    const [, octal, control] = this.#take(/\\(?:0([0-3][0-7]{2}|[0-7]{1,2})|c(.))/y) ?? [];
    if (octal || control)
      return range(octal ? Number.parseInt(octal, 8) : control.charCodeAt(0) ^ 64);
    const [whole, sign, long, short] = this.#take(/\\([pP])(?:\{([^}]*)\}|(.))/y) ?? [];
    if (sign) {
      const set = namedClass(long ?? short, isUnicode, this.#flags.has("i"));
      if (!set) throw new PatternError(`the class ${whole}`);
      return sign === "P" ? complement(set) : set;
    }
    const [, letter] = this.#take(/\\([a-zA-Z\d])/y) ?? [];
    const escaped =
      letter && (letter in CONTROLS ? range(CONTROLS[letter]) : predefinedClass(letter, isUnicode));
    if (letter && !escaped) throw new PatternError(`the escape \\${letter}`);
    const [, character] = (escaped ? null : this.#take(/(?:\\|(?!\\))(.)/suy)) ?? [];
    if (!escaped && !character) throw new PatternError("a \\ at the end");
    return escaped || range(character.codePointAt(0) ?? 0);
  }

  /** A class such as `\W` stays as it is. */
  #cased(read: () => CharSet): CharSet {
    const isClass = /^\\[dhsvwp]/i.test(this.source.slice(this.#at, this.#at + 2));
    const set = read();
    if (isClass || !this.#flags.has("i")) return set;
    return inAnyCase(set, this.#flags.has("u") || this.#flags.has("U"));
  }
}

export function wordBoundary(characters = wordCharacters()): Pattern {
  const word = oneOf(characters);
  const body = either(
    sequence(behind(word), ahead(word, true)),
    sequence(behind(word, true), ahead(word)),
  );
  return { kind: "anchor", name: "\\b", body };
}

/**
 * Reads the replacement of `Matcher.replaceAll`, in which `$1` is a group and `\` escapes. A
 * number takes in further digits for as long as the pattern has so many groups.
 */
export function parseJavaReplacement(text: string, pattern: Pattern): Replacement {
  const groups = capturesIn(pattern).length;
  return [...text.matchAll(/\\(.)|\$(\d+)|([^\\$]+)|./gs)].flatMap(
    ([whole, escaped, digits, plain]) => {
      if (escaped ?? plain) return escaped ?? plain;
      if (!digits) throw new PatternError(`a lone ${whole} in the replacement`);
      const count =
        [...digits].findLastIndex((_, at) => Number(digits.slice(0, at + 1)) <= groups) + 1;
      if (count === 0) throw new PatternError(`a replacement that names no group, ${whole}`);
      return [Number(digits.slice(0, count)), digits.slice(count)].filter((part) => part !== "");
    },
  );
}
