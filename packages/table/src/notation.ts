import { InputError, quote, RefusalError } from "@pipeport/errors";
import { formatMicros, microsOf, parseTimestamp } from "./dates.js";
import { type EpochUnit, fromEpoch } from "./epochs.js";
import type { DataType } from "./schema.js";
import { instantIn, sessionZone } from "./zone.js";

/** How a file spells numbers and dates. What is absent has not been settled. */
export interface Notation {
  readonly decimal?: "." | ",";
  /** With no `decimal`, 1.234 could be a thousand and more: so it is in a file of semicolons. */
  readonly doubtsPoints?: boolean;
  /** What comes first in 01/02/2024: the day or the month. */
  readonly dateOrder?: "dmy" | "mdy";
  /** Those of the two that no option gave, so that a value which contradicts one is an error. */
  readonly guessed?: { readonly decimal: boolean; readonly dateOrder: boolean };
  /** What a number counts since 1970, where a date or a timestamp is wanted. */
  readonly epochUnit?: EpochUnit;
  /** That of a timestamp whose text names none. The default is UTC. */
  readonly timeZone?: string;
  /** With no `timeZone`, such a timestamp is refused. */
  readonly requireTimeZone?: boolean;
  /** What has two readings takes the first. */
  readonly isGlimpse?: boolean;
}

/** What the options say for a file of any format, as plain data. */
export function givenNotation(options: Notation): Notation {
  const { dateOrder, epochUnit, timeZone, requireTimeZone, isGlimpse } = options;
  return { dateOrder, epochUnit, timeZone, requireTimeZone, isGlimpse };
}

const WITH_POINT = /^[+-]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?(e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d+)?(e[+-]?\d+)?$/i;
const SLASHED = /^(\d{1,2})([/.-])(\d{1,2})\2(\d{4})(?!\d)/;
const YEAR_FIRST = /^(\d{4})([/.-])(\d{1,2})\2(\d{1,2})(?!\d)/;
const DAY_THEN_NAME = /^(?<day>\d{1,2})\.?[ -](?<name>[a-z]{3,9})\.?,?[ -](?<year>\d{4})/i;
const NAME_THEN_DAY = /^(?<name>[a-z]{3,9})\.? (?<day>\d{1,2}),? (?<year>\d{4})/i;
const CLOCK = /^(?:T|,? +)(\d{1,2})(:\d\d(?::\d\d(?:\.\d+)?)?) ?([ap]m)?(.*)$/i;
const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );

/** Adds to `given` what a folder's earlier parts settled, or else a file's own values show. */
export function settleNotation(
  given: Notation,
  numbers: readonly string[],
  dates: readonly string[],
  earlier?: Notation,
): Notation {
  const only = <T>(shown: (T | undefined)[]): T | undefined => {
    const seen = new Set(shown.filter((each) => each !== undefined));
    return seen.size === 1 ? [...seen][0] : undefined;
  };
  const isAlike = earlier?.guessed && earlier.doubtsPoints === given.doubtsPoints;
  const before = isAlike ? assumedMark(earlier) : undefined;
  const mark = only(numbers.map(markShownBy));
  return {
    ...given,
    decimal: given.decimal ?? (mark || earlier?.decimal ? (before ?? mark) : undefined),
    dateOrder: given.dateOrder ?? earlier?.dateOrder ?? only(dates.map(orderShownBy)),
    guessed: { decimal: !given.decimal, dateOrder: !given.dateOrder },
  };
}

function assumedMark({ decimal, doubtsPoints }: Notation): Notation["decimal"] {
  return decimal ?? (doubtsPoints ? undefined : ".");
}

function orderShownBy(text: string): Notation["dateOrder"] {
  const [, first, , second] = SLASHED.exec(text.trim())?.map(Number) ?? [];
  if (first > 12 === second > 12) return undefined;
  return first > 12 ? "dmy" : "mdy";
}

/** The decimal mark, if the text is a number with only one of the two. */
export function markShownBy(given: string): Notation["decimal"] {
  const text = withoutSpacing(given);
  const isPointed = WITH_POINT.test(text);
  if (isPointed === WITH_COMMA.test(text) || !/\d/.test(text)) return undefined;
  return isPointed ? "." : ",";
}

export function isTime({ kind }: DataType): boolean {
  return kind === "date" || kind === "timestamp";
}

/**
 * A number or date in the plain form that `parseNumber` reads. Other text is left as it is.
 * Text with two readings is an error of the whole file, as no row of it could be trusted.
 */
export function respelled(
  text: string,
  type: DataType,
  notation: Notation,
  place: () => string,
): string {
  const found = readings(text, isTime(type), notation);
  const doubt =
    found.length > 1
      ? `could be ${found.join(" or ")}`
      : contradicts(text, type, notation) && "is not written as the other rows were taken to be";
  if (!doubt || notation.isGlimpse) return found[0] ?? text;
  const flag = isTime(type) ? "--date-order dmy or mdy" : "--decimal . or --decimal ,";
  throw new InputError(`${place()}: ${quote(text)} ${doubt}. Give ${flag}`);
}

/** Whether a value shows that others, which had two readings, may have been given the wrong one. */
function contradicts(text: string, type: DataType, notation: Notation): boolean {
  const [isGuessed, assumed, shown] = isTime(type)
    ? [notation.guessed?.dateOrder, notation.dateOrder, orderShownBy(text)]
    : [notation.guessed?.decimal, assumedMark(notation), markShownBy(text)];
  return Boolean(isGuessed && assumed && shown && shown !== assumed);
}

/** A value of a column of dates or timestamps, be it text or a count, in a plain form. */
export function plainTime(
  value: unknown,
  type: DataType,
  notation: Notation,
  place: () => string,
): unknown {
  const dated = fromEpoch(value, type, notation.epochUnit, place);
  if (typeof dated !== "string") return dated;
  const plain = respelled(dated, type, notation, place);
  const isInstant = type.kind === "timestamp" && !("isLocal" in type);
  return isInstant && dated === value ? inZone(plain, notation, place) : plain;
}

/** A time that names no offset is read on the zone's clocks. */
function inZone(
  text: string,
  { timeZone, requireTimeZone }: Notation,
  place: () => string,
): string {
  if (!timeZone && !requireTimeZone) return text;
  const clock = hasOffset(text) ? undefined : parseTimestamp(text);
  if (clock === undefined) return text;
  if (!timeZone) throw zoneRefusal(place(), `has ${quote(text)}, which names no offset`);
  const seconds = instantIn(sessionZone(timeZone), Math.floor(clock));
  return `${formatMicros(BigInt(seconds) * 1_000_000n + BigInt(microsOf(text)))}Z`;
}

export function zoneRefusal(subject: string, finding: string): RefusalError {
  const remedy = "Give Spark's session time zone with --time-zone, such as Europe/Paris or UTC.";
  const cause = `${finding}, and no time zone is known`;
  return new RefusalError("read the rows", [{ subject, cause, remedy }]);
}

export function hasOffset(timestamp: string): boolean {
  return /(Z|:\d\d(\.\d+)?\s*[+-][\d:]+)$/.test(timestamp);
}

/** Each plain form that the text could stand for. */
export function readings(text: string, asDate: boolean, notation: Notation): string[] {
  const all = asDate ? dates(text.trim(), notation) : numbers(withoutSpacing(text), notation);
  return [...new Set(all)];
}

function withoutSpacing(text: string): string {
  const plain = text.trim().replace(/^\u2212/, "-");
  const isSpaced = /^[+-]?\d{1,3}([ \u00a0\u202f']\d{3})+([.,]\d+)?$/.test(plain);
  return isSpaced ? plain.replace(/[ \u00a0\u202f']/g, "") : plain;
}

function numbers(text: string, { decimal, doubtsPoints }: Notation): string[] {
  const mayBeCommaed = decimal ? decimal === "," : doubtsPoints || text.includes(",");
  return [
    ...(decimal !== "," && WITH_POINT.test(text) ? [text.replaceAll(",", "")] : []),
    ...(mayBeCommaed && WITH_COMMA.test(text) ? [text.replaceAll(".", "").replace(",", ".")] : []),
  ];
}

function dates(text: string, { dateOrder }: Notation): string[] {
  const iso = (match: RegExpExecArray, ...parts: (string | number)[]): string =>
    parts.map((part) => String(part).padStart(2, "0")).join("-") +
    clock(text.slice(match[0].length));
  const yearFirst = YEAR_FIRST.exec(text);
  if (yearFirst) return [iso(yearFirst, yearFirst[1], yearFirst[3], yearFirst[4])];
  const named = DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text);
  if (named?.groups) {
    const { day, name, year } = named.groups;
    const month = MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
    return month > 0 ? [iso(named, year, month, day)] : [];
  }
  const slashed = SLASHED.exec(text);
  if (!slashed) return [];
  const [, first, separator, second, year] = slashed;
  // No country that writes dates with points puts the month first.
  const order = dateOrder ?? (separator === "." ? "dmy" : undefined);
  return [
    ...(order !== "mdy" && Number(second) <= 12 ? [iso(slashed, year, second, first)] : []),
    ...(order !== "dmy" && Number(first) <= 12 ? [iso(slashed, year, first, second)] : []),
  ];
}

function clock(text: string): string {
  const [, written, rest, half, zone] = CLOCK.exec(text) ?? [];
  if (!written || (half && Number(written) > 12)) return text;
  const hours = half ? (Number(written) % 12) + (/p/i.test(half) ? 12 : 0) : written;
  const offset = zone.replace(/^\s*(UTC|GMT)$/, "Z").replace(/^([+-]\d\d)$/, "$1:00");
  return `T${String(hours).padStart(2, "0")}${rest}${offset}`;
}
