/** Dates and times from text, by a pattern. */

import { firstOfMonth, floorModulo, type Node, ops, regex, upTo } from "@pipeport/plan";
import type { DataType } from "@pipeport/table";
import { type Context, missingOr, unsupportedIf, within } from "../context.js";
import { parsedWhere, spells, wholePattern } from "../java-pattern.js";
import { Unsupported } from "../unsupported.js";
import type { Value } from "../value.js";
import { dateOf, isBetween, MONTH_NAMES, secondsInto } from "./calendar.js";
import { atClock, SECONDS_IN_DAY, timeOf } from "./moment.js";
import { lacking, type Piece, piecesOf } from "./pattern.js";

/** What one piece of a pattern matches. */
interface Field {
  readonly letter?: string;
  readonly count?: number;
  readonly source: string;
  /** In code points, where it is always the same. */
  readonly width?: number;
}

export function parsed(given: Value, pattern: string, type: DataType, context: Context): Value {
  if (context.flags.has("parsesTimesLoosely")) {
    throw new Unsupported("a datetime pattern to parse by, which Spark 2 reads by other rules");
  }
  const pieces = piecesOf(pattern);
  const fields = pieces.map((piece) => fieldOf(piece, pattern));
  const letters = fields.flatMap(
    ({ letter }) => letter?.replace("L", "M").replace(/[kKh]/, "H") ?? [],
  );
  const twice = letters.find((letter, at) => letters.indexOf(letter) !== at);
  if (twice || (letters.includes("D") && /[Md]/.test(letters.join(""))))
    throw lacking(`a second ${twice ?? "day"}`, pattern);
  const fits = spells(given.value, `(?i)${fields.map(({ source }) => `(?:${source})`).join("")}`);
  const textOf = (letter: string): Node | undefined => {
    const at = fields.findIndex((field) => field.letter === letter);
    return at < 0 ? undefined : ops.choose(fits, extracted(given.value, fields, at), null);
  };
  const numberOf = (letter: string): Node | undefined => {
    const [part, field] = [textOf(letter), fields.find((each) => each.letter === letter)];
    if (!part || !field) return undefined;
    if (letter === "y" && field.count === 2) return ops.add(ops.parse(part), 2000);
    if (!/[ML]/.test(letter) || (field.count ?? 0) < 3) return ops.parse(part);
    const keys = monthNames(field.count).map((name) => name.toLowerCase());
    return ops.lookUp(ops.lower(part), {
      keys,
      values: upTo(12).map((at) => at + 1),
      otherwise: Number.NaN,
    });
  };
  const date = dateFrom(numberOf);
  const meridiem = textOf("a");
  const time = timeFrom(numberOf, meridiem && spells(meridiem, "(?i)pm"));
  const zone = textOf("X");
  const offset = zone && offsetFrom(zone);
  const isValid = ops.and(fits, date.exists, time.exists, offset?.exists ?? ops.TRUE);
  const isBad = ops.and(ops.not(isValid), ops.not(given.missing));
  checkLegacy(given.value, pieces, ops.and(isBad, ops.not(fits)), context);
  const cause = "is given a text that does not fit its pattern";
  const missing = missingOr(context, given.missing, isBad, cause);
  const clock = ops.add(ops.multiply(date.node, SECONDS_IN_DAY), time.node);
  const fraction = textOf("S");
  const micros = fraction ? fractionMicros(fits, fraction) : ops.constant(0);
  const inner = within(context, isValid);
  if (!offset || "isLocal" in type) return atClock(type, clock, micros, missing, inner);
  return timeOf(type, ops.subtract(clock, offset.node), micros, missing, inner);
}

function monthNames(count = 0): string[] {
  return MONTH_NAMES.map((name) => (count === 4 ? name : name.slice(0, 3)));
}

function fieldOf(piece: Piece, pattern: string): Field {
  if ("text" in piece) return { source: `\\Q${piece.text}\\E`, width: [...piece.text].length };
  const { letter, count } = piece;
  const digits = (least: number, most = least): Field =>
    least === most
      ? { ...piece, source: `\\d{${least}}`, width: least }
      : { ...piece, source: `\\d{${least},${most}}` };
  if (letter === "y" && (count === 2 || count === 4)) return digits(count);
  if (/[ML]/.test(letter) && (count === 3 || count === 4)) {
    return { ...piece, source: monthNames(count).join("|"), width: count === 3 ? 3 : undefined };
  }
  if (/[MLdHhKkms]/.test(letter) && count < 3) return count === 1 ? digits(1, 19) : digits(2);
  if (letter === "D" && count < 4) return digits(count, count === 1 ? 19 : 3);
  if (letter === "S" && count < 10) return digits(1, count);
  if (letter === "a" && count === 1) return { ...piece, source: "am|pm", width: 2 };
  if (/[XZ]/.test(letter) && count < 4) {
    const minutes = letter === "Z" ? "\\d\\d" : ["(?:\\d\\d)?", "\\d\\d", ":\\d\\d"][count - 1];
    return { letter: "X", source: `${letter === "X" ? "Z|" : ""}[+-]\\d\\d${minutes}` };
  }
  throw lacking(letter.repeat(count), pattern);
}

/** By position wherever that is known, which costs a file less than a pattern's group. */
function extracted(text: Node, fields: readonly Field[], at: number): Node {
  const widthOf = (some: readonly Field[]): number =>
    some.reduce((sum, { width = Number.NaN }) => sum + width, 0);
  const [before, after, { width }] = [
    widthOf(fields.slice(0, at)),
    widthOf(fields.slice(at + 1)),
    fields[at],
  ];
  if (before >= 0 && (width !== undefined || after === 0))
    return ops.substring(text, before, width);
  if (after >= 0 && width !== undefined) return ops.substring(text, -after - width, width);
  const groups = fields.map(({ source }, index) => `(${index === at ? "" : "?:"}${source})`);
  return ops.replace(text, wholePattern(`(?i)${groups.join("")}`), 1);
}

type Numbers = (letter: string) => Node | undefined;
type Checked = { readonly node: Node; readonly exists: Node };

function dateFrom(numberOf: Numbers): Checked {
  const [year = ops.constant(1970), ofYear, one] = [numberOf("y"), numberOf("D"), ops.constant(1)];
  if (!ofYear) return dateOf(year, numberOf("M") ?? numberOf("L") ?? one, numberOf("d") ?? one);
  const node = ops.add(firstOfMonth(year, 1), ops.subtract(ofYear, 1));
  return { node, exists: ops.and(ops.atLeast(ofYear, 1), ops.less(node, firstOfMonth(year, 13))) };
}

/** The least and the most of each way to count hours. */
const HOURS = { H: [0, 23], k: [1, 24], K: [0, 11], h: [1, 12] };

function timeFrom(numberOf: Numbers, isAfterNoon: Node | undefined): Checked {
  const zero = ops.constant(0);
  const [letter, [least, most]] = Object.entries(HOURS).find(([each]) => numberOf(each)) ?? [
    "K",
    HOURS.K,
  ];
  const [given = zero, minutes = zero, seconds = zero] = [letter, "m", "s"].map(numberOf);
  const noon = ops.choose(isAfterNoon ?? ops.FALSE, 12, 0);
  const hours = most > 12 ? floorModulo(given, 24) : ops.add(floorModulo(given, 12), noon);
  const agrees = isAfterNoon ? isBetween(ops.subtract(hours, noon), 0, 11) : ops.TRUE;
  return {
    node: secondsInto(hours, minutes, seconds),
    exists: ops.and(
      isBetween(given, least, most),
      ops.atMost(minutes, 59),
      ops.atMost(seconds, 59),
      agrees,
    ),
  };
}

/** From `Z`, `+02`, `+0230` or `+02:30`. */
export function offsetFrom(zone: Node): Checked {
  const hours = parsedWhere(spells(zone, ".\\d\\d.*"), ops.substring(zone, 1, 2));
  const minutes = parsedWhere(spells(zone, ".\\d\\d:?\\d\\d"), ops.substring(zone, -2));
  const [h, m] = [hours, minutes].map((part) => ops.choose(ops.isNotANumber(part), 0, part));
  const size = secondsInto(h, m, 0);
  return {
    node: ops.choose(spells(zone, "-.*"), ops.negate(size), size),
    exists: ops.and(ops.atMost(size, 18 * 3600), ops.atMost(m, 59)),
  };
}

/** The digits after a point, of which the first six count. */
export function fractionMicros(isThere: Node, digits: Node): Node {
  return parsedWhere(isThere, ops.substring(ops.join(digits, "000000"), 0, 6));
}

/**
 * Spark 3 throws on a text that fails, if the looser parser of Spark 2 would have read it. Whether
 * that would have is not copied: such a row is invalid. So is one whose year has a sign.
 */
function checkLegacy(text: Node, pieces: readonly Piece[], fails: Node, context: Context): void {
  const loosely = (year: string): Node => {
    const sources = pieces.map((piece) => {
      if ("text" in piece) return `\\Q${piece.text}\\E`;
      if (piece.letter === "y") return year;
      const isWord = /[aXZ]/.test(piece.letter) || (/[ML]/.test(piece.letter) && piece.count > 2);
      return isWord ? "[ \\t]*[-+:\\w]+" : "[ \\t]*-?\\p{Nd}+";
    });
    return ops.and(fails, ops.matches(text, regex.parseJavaPattern(`^${sources.join("")}`)));
  };
  if (pieces.some((piece) => "letter" in piece && piece.letter === "y" && piece.count === 4)) {
    unsupportedIf(context, loosely("(?:\\+\\d{5,}|-\\d{4,})"), "is given a year with a sign");
  }
  if (!context.flags.has("throwsForLooseTimes")) return;
  const reason = "is given a text that nearly fits its pattern, on which Spark 3 may throw";
  unsupportedIf(context, loosely("[ \\t]*-?\\p{Nd}+"), reason);
}
