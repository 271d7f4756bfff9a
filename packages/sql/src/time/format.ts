/** Dates and times as text, by a pattern. */

import { civilDate, floorDivide, floorModulo, type Node, ops, pow, upTo } from "@pipeport/plan";
import { DAY_NAMES, MONTH_NAMES, quarterOf, sinceMonday, sinceNewYear } from "./calendar.js";
import { daysOf } from "./moment.js";
import { lacking, piecesOf } from "./pattern.js";

const SHORT_QUARTERS = ["", "Q1", "Q2", "Q3", "Q4"];
const QUARTERS = ["", "1st quarter", "2nd quarter", "3rd quarter", "4th quarter"];

export interface Reading {
  /** Whole seconds, on the clocks of the zone. */
  readonly clock: Node;
  micros(): Node;
  offset(): Node;
}

export function formatted(pattern: string, reading: Reading): Node {
  const days = daysOf(reading.clock);
  const parts = piecesOf(pattern).map((piece) => {
    if ("text" in piece) return piece.text;
    const part = fieldText(piece.letter, piece.count, days, reading);
    if (!part) throw lacking(piece.letter.repeat(piece.count), pattern);
    return part;
  });
  return ops.choose(ops.isNotANumber(reading.clock), null, ops.join(...parts));
}

export function dateText(days: Node): Node {
  const { year, month, day } = civilDate(days);
  return ops.join(yearText(year, 4), "-", numbered(month, 12, 2), "-", numbered(day, 31, 2));
}

function fieldText(letter: string, count: number, days: Node, reading: Reading): Node | undefined {
  const { clock } = reading;
  const { year, month, day } = civilDate(days);
  const hour = floorModulo(floorDivide(clock, 3600), 24);
  const number = (value: Node, most: number): Node | undefined =>
    count <= String(most).length ? numbered(value, most, count) : undefined;
  const name = (index: Node, names: readonly string[]): Node | undefined =>
    count > 4
      ? undefined
      : named(
          index,
          names.map((each) => (count === 4 ? each : each.slice(0, 3))),
        );
  switch (letter) {
    case "y":
      return count === 2
        ? numbered(floorModulo(ops.math("abs", year), 100), 99, 2)
        : count < 7
          ? yearText(year, count)
          : undefined;
    case "M":
    case "L":
      return count < 3 ? number(month, 12) : name(ops.subtract(month, 1), MONTH_NAMES);
    case "d":
      return number(day, 31);
    case "D":
      return number(ops.add(sinceNewYear(days), 1), 366);
    case "Q":
    case "q":
      if (count < 3) return numbered(quarterOf(days), 4, count);
      if (letter === "q" || count > 4) return undefined;
      return named(quarterOf(days), count === 3 ? SHORT_QUARTERS : QUARTERS);
    case "E":
      return name(sinceMonday(days), DAY_NAMES);
    case "a":
      return count === 1 ? named(floorDivide(hour, 12), ["AM", "PM"]) : undefined;
    case "H":
      return number(hour, 23);
    case "k":
      return number(ops.add(floorModulo(ops.add(hour, 23), 24), 1), 24);
    case "K":
      return number(floorModulo(hour, 12), 11);
    case "h":
      return number(ops.add(floorModulo(ops.add(hour, 11), 12), 1), 12);
    case "m":
      return number(floorModulo(floorDivide(clock, 60), 60), 59);
    case "s":
      return number(floorModulo(clock, 60), 59);
    case "S":
      return count > 9
        ? undefined
        : ops.substring(ops.join(padded(reading.micros(), 6), "000"), 0, count);
    case "X":
    case "x":
      return count > 3 ? undefined : offsetText(reading.offset(), count, letter === "X");
    case "Z":
      return count > 3 ? undefined : offsetText(reading.offset(), 2, false);
    default:
      return undefined;
  }
}

function named(index: Node, names: readonly string[]): Node {
  return ops.lookUp(index, { keys: upTo(names.length), values: names, otherwise: null });
}

function numbered(value: Node, most: number, digits: number): Node {
  const texts = upTo(most + 1).map((each) => String(each).padStart(digits, "0"));
  return named(value, texts);
}

/** A whole number from 0, with zeros before it up to so many digits. */
export function padded(value: Node, digits: number): Node {
  const bounds = upTo(digits - 1).map((at) => pow(10, at + 1));
  const fills = upTo(digits).map((at) => "0".repeat(digits - 1 - at));
  const zeros = named(ops.bucket(value, bounds), fills);
  return digits < 2 ? ops.format(value, 0) : ops.join(zeros, ops.format(value, 0));
}

/** From four digits, a year that needs more has a plus. */
function yearText(year: Node, digits: number): Node {
  const plus = digits < 4 ? "" : ops.choose(ops.atLeast(year, pow(10, digits)), "+", "");
  return ops.join(ops.choose(ops.less(year, 0), "-", plus), padded(ops.math("abs", year), digits));
}

function offsetText(offset: Node, count: number, hasZ: boolean): Node {
  const minutes = floorDivide(ops.math("abs", offset), 60);
  const rest = numbered(floorModulo(minutes, 60), 59, 2);
  const tail =
    count === 1
      ? ops.choose(ops.equal(floorModulo(minutes, 60), 0), "", rest)
      : ops.join(count === 3 ? ":" : "", rest);
  const sign = ops.choose(ops.atMost(offset, -60), "-", "+");
  const whole = ops.join(sign, numbered(floorDivide(minutes, 60), 18, 2), tail);
  return hasZ ? ops.choose(ops.equal(minutes, 0), "Z", whole) : whole;
}
