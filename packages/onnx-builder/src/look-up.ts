import { NULL_STRING } from "@pipeport/contract";
import { tensor } from "@pipeport/onnx-tools";
import {
  mayBeNaN,
  type Node,
  type NodeOf,
  ops,
  possibleValues,
  type Scalar,
  upTo,
} from "@pipeport/plan";
import { ELEMENTS } from "./elements.js";
import type { Emitter } from "./emitter.js";
import { ranks } from "./rank.js";
import { versionRelease } from "./releases/needs.js";

/** The version from which LabelEncoder takes doubles. */
const DOUBLE_KEYS = 4;
/** A table is indexed directly when its highest key is below this. */
const LONGEST_DIRECT_TABLE = 4096;

export function lookUp(node: NodeOf<"lookUp">, emitter: Emitter): string {
  const { positions, values } = positionsOf(node, emitter);
  const isIdentity = node.type === "number" && values.every((value, at) => value === at);
  if (isIdentity) return emitter.cast(positions, "double");
  const table =
    node.type === "text"
      ? emitter.strings(values.map((value) => (value === null ? null : String(value))))
      : emitter.graph.constant(ELEMENTS[node.type], values.map(Number));
  return emitter.op("Gather", [table, positions]);
}

/** A list of the look-up's values, and each row's position in it. */
export function positionsOf(
  node: NodeOf<"lookUp">,
  emitter: Emitter,
): { positions: string; values: Scalar[] } {
  const { keys, otherwise, missing } = node;
  const [key] = node.inputs;
  const domain = possibleValues(key);
  if (
    domain?.every((value) => Number.isInteger(value) && value >= 0 && value < LONGEST_DIRECT_TABLE)
  ) {
    const found = new Map(keys.map((each, at) => [each, node.values[at]]));
    const values = upTo(Math.max(...domain) + 1).map((at) =>
      found.has(at) ? (found.get(at) ?? null) : otherwise,
    );
    return { positions: emitter.cast(emitter.value(key), "int64"), values };
  }
  const listsMissing = keys.length === 0 || !Object.is(missing, otherwise);
  const listed = listsMissing ? [...keys, key.type === "text" ? NULL_STRING : Number.NaN] : keys;
  const values = [...node.values, ...(listsMissing ? [missing] : []), otherwise];
  const positions = emitter.once(node, () => encode(emitter.value(key), listed, emitter));
  return { positions, values };
}

/** Each key's position in the list, or the list's length. */
export function encode(
  value: string,
  keys: readonly (string | number)[],
  emitter: Emitter,
): string {
  const positions = upTo(keys.length);
  const isText = typeof keys[0] === "string";
  if (!isText && emitter.release < versionRelease("ai.onnx.ml", DOUBLE_KEYS))
    return search(value, keys.map(Number), emitter);
  return emitter.op("ai.onnx.ml.LabelEncoder", [value], {
    keys_strings: isText ? { kind: "strings", value: keys.map(String) } : undefined,
    keys_tensor: isText ? undefined : tensor("double", keys),
    values_int64s: positions,
    default_int64: keys.length,
  });
}

/** The same as `encode` for numbers, with no operator of its own. */
function search(value: string, keys: readonly number[], emitter: Emitter): string {
  const positions = new Map(keys.map((key, at) => [key, at]));
  const sorted = keys.filter((key) => !Number.isNaN(key)).sort((a, b) => a - b);
  const rank = ranks(value, [sorted], emitter);
  const [nearest, position] = [
    emitter.doubles([...sorted, Number.NaN]),
    emitter.ints([...sorted.map((key) => positions.get(key) ?? 0), keys.length]),
  ].map((table) => emitter.op("Gather", [table, rank]));
  const isKey = emitter.op("Equal", [nearest, value]);
  const found = emitter.op("Where", [isKey, position, emitter.ints(keys.length)]);
  const ofNaN = positions.get(Number.NaN);
  if (ofNaN === undefined) return found;
  return emitter.op("Where", [emitter.isNaN(value), emitter.ints(ofNaN), found]);
}

export function bucket({ bounds, inputs: [x] }: NodeOf<"bucket">, emitter: Emitter): string {
  const passed = emitter.cast(emitter.batched(ops.atLeast(x, bounds)), "double");
  return keepingNaN(x, emitter.sum(passed), emitter);
}

/** `value`, or NaN in the rows in which `source` has a NaN. */
export function keepingNaN(source: Node, value: string, emitter: Emitter): string {
  if (!mayBeNaN(source)) return value;
  const hasNaN = emitter.value(ops.any(ops.isNotANumber(source)));
  return emitter.op("Where", [hasNaN, emitter.doubles(Number.NaN), value]);
}

/** A whole number as a row of a table that has `count` rows, and one more for any other value. */
export function rowIndex(index: Node, count: number, emitter: Emitter): string {
  const isRow = ops.and(
    ops.atLeast(index, 0),
    ops.atMost(index, count),
    ops.equal(ops.math("floor", index), index),
  );
  const row = ops.choose(isRow, index, count);
  if (row.kind === "lookUp") {
    const { positions, values } = emitter.within(row, () => positionsOf(row, emitter));
    if (values.every((value, at) => value === at)) return positions;
  }
  return emitter.cast(emitter.batched(row), "int64");
}
