/** Java's matches of a pattern in `[M]` strings, found one character at a time. */
import { regex, upTo } from "@pipeport/plan";
import type { Emitter } from "../emitter.js";
import { type Automata, automataOf, type Move } from "./automata.js";
import { characters, columnCount, columns, fullMatch } from "./strings.js";

interface Options {
  /** Whether the result has nothing but the replacements. */
  readonly dropsRest?: boolean;
  /** Whether an empty match at the start is passed over, as it is by Java's `split`. */
  readonly skipsEmptyStart?: boolean;
}

export function replaceMatches(
  strings: string,
  pattern: regex.Pattern,
  replacement: regex.Replacement,
  emitter: Emitter,
  { dropsRest, skipsEmptyStart }: Options = {},
): string {
  const wanted = [...new Set(replacement.filter((part) => typeof part === "number"))];
  const automata = automataOf(pattern, wanted);
  const moves = automata.forward.flat();
  const given = characters(strings, emitter);
  const outlooks = outlooksIn(given, automata, emitter);
  const blanks = emitter.op("Expand", [emitter.strings(""), emitter.op("Shape", [strings])]);
  const texts = [0, ...wanted].map(() => [blanks, "string"] as const);
  const plain = replacement.filter((part) => typeof part === "string").join("");

  const [, result] = emitter.loop(
    columnCount(given, emitter),
    [[zerosLike(strings, emitter), "int64"], ...texts],
    (inner, step, [state, soFar, ...groups]) => {
      const [character, outlook] = [given, outlooks].map((all) =>
        inner.op("Gather", [all, step], { axis: 1 }),
      );
      const move = inner.op("Add", [state, outlook]);
      const where = (
        holds: (each: Move) => boolean,
        then: string,
        otherwise = inner.strings(""),
      ): string => {
        const table = inner.graph.constant(
          "bool",
          moves.map((each) => Number(holds(each))),
        );
        return inner.op("Where", [inner.op("Gather", [table, move]), then, otherwise]);
      };
      const joined = (...parts: string[]): string =>
        parts.reduce((a, b) => inner.op("StringConcat", [a, b]));

      const filling = replacement.map((part) =>
        typeof part === "string" ? inner.strings(part) : groups[wanted.indexOf(part)],
      );
      const ofEmpty = skipsEmptyStart
        ? inner.op("Where", [inner.cast(step, "bool"), inner.strings(plain), inner.strings("")])
        : inner.strings(plain);
      const added = [
        where(({ endsMatch }) => endsMatch, joined(inner.strings(""), ...filling)),
        ...(regex.matchesEmpty(pattern)
          ? [where(({ isEmptyMatch }) => isEmptyMatch, ofEmpty)]
          : []),
        ...(dropsRest ? [] : [where((each) => each.groups.length === 0, character)]),
      ];
      const grown = wanted.map((group, at) =>
        joined(
          where(({ endsMatch }) => !endsMatch, groups[at]),
          where((each) => each.groups.includes(group), character),
        ),
      );
      const starts = moves.map(({ next }) => next * automata.backward.length);
      return {
        next: [
          inner.op("Gather", [inner.ints(starts), move]),
          joined(soFar, joined(...added)),
          ...grown,
        ],
      };
    },
  );
  return result;
}

function zerosLike(value: string, emitter: Emitter): string {
  return emitter.op("Expand", [emitter.ints(0), emitter.op("Shape", [value])]);
}

/** The state in which the backward table leaves each of `[M, K]` characters. */
function outlooksIn(given: string, { classes, backward }: Automata, emitter: Emitter): string {
  // A class's number is found a bit at a time, as each test costs a pass over all the characters.
  const numbers = upTo(classes.length.toString(2).length)
    .map((bit) => {
      const set = regex.union(...classes.filter((_, at) => (at + 1) & (1 << bit)));
      const isSet = emitter.cast(fullMatch(given, regex.oneOf(set), emitter), "int64");
      return emitter.op("Mul", [isSet, emitter.ints(1 << bit)]);
    })
    .reduce((a, b) => emitter.op("Add", [a, b]));
  const count = columnCount(given, emitter);
  const start = [zerosLike(columns(given, 0, 1, emitter), emitter), numbers];
  const [, outlooks] = emitter.loop(
    count,
    start.map((value) => [value, "int64"]),
    (inner, step, [state, soFar]) => {
      const at = inner.op("Sub", [inner.op("Sub", [count, step]), inner.ints([1])]);
      const row = inner.op("Mul", [state, inner.ints(classes.length + 1)]);
      const cell = inner.op("Add", [row, inner.op("Gather", [numbers, at], { axis: 1 })]);
      const next = inner.op("Gather", [inner.ints(backward.flat()), cell]);
      const place = inner.op("Expand", [at, inner.op("Shape", [next])]);
      return { next: [next, inner.op("ScatterElements", [soFar, place, next], { axis: 1 })] };
    },
  );
  return outlooks;
}
