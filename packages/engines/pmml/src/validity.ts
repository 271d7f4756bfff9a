import { type Node, ops } from "@pipeport/plan";
import {
  cast,
  isMissing,
  missingOf,
  type PmmlType,
  scalarIfAny,
  type Value,
  valuesOf,
} from "./value.js";
import type { Element } from "./xml.js";

/** The values of one property that a field of this type can hold. */
export function listedValues(
  declaration: Element,
  property: string,
  type: PmmlType,
): (string | number)[] {
  const texts = valuesOf(declaration, property);
  if (type === "string") return [...new Set(texts)];
  const values = texts.map((text) => scalarIfAny(text, type) ?? Number.NaN);
  return [...new Set(values.filter((value) => !Number.isNaN(value)))];
}

/** Whether a number's field lists a text such as "?", which only a column of strings can carry. */
export function hasTextMarkers(declaration: Element, type: PmmlType): boolean {
  if (type !== "double" && type !== "float" && type !== "integer") return false;
  const markers = [...valuesOf(declaration, "missing"), ...valuesOf(declaration, "invalid")];
  return markers.some((text) => text.trim() !== "" && scalarIfAny(text, type) === undefined);
}

/** A column in its field's type, with its missing values made missing and its invalid ones marked. */
export function accepted(given: Value, declaration: Element, type: PmmlType): Value {
  const blanked = (value: Value): Value => {
    const isMarker = ops.isIn(value.node, listedValues(declaration, "missing", value.type));
    return { ...value, node: ops.choose(isMarker, missingOf(value.type), value.node) };
  };
  const value = blanked(given.type === type ? given : cast(blanked(given), type));
  const [categories, intervals] = [
    listedValues(declaration, "valid", type),
    declaration.all("Interval"),
  ];
  const isOpen = categories.length === 0 && intervals.length === 0;
  const isAllowed = ops.or(
    ops.isIn(value.node, categories),
    ...(type === "string" ? [] : intervals.map((interval) => isWithin(value.node, interval))),
  );
  const isUnaccepted = ops.or(
    value.invalid,
    ops.isIn(value.node, listedValues(declaration, "invalid", type)),
    isOpen ? ops.FALSE : ops.and(ops.not(isMissing(value)), ops.not(isAllowed)),
  );
  return { node: value.node, type, invalid: ops.FALSE, isUnaccepted };
}

export interface Interval {
  readonly left: number;
  readonly right: number;
  readonly holdsLeft: boolean;
  readonly holdsRight: boolean;
}

export function intervalOf(interval: Element): Interval {
  const [holdsLeft, holdsRight] = interval.choice("closure", {
    openOpen: [false, false],
    openClosed: [false, true],
    closedOpen: [true, false],
    closedClosed: [true, true],
  });
  const { leftMargin, rightMargin } = interval.attributes;
  return {
    left: interval.number("leftMargin", -Infinity),
    right: interval.number("rightMargin", Infinity),
    holdsLeft: holdsLeft || leftMargin === undefined,
    holdsRight: holdsRight || rightMargin === undefined,
  };
}

export function isWithin(x: Node, interval: Element): Node {
  const { left, right, holdsLeft, holdsRight } = intervalOf(interval);
  return ops.and(
    (holdsLeft ? ops.atLeast : ops.greater)(x, left),
    (holdsRight ? ops.atMost : ops.less)(x, right),
  );
}
