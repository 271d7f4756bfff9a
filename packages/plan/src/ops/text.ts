import type { HashName } from "../java/murmur3.js";
import { perNode, possibleValues } from "../nodes/facts.js";
import type {
  HashSigns,
  Node,
  RunOptions,
  Scalar,
  TermOperation,
  TextFunction,
  ValueType,
} from "../nodes/node.js";
import { type CharSet, ordered, type Pattern, type Replacement } from "../regex/index.js";
import { isConstant, make } from "./fold.js";
import { constant, lookUp, type Operand } from "./scalars.js";

/** A function of something with few values, such as a label, is worked out for each of them. */
function text(operation: TextFunction, type: ValueType, inputs: readonly Node[]): Node {
  const node = (given: readonly Node[]): Node =>
    make({ kind: "text", ...operation }, type, undefined, given);
  const [varying, ...others] = inputs.filter((input) => !isConstant(input));
  if (!varying || others.length > 0) return node(inputs);
  const at = (value: Scalar): Scalar => {
    const result = node(inputs.map((input) => (input === varying ? constant(value) : input)));
    return isConstant(result) && !(result.value instanceof Float64Array) ? result.value : null;
  };
  if (varying.kind === "lookUp") {
    const table = { keys: varying.keys, values: varying.values.map(at) };
    return lookUp(
      varying.inputs[0],
      { ...table, otherwise: at(varying.otherwise), missing: at(varying.missing) },
      type,
    );
  }
  const keys = possibleValues(varying)?.filter((key) => !Number.isNaN(key));
  return keys
    ? lookUp(varying, { keys, values: keys.map(at), otherwise: at(Number.NaN) }, type)
    : node(inputs);
}

/** Whether text, or each token of it, is certain to be in lower case. */
function isLower(node: Node): boolean {
  if (node.kind === "text") return node.name === "lower" && node.locale === undefined;
  return node.kind === "terms" && ["split", "drop"].includes(node.name) && isLower(node.inputs[0]);
}

const lowerInAnyLocale = perNode((x) => (isLower(x) ? x : text({ name: "lower" }, x.type, [x])));

export function lower(x: Node, locale?: string): Node {
  return locale === undefined ? lowerInAnyLocale(x) : text({ name: "lower", locale }, x.type, [x]);
}

export function upper(x: Node): Node {
  return text({ name: "upper" }, "text", [x]);
}

export function translate(x: Node, table: ReadonlyMap<string, string>): Node {
  return text({ name: "translate", table }, "text", [x]);
}

export function trim(x: Node, set: CharSet, side: "start" | "end" | "both" = "both"): Node {
  return text({ name: "trim", set, side }, x.type, [x]);
}

export function join(...parts: readonly Operand[]): Node {
  const nodes = parts.filter((part) => part !== "").map(constant);
  return nodes.length < 2 ? (nodes[0] ?? constant("")) : text({ name: "concat" }, "text", nodes);
}

export function length(x: Node): Node {
  return text({ name: "length" }, "number", [x]);
}

export function substring(x: Node, start: number, count = Infinity): Node {
  return text({ name: "substring", start, length: count }, "text", [x]);
}

/** Neither number is below 0. */
export function slice(x: Node, start: Node, count: Node): Node {
  const [from, length] = [start, count].map((node) => (isConstant(node) ? node.value : undefined));
  if (typeof from === "number" && typeof length === "number" && !Number.isNaN(from + length))
    return substring(x, from, length);
  return text({ name: "slice" }, "text", [x, start, count]);
}

export function position(x: Node, part: Node): Node {
  return text({ name: "position" }, "number", [x, part]);
}

export function reverse(x: Node): Node {
  return text({ name: "reverse" }, "text", [x]);
}

export function replace(x: Node, pattern: Pattern, ...replacement: Replacement): Node {
  return text({ name: "replace", pattern, replacement }, "text", [x]);
}

export function matches(x: Node, pattern: Pattern): Node {
  return text({ name: "matches", pattern }, "flag", [x]);
}

/** Against a constant, the order of text is a pattern, which every back end has. */
export function precedes(a: Node, b: Node): Node {
  if (isConstant(b) && typeof b.value === "string") return matches(a, ordered(b.value, "before"));
  if (isConstant(a) && typeof a.value === "string") return matches(b, ordered(a.value, "after"));
  return text({ name: "precedes" }, "flag", [a, b]);
}

export function format(x: Node, style: "double" | "float" | number): Node {
  return text({ name: "format", style }, "text", [x]);
}

export function parse(x: Node): Node {
  return text({ name: "parse" }, "number", [x]);
}

export function hash(x: Node, name: HashName): Node {
  return text({ name: "hash", hash: name }, "number", [x]);
}

function terms(
  operation: TermOperation,
  type: ValueType,
  inputs: readonly Node[],
  width?: number,
): Node {
  return make({ kind: "terms", ...operation }, type, width, inputs);
}

export function split(x: Node, pattern: Pattern, { gaps = true, minLength = 0 } = {}): Node {
  return terms({ name: "split", pattern, gaps, minLength }, "tokens", [x]);
}

/** `keys` holds what each token is compared as. */
export function dropTerms(tokens: Node, listed: readonly string[], keys = tokens): Node {
  if (listed.length === 0) return tokens;
  return terms({ name: "drop", terms: [...new Set(listed)] }, "tokens", [tokens, keys]);
}

export function nGrams(tokens: Node, n: number, options: RunOptions = {}): Node {
  if (options.longest === 1 && options.barrier === undefined) return tokens;
  return terms({ name: "nGrams", n, ...options }, "tokens", [tokens]);
}

export function tokenCount(tokens: Node): Node {
  return terms({ name: "size" }, "number", [tokens]);
}

/** Where a term is listed twice, its last slot gets the count. */
export function countTerms(tokens: Node, vocabulary: readonly string[]): Node {
  return terms({ name: "count", vocabulary }, "number", [tokens], vocabulary.length);
}

export function countHashes(
  tokens: Node,
  name: HashName,
  width: number,
  nullHash: number,
  sign?: HashSigns["sign"],
): Node {
  return terms({ name: "countHashes", hash: name, nullHash, sign }, "number", [tokens], width);
}

export function listTerms(flags: Node, vocabulary: readonly string[]): Node {
  return terms({ name: "list", vocabulary }, "tokens", [flags]);
}
