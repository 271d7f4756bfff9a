/**
 * ONNX can only ask whether a whole text matches. To find Java's own matches and their groups, a
 * pattern becomes two tables. One is run from a text's end, and knows at each character which ways
 * through the pattern can still succeed. The other is run from its start, and takes the first of them.
 */
import { regex, upTo } from "@pipeport/plan";
import { UnsupportedError } from "../unsupported.js";

/** What happens at one character, or at the end of the text. */
export interface Move {
  readonly next: number;
  /** Whether a match ends before the character, and whether an empty one stands there too. */
  readonly endsMatch: boolean;
  readonly isEmptyMatch: boolean;
  /** Those that hold the character. 0 is the match itself. */
  readonly groups: readonly number[];
}

/** Each starts in its state 0. */
export interface Automata {
  /** The characters that the pattern cannot tell apart. They count from 1, and 0 is past the end. */
  readonly classes: readonly regex.CharSet[];
  /** By state and class. */
  readonly backward: readonly (readonly number[])[];
  /** By state, and by the state in which the other table left the character. */
  readonly forward: readonly (readonly Move[])[];
}

/** A point in a pattern. `next` and `ways` are the numbers of others. */
type Point =
  | { readonly kind: "accept" }
  | {
      readonly kind: "take";
      readonly set: regex.CharSet;
      readonly next: number;
      readonly groups: readonly number[];
    }
  | { readonly kind: "fork"; readonly ways: number[] }
  | {
      readonly kind: "ahead";
      readonly body: number;
      readonly isNegated: boolean;
      readonly next: number;
    }
  | {
      readonly kind: "behind";
      readonly set: regex.CharSet;
      readonly isNegated: boolean;
      readonly next: number;
    }
  | { readonly kind: "start" | "end"; readonly next: number };

/** What is known at a character of the text from there on. */
interface Outlook {
  /** The points that can take it and go on to succeed. */
  readonly viable: readonly number[];
  /** A class that no look-behind can tell from its own, or 0 at the end. */
  readonly like: number;
}

const ACCEPT = 0;
const [MAX_POINTS, MAX_STATES] = [2000, 500];

/** `wanted` lists the groups whose text is needed. */
export function automataOf(pattern: regex.Pattern, wanted: readonly number[]): Automata {
  const { points, first } = pointsOf(pattern, wanted);
  const classes = classesOf(points.flatMap((point) => ("set" in point ? [point.set] : [])));
  const holds = (set: regex.CharSet, given: number): boolean =>
    given > 0 && regex.contains(set, classes[given - 1][0][0]);
  const looks = points.flatMap((point) => (point.kind === "behind" ? [point.set] : []));
  const likeOf = (given: number): number =>
    1 +
    classes.findIndex((_, at) => looks.every((set) => holds(set, at + 1) === holds(set, given)));

  /** The first point that can accept, or take a character. `before` is 0 at the start of the text. */
  const follow = (from: number, outlook: Outlook, before: number): number | undefined => {
    const [waiting, seen] = [[from], new Set<number>()];
    for (let at = waiting.pop(); at !== undefined; at = waiting.pop()) {
      const point = points[at];
      if (seen.has(at)) continue;
      seen.add(at);
      if (point.kind === "accept" || outlook.viable.includes(at)) return at;
      if (point.kind === "fork") waiting.push(...point.ways.toReversed());
      else if (isPassed(point, outlook, before)) waiting.push(point.next);
    }
    return undefined;
  };
  const isPassed = (point: Point, outlook: Outlook, before: number): boolean => {
    if (point.kind === "behind") return holds(point.set, before) !== point.isNegated;
    if (point.kind === "ahead")
      return (follow(point.body, outlook, before) === undefined) === point.isNegated;
    return point.kind === "start" ? before === 0 : point.kind === "end" && outlook.like === 0;
  };

  const atEnd: Outlook = { viable: [], like: 0 };
  const backward = explored(atEnd, (outlook, numberOf) =>
    upTo(classes.length + 1).map((given) => {
      const viable = points.flatMap((point, at) => {
        const takes = point.kind === "take" && holds(point.set, given);
        return takes && follow(point.next, outlook, given) !== undefined ? at : [];
      });
      return numberOf(given === 0 ? atEnd : { viable, like: likeOf(given) });
    }),
  );
  const start: { at?: number; before: number; isDone?: boolean } = { before: 0 };
  const forward = explored(start, ({ at, before, isDone }, numberOf) =>
    backward.states.map((outlook): Move => {
      const inMatch = at === undefined ? undefined : follow(at, outlook, before);
      const endsMatch = inMatch === ACCEPT;
      const isGoingOn = inMatch !== undefined && !endsMatch;
      const taken = isGoingOn || isDone ? inMatch : follow(first, outlook, before);
      const point = points[taken ?? ACCEPT];
      const own = point.kind === "take" ? point : undefined;
      const next = numberOf({
        at: own?.next,
        before: outlook.like,
        isDone: outlook.like === 0 || undefined,
      });
      return { next, endsMatch, isEmptyMatch: taken === ACCEPT, groups: own?.groups ?? [] };
    }),
  );
  return { classes, backward: backward.rows, forward: forward.rows };
}

/** Every state that can be reached, each with its row of a table. */
function explored<State, Row>(
  first: State,
  rowOf: (state: State, numberOf: (next: State) => number) => Row,
): { states: State[]; rows: Row[] } {
  const [states, numbers] = [[first], new Map([[JSON.stringify(first), 0]])];
  const numberOf = (state: State): number => {
    const key = JSON.stringify(state);
    const number = numbers.get(key) ?? states.push(state) - 1;
    numbers.set(key, number);
    if (number >= MAX_STATES) throw beyondOnnx("so many ways to match");
    return number;
  };
  const rows: Row[] = [];
  for (const state of states) rows.push(rowOf(state, numberOf));
  return { states, rows };
}

function classesOf(sets: readonly regex.CharSet[]): regex.CharSet[] {
  return [...new Set(sets)].reduce(
    (classes, set) =>
      classes
        .flatMap((each) =>
          [set, regex.complement(set)].map((half) => regex.intersection(each, half)),
        )
        .filter(({ length }) => length > 0),
    [regex.ANY_CHARACTER],
  );
}

function pointsOf(
  pattern: regex.Pattern,
  wanted: readonly number[],
): { points: Point[]; first: number } {
  const points: Point[] = [{ kind: "accept" }];
  const captures = regex.capturesIn(pattern);
  const numberOf = (capture: regex.Pattern): number => captures.indexOf(capture) + 1;
  const hasWanted = (part: regex.Pattern): boolean =>
    regex.capturesIn(part).some((capture) => wanted.includes(numberOf(capture)));
  const add = (point: Point): number => {
    if (points.length >= MAX_POINTS) throw beyondOnnx("so many repetitions");
    return points.push(point) - 1;
  };

  const leadingTo = (next: number, part: regex.Pattern, groups: readonly number[]): number => {
    switch (part.kind) {
      case "set":
        return add({ kind: "take", set: part.set, next, groups });
      case "sequence":
        return part.parts.reduceRight((later, each) => leadingTo(later, each, groups), next);
      case "either":
        return add({ kind: "fork", ways: part.parts.map((each) => leadingTo(next, each, groups)) });
      case "capture":
        return leadingTo(next, part.body, [...groups, numberOf(part)]);
      case "anchor":
        return leadingTo(next, part.body, groups);
      case "start":
      case "end":
        return add({ kind: part.kind, next });
      case "look": {
        const { body, isBehind, isNegated } = part;
        if (hasWanted(body)) throw beyondOnnx("a group in a look-around");
        if (!isBehind)
          return add({ kind: "ahead", body: leadingTo(ACCEPT, body, []), isNegated, next });
        if (body.kind !== "set") throw beyondOnnx("a look-behind of more than one character");
        return add({ kind: "behind", set: body.set, isNegated, next });
      }
      case "repeat":
        if (part.most > 1 && hasWanted(part.body)) throw beyondOnnx("a group that repeats");
        if (part.most > 1 && regex.matchesEmpty(part.body))
          throw beyondOnnx("a repetition of what can be empty");
        return repeated(next, part, (later) => leadingTo(later, part.body, groups));
      case "backReference":
        throw beyondOnnx("a back reference");
    }
  };

  const repeated = (
    next: number,
    { least, most, isLazy }: Extract<regex.Pattern, { kind: "repeat" }>,
    once: (later: number) => number,
  ): number => {
    const waysWith = (again: number): number[] => (isLazy ? [next, again] : [again, next]);
    const loop: number[] = [];
    let at = most === Infinity ? add({ kind: "fork", ways: loop }) : next;
    if (most === Infinity) loop.push(...waysWith(once(at)));
    else
      for (let count = most; count > least; count--)
        at = add({ kind: "fork", ways: waysWith(once(at)) });
    for (let count = least; count > 0; count--) at = once(at);
    return at;
  };
  return { points, first: leadingTo(ACCEPT, pattern, [0]) };
}

function beyondOnnx(what: string): UnsupportedError {
  return new UnsupportedError(`has a pattern with ${what}, which ONNX cannot follow`);
}
