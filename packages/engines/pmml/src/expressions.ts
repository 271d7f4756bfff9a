import { type Node, ops, type Scalar, upTo } from "@pipeport/plan";
import { apply } from "./apply.js";
import { Fault, Unimplemented } from "./faults.js";
import type { Scope } from "./scope.js";
import { audit } from "./standard/audit.js";
import { textIndex } from "./text/text-index.js";
import { intervalOf, isWithin } from "./validity.js";
import {
  cast,
  declaredType,
  derived,
  isMissing,
  levelsOf,
  missingOf,
  numeric,
  optionalScalar,
  orIfMissing,
  type PmmlType,
  parseScalar,
  type Value,
} from "./value.js";
import { cellOf, type Element, parseNumber } from "./xml.js";

/** `wanted` is the type of the field being defined, for expressions that name none. */
type Reader = (element: Element, scope: Scope, wanted?: PmmlType) => Value;

const READERS: Readonly<Record<string, Reader>> = {
  Constant: constant,
  FieldRef: (element, scope) => orIfMissing(scope.get(element.string("field")), element),
  Apply: (element, scope) => apply(element, scope, { expression, definedValue }),
  MapValues: mapValues,
  Discretize: discretize,
  NormDiscrete: normDiscrete,
  NormContinuous: normContinuous,
  TextIndex: (element, scope) => textIndex(element, scope, (term) => expression(term, scope)),
};

export function expression(element: Element, scope: Scope, wanted?: PmmlType): Value {
  if (!Object.hasOwn(READERS, element.name)) throw new Unimplemented(element.name);
  return READERS[element.name](element, scope, wanted);
}

/** The one expression in a field's or a function's definition, as the type that it declares. */
export function definedValue(definition: Element, scope: Scope): Value {
  audit(definition);
  const others = ["Value", "Interval", "ParameterField", "Decisions"];
  const [body, extra] = definition.children.filter(({ name }) => !others.includes(name));
  if (!body) throw new Fault("it has no expression");
  if (extra) throw new Unimplemented(`${body.name} beside ${extra.name} in ${definition.name}`);
  const type = declaredType(definition);
  const value = expression(body, scope, type);
  const typed = type ? { ...cast(value, type), untyped: undefined } : value;
  const levels = levelsOf(definition, typed.type);
  return scope.document.floats.settle(levels ? { ...typed, levels } : typed);
}

function constant(element: Element): Value {
  const { text } = element;
  const guess = /^\s*-?\d+\s*$/.test(text)
    ? "integer"
    : parseNumber(text) === undefined
      ? "string"
      : "double";
  const type = declaredType(element) ?? guess;
  const isAbsent = element.flag("missing", false) || (text.trim() === "" && type !== "string");
  const value = derived(ops.constant(isAbsent ? missingOf(type) : parseScalar(text, type)), type);
  return declaredType(element) ? value : { ...value, untyped: text.trim() };
}

function mapValues(element: Element, scope: Scope, wanted: PmmlType = "string"): Value {
  const pairs = element.all("FieldColumnPair");
  if (pairs.length === 0) throw new Fault("MapValues has no FieldColumnPair");
  const sources = pairs.map((pair) => scope.get(pair.string("field")));
  const type = declaredType(element) ?? wanted;
  const rows = (element.find("InlineTable")?.all("row") ?? []).flatMap((row) => {
    const keys = pairs.map((pair, at) =>
      optionalScalar(cellOf(row, pair.string("column")), sources[at].type),
    );
    const found = optionalScalar(cellOf(row, element.string("outputColumn")), type);
    return keys.every(isPresent) ? { keys, found } : [];
  });
  const { node, keys } = jointKey(
    sources,
    rows.map((row) => row.keys),
  );
  const entries = new Map(rows.map(({ found }, at) => [keys[at], found]));
  return tabulated(sources, node, entries, element, type);
}

type Key = string | number;

function isPresent(key: Scalar): key is Key {
  return key !== null && !Number.isNaN(key);
}

/** Several fields as one key, with that key for each row of a table. It is missing if any is. */
function jointKey(sources: readonly Value[], rows: readonly Key[][]): { node: Node; keys: Key[] } {
  const numbered = (node: Node, keys: readonly Key[]): { node: Node; codes: number[] } => {
    const codes = new Map([...new Set(keys)].map((key, at) => [key, at + 1]));
    const table = { keys: [...codes.keys()], values: [...codes.values()], otherwise: 0 };
    return {
      node: ops.lookUp(node, { ...table, missing: Number.NaN }),
      codes: keys.map((key) => codes.get(key) ?? 0),
    };
  };
  const base = rows.length + 1;
  return sources
    .map(({ node }, at) => ({ node, keys: rows.map((row) => row[at]) }))
    .reduce((...both) => {
      const [high, low] = [both[0], both[1]].map(({ node, keys }) => numbered(node, keys));
      return {
        node: ops.add(ops.multiply(high.node, base), low.node),
        keys: high.codes.map((code, at) => code * base + low.codes[at]),
      };
    });
}

function tabulated(
  sources: readonly Value[],
  key: Node,
  entries: ReadonlyMap<string | number, Scalar>,
  { attributes }: Element,
  type: PmmlType,
): Value {
  const table = {
    keys: [...entries.keys()],
    values: [...entries.values()],
    otherwise: optionalScalar(attributes.defaultValue, type),
    missing: optionalScalar(attributes.mapMissingTo, type),
  };
  return derived(ops.lookUp(key, table, type === "string" ? "text" : "number"), type, sources);
}

function discretize(element: Element, scope: Scope, wanted: PmmlType = "string"): Value {
  const source = scope.get(element.string("field"));
  const x = numeric(source, "Discretize");
  const type = declaredType(element) ?? wanted;
  const bins = element.children;
  const intervals = bins.map((bin) => intervalOf(bin.child("Interval")));
  const isPartition = intervals.every(
    ({ left, right, holdsLeft, holdsRight }, at) =>
      holdsLeft &&
      left === (intervals[at - 1]?.right ?? -Infinity) &&
      (at === bins.length - 1 ? right === Infinity && holdsRight : !holdsRight),
  );
  const firstHolding = (): Node =>
    upTo(bins.length).reduceRight(
      (rest, at) => ops.choose(isWithin(x, bins[at].child("Interval")), at, rest),
      ops.choose(isMissing(source), Number.NaN, bins.length),
    );
  const bounds = intervals.slice(1).map(({ left }) => left);
  // A bucket puts -0 below 0, as the engines behind our own files do, and the standard does not.
  const isBucket = isPartition && (!bounds.includes(0) || scope.document.isOurs);
  const index = isBucket && bins.length > 0 ? ops.bucket(x, bounds) : firstHolding();
  const entries = new Map(bins.map((bin, at) => [at, parseScalar(bin.string("binValue"), type)]));
  return tabulated([source], index, entries, element, type);
}

function normDiscrete(element: Element, scope: Scope): Value {
  const source = scope.get(element.string("field"));
  const key = parseScalar(element.string("value"), source.type);
  const missing = normForMissing(element, scope);
  const node = ops.lookUp(source.node, { keys: [key], values: [1], otherwise: 0, missing });
  return derived(node, "double", [source]);
}

function normContinuous(element: Element, scope: Scope): Value {
  const source = scope.get(element.string("field"));
  const norms = element.children;
  const [from, to] = ["orig", "norm"].map((name) => norms.map((norm) => norm.number(name)));
  if (norms.length < 2) throw new Fault("NormContinuous needs two LinearNorm elements");
  if (from.some((orig, at) => orig < from[at - 1])) {
    const fault = "the LinearNorm elements are not in ascending order";
    if (from.some((orig, at) => orig > from[at - 1])) throw new Fault(fault);
    scope.document.findings.warnings.add(`In a NormContinuous, ${fault}.`);
  }
  const given = numeric(source, "NormContinuous");
  const [low, high] = [Math.min(...from), Math.max(...from)];
  const treatments = {
    asIs: given,
    asExtremeValues: ops.clamp(given, low, high),
    asMissingValues: ops.choose(
      ops.or(ops.less(given, low), ops.greater(given, high)),
      Number.NaN,
      given,
    ),
  };
  const node = interpolated(element.choice("outliers", treatments, "asIs"), from, to);
  const missing = normForMissing(element, scope);
  const filled = Number.isNaN(missing) ? node : ops.choose(isMissing(source), missing, node);
  return derived(filled, "double", [source]);
}

/** Statistica leaves the attribute empty, and scorers take that for 0. */
function normForMissing(element: Element, { document }: Scope): number {
  if (element.attributes.mapMissingTo !== "") return element.number("mapMissingTo", Number.NaN);
  document.findings.warnings.add(`An empty mapMissingTo of a ${element.name} is read as 0.`);
  return 0;
}

/** The line through the points, carried on past both ends. */
export function interpolated(x: Node, from: readonly number[], to: readonly number[]): Node {
  if (from[0] > from[from.length - 1]) return interpolated(x, from.toReversed(), to.toReversed());
  const piece = ops.bucket(x, from.slice(1, -1));
  const keys = upTo(from.length - 1);
  const ofPiece = (value: (at: number) => number): Node =>
    ops.lookUp(piece, { keys, values: keys.map(value), otherwise: Number.NaN });
  const along = ops.divide(
    ops.subtract(
      x,
      ofPiece((at) => from[at]),
    ),
    ofPiece((at) => from[at + 1] - from[at]),
  );
  return ops.add(
    ofPiece((at) => to[at]),
    ops.multiply(
      along,
      ofPiece((at) => to[at + 1] - to[at]),
    ),
  );
}
