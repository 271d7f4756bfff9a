import { quote } from "@pipeport/errors";
import { isConstant, type Node, ops, regex, type Scalar } from "@pipeport/plan";
import { type DataType, parseDate, parseTimestamp, types } from "@pipeport/table";
import { Fault, Unimplemented } from "./faults.js";
import { parsedDate, parsedDateTime } from "./iso-dates.js";
import type { Element } from "./xml.js";
import { parseNumber } from "./xml.js";

export const DATA_TYPES = {
  string: types.string,
  integer: types.long,
  float: types.float,
  double: types.double,
  boolean: types.boolean,
  date: types.date,
  dateTime: types.timestamp,
  timeSeconds: types.long,
  "dateDaysSince[1960]": types.long,
  "dateDaysSince[1970]": types.long,
  "dateDaysSince[1980]": types.long,
  "dateTimeSecondsSince[1960]": types.long,
  "dateTimeSecondsSince[1970]": types.long,
  "dateTimeSecondsSince[1980]": types.long,
} satisfies Record<string, DataType>;

export type PmmlType = keyof typeof DATA_TYPES;

/** A PMML value in the plan. A missing one is NaN or null text; a boolean is 0 or 1. */
export interface Value {
  readonly node: Node;
  readonly type: PmmlType;
  /** Where computing it makes the row invalid. */
  readonly invalid: Node;
  /** Where it is an input that its `DataField` does not accept, and that was let through. */
  readonly isUnaccepted?: Node;
  /** The valid values that its `DataField` lists. */
  readonly categories?: readonly string[];
  /** The categories of an ordinal field, from the lowest. */
  readonly levels?: readonly (string | number)[];
  /** The text of a `Constant` that names no type, and so takes one from its use. */
  readonly untyped?: string;
}

function isPmmlType(name: string): name is PmmlType {
  return Object.hasOwn(DATA_TYPES, name);
}

export function pmmlType(name: string): PmmlType {
  if (isPmmlType(name)) return name;
  throw new Unimplemented(`the dataType ${quote(name)}`);
}

/** The `Value`s of a field that have one property. */
export function valuesOf(declaration: Element | undefined, property = "valid"): string[] {
  const values: string[] = [];
  for (const child of declaration?.children ?? []) {
    if (child.name === "Value" && (child.attributes.property ?? "valid") === property)
      values.push(child.string("value"));
  }
  return values;
}

/** Numbers that are listed from the least need no order but their own. */
export function levelsOf(declaration: Element, type: PmmlType, optype?: string): Value["levels"] {
  if ((optype ?? declaration.attributes.optype) !== "ordinal") return undefined;
  const levels = valuesOf(declaration).flatMap((text) => scalarIfAny(text, type) ?? []);
  const isRising = levels.every((level, at) => at === 0 || levels[at - 1] <= level);
  return levels.length === 0 || (isRising && type !== "string") ? undefined : levels;
}

/** A value that is invalid wherever one of its sources is. */
export function derived(
  node: Node,
  type: PmmlType,
  sources: readonly Pick<Value, "invalid">[] = [],
): Value {
  return { node, type, invalid: ops.anyOf(sources.map(({ invalid }) => invalid)) };
}

export function isMissing({ node }: Value): Node {
  return node.type === "text" ? ops.isNull(node) : ops.isNotANumber(node);
}

export function missingOf(type: PmmlType): number | null {
  return type === "string" ? null : Number.NaN;
}

/** What a text in the file stands for, in a field of this type. */
export function parseScalar(text: string, type: PmmlType): string | number {
  const value = scalarIfAny(text, type);
  if (value === undefined) throw new Fault(`${quote(text)} is not of the type ${type}`);
  return value;
}

export function scalarIfAny(text: string, type: PmmlType): string | number | undefined {
  return type === "string" ? text : numberFrom(text.trim(), type);
}

function numberFrom(text: string, type: PmmlType): number | undefined {
  if (type === "date") return parseDate(text);
  if (type === "dateTime") return parseTimestamp(text);
  if (type === "boolean" && /^(true|false)$/i.test(text)) return /^t/i.test(text) ? 1 : 0;
  const value = parseNumber(text);
  return type === "float" && value !== undefined ? Math.fround(value) : value;
}

/** Some producers write an empty attribute where they mean none. */
export function optionalScalar(text: string | undefined, type: PmmlType): Scalar {
  const isAbsent = text === undefined || (text === "" && type !== "string");
  return isAbsent ? missingOf(type) : parseScalar(text, type);
}

/** Every text that a node can hold, where the file lists them all. */
export function labelsOf(node: Node): string[] | undefined {
  const listed =
    node.kind === "lookUp" ? [...node.values, node.otherwise, node.missing] : undefined;
  const all = node.kind === "constant" ? [node.value] : listed;
  return all && [...new Set(all.filter((label) => typeof label === "string"))];
}

export function numeric(value: Value, user: string): Node {
  if (value.type !== "string") return value.node;
  // A table that names no type gives strings, though its producer meant numbers.
  if (labelsOf(value.node)?.every((label) => parseNumber(label) !== undefined))
    return cast(value, "double").node;
  throw new Fault(`${user} needs a number, and is given a string`);
}

/** The value as a field of another type holds it. */
export function cast(value: Value, type: PmmlType): Value {
  if (value.type === type) return value;
  const { node } = value;
  if (value.type === "string") return parsed(value, type);
  if (type === "string") return derived(printed(value), type, [value]);
  const [from, to] = [value.type, type].map(clockOf);
  if (from && to) {
    const ticks = ops.divide(ops.subtract(secondsOf(value), to.start), to.tick);
    return derived(ops.math("floor", ticks), type, [value]);
  }
  if (type === "integer") {
    const hasFraction = ops.less(ops.math("floor", node), node);
    return derived(node, type, [
      value,
      { invalid: ops.math("floor", node) === node ? ops.FALSE : hasFraction },
    ]);
  }
  return derived(type === "float" ? ops.math("float32", node) : node, type, [value]);
}

/** How a type counts time: the seconds in its unit, and from 1970 to its zero. */
function clockOf(type: PmmlType): { tick: number; start: number } | undefined {
  if (!type.startsWith("date")) return undefined;
  const year = Number(/\d+/.exec(type)?.[0] ?? 1970);
  return { tick: type.startsWith("dateTime") ? 1 : 86_400, start: Date.UTC(year, 0) / 1000 };
}

/** A moment in seconds since 1970. A plain number is taken to be that already. */
export function secondsOf(moment: Value): Node {
  const { tick = 1, start = 0 } = clockOf(moment.type) ?? {};
  return ops.add(ops.multiply(numeric(moment, "A function of time"), tick), start);
}

const DECIMAL = regex.parseJavaPattern("^[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?\\z");

/** A string that spells no value of the type makes the row invalid. */
function parsed(value: Value, type: PmmlType): Value {
  const text = value.node;
  const parse = (given: Scalar): Scalar =>
    given === null ? Number.NaN : parseScalar(String(given), type);
  if (isConstant(text) && !(text.value instanceof Float64Array))
    return derived(ops.constant(parse(text.value)), type);
  if (text.kind === "lookUp") {
    const [otherwise, missing] = [text.otherwise, text.missing].map(parse);
    const table = { keys: text.keys, values: text.values.map(parse), otherwise, missing };
    return derived(ops.lookUp(text.inputs[0], table, "number"), type, [value]);
  }
  if (type === "boolean") {
    const table = {
      keys: ["false", "true", "0", "1"],
      values: [0, 1, 0, 1],
      otherwise: Number.NaN,
    };
    const node = ops.lookUp(ops.lower(text), table);
    const invalid = ops.and(ops.isNotANumber(node), ops.not(isMissing(value)));
    return derived(node, type, [value, { invalid }]);
  }
  if (type === "date" || type === "dateTime") {
    const node = type === "date" ? parsedDate(text) : parsedDateTime(text);
    const invalid = ops.and(ops.isNotANumber(node), ops.not(isMissing(value)));
    return derived(node, type, [value, { invalid }]);
  }
  if (!["integer", "float", "double"].includes(type))
    throw new Unimplemented(`a cast of any string to ${type}`);
  const isNumber = ops.matches(text, DECIMAL);
  const invalid = ops.and(ops.not(isNumber), ops.not(isMissing(value)));
  return cast(
    derived(ops.parse(ops.choose(isNumber, text, null)), "double", [value, { invalid }]),
    type,
  );
}

function printed({ node, type }: Value): Node {
  if (type === "boolean")
    return ops.lookUp(node, { keys: [0, 1], values: ["false", "true"], otherwise: null });
  if (type === "date" || type === "dateTime")
    throw new Unimplemented(`a cast of a ${type} to string`);
  return ops.format(node, type === "float" || type === "double" ? type : 0);
}

export function declaredType({ attributes: { dataType } }: Element): PmmlType | undefined {
  return dataType === undefined ? undefined : pmmlType(dataType);
}

/** Applies `mapMissingTo`, where `source` is missing. The default is the value itself. */
export function orIfMissing(value: Value, element: Element, source?: Node): Value {
  const { mapMissingTo } = element.attributes;
  if (mapMissingTo === undefined) return value;
  const standIn = optionalScalar(mapMissingTo, value.type);
  return { ...value, node: ops.choose(source ?? isMissing(value), standIn, value.node) };
}
