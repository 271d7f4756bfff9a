/** The network's values, as the columns of a file that pipeport writes. */

import { ROW_OUTPUTS, ROW_STATUS } from "@pipeport/contract";
import { InputError, quote, RefusalError } from "@pipeport/errors";
import { type Derivation, ELEMENTS, loneScoreRefusal } from "@pipeport/onnx-scorer";
import {
  type ClassLabels,
  describeValueType,
  ELEMENT_TYPES,
  type Graph,
  GraphBuilder,
  renameValues,
  type ValueInfo,
} from "@pipeport/onnx-tools";
import { type DataType, describeType, type Field, types } from "@pipeport/table";
import { isFixed, networkValue } from "./feeds.js";

/** A column and the network's value that it holds. */
export interface Fetch {
  readonly name: string;
  readonly value: ValueInfo;
  /** The keys of the ZipMap that the value went into. */
  readonly labels?: ClassLabels;
}

/** A column in the graph: `[N]` for a scalar, and else `[N, width]`, of doubles or strings. */
interface Held {
  readonly value: string;
  readonly type: DataType;
  readonly labels?: ClassLabels;
}

export interface Ending {
  readonly fetches: readonly Fetch[];
  readonly derivations: readonly Derivation[];
  /** The columns that the file gives, of the pipeline and of the network. */
  readonly select: readonly string[];
  /** The pipeline's outputs, which are handed on as they are. */
  readonly kept: readonly ValueInfo[];
  readonly nullString: string;
}

/** The graph that ends a composed file, and the columns that it makes. */
export function endGraph(ending: Ending): { graph: Graph; fields: Field[] } {
  const { fetches, derivations, select, kept, nullString } = ending;
  const graph = new GraphBuilder();
  for (const name of [...select, ...kept.map((port) => port.name)]) graph.name(name);
  const columns = new Map(fetches.map((fetch) => [fetch.name, fetched(fetch, graph)]));
  for (const derivation of derivations) {
    const { from, threshold } = derivation;
    const scores = columns.get(from);
    const isLone = scores && isOneScore(scores.type);
    if (isLone && threshold === undefined) throw loneScoreRefusal(derivation);
    if (scores) columns.set(derivation.name, derived(derivation, scores, nullString, graph));
  }

  const hasStatus = kept.some(({ name }) => name === ROW_STATUS);
  const made = [...columns].filter(([name]) => select.includes(name));
  const blanked = made.map(([name, column]): [string, string] => [
    hasStatus ? withBlanks(column, nullString, graph) : graph.op("Identity", [column.value]),
    name,
  ]);
  const ports = [...kept, ...made.map(([name, { type }]) => portOf(name, type))];
  const outputs = [...select, ...ROW_OUTPUTS].flatMap(
    (name) => ports.find((at) => at.name === name) ?? [],
  );
  const read = new Set(fetches.map(({ value }) => networkValue(value.name)));
  const inputs = [...kept, ...[...read].map((name) => ({ name }))];
  return {
    graph: renameValues(graph.build("ending", inputs, outputs), new Map(blanked)),
    fields: made.map(([name, { type }]) => ({ name, type })),
  };
}

function fetched({ value: { name, type }, labels }: Fetch, graph: GraphBuilder): Held {
  const element = type?.kind === "tensor" ? ELEMENTS[type.element] : undefined;
  if (
    type?.kind !== "tensor" ||
    !element ||
    !type.shape?.length ||
    (isFixed(type.shape[0]) && type.shape[0] > 1)
  ) {
    const subject = `the network's value ${quote(name)}, a ${describeValueType(type)},`;
    const cause = "is no tensor that is known to have a row for each row of the pipeline";
    throw new RefusalError("compose", [{ subject, cause, remedy: "Pick others with --fetch." }]);
  }
  const isText = type.element === "string";
  const given = networkValue(name);
  const value = isText ? given : graph.op("Cast", [given], { to: ELEMENT_TYPES.double });
  const row = type.shape.slice(1);
  if (row.length === 0) return { value, type: element.column };
  const flat = row.length === 1 ? value : graph.op("Flatten", [value]);
  if (isText || !row.every(isFixed)) {
    return { value: flat, type: { kind: "array", element: isText ? types.string : types.double } };
  }
  const size = row.reduce((product, length) => product * length);
  return { value: flat, type: { kind: "vector", size }, labels };
}

function derived(
  { kind, from, threshold }: Derivation,
  { value, type, labels }: Held,
  nullString: string,
  graph: GraphBuilder,
): Held {
  if (threshold !== undefined) {
    if (!isOneScore(type)) {
      throw new InputError(
        `A threshold is for one score, and ${quote(from)} is ${describeType(type)}.`,
      );
    }
    const score = graph.op("Reshape", [value, graph.constant("int64", [-1])]);
    const isAbove = graph.op("Greater", [score, graph.constant("double", threshold)]);
    const flag = graph.op("Cast", [isAbove], { to: ELEMENT_TYPES.double });
    return {
      value: graph.op("Where", [graph.op("IsNaN", [score]), score, flag]),
      type: types.double,
    };
  }
  if (holdsText(type)) {
    const found = describeType(type);
    throw new InputError(
      `${kind} needs a list of numbers in a row, but ${quote(from)} is ${found}.`,
    );
  }
  if (kind === "softMax") return { value: graph.op("Softmax", [value]), type, labels };
  const best = graph.op("ArgMax", [value], { axis: 1, keepdims: 0 });
  const isText = typeof labels?.[0] === "string";
  const answer = labels
    ? graph.op("Gather", [graph.constant(isText ? "string" : "double", labels), best])
    : graph.op("Cast", [best], { to: ELEMENT_TYPES.double });
  // Where a score is NaN, none is known to be the greatest.
  const flags = graph.op("Cast", [graph.op("IsNaN", [value])], { to: ELEMENT_TYPES.double });
  const count = graph.op("ReduceSum", [flags, graph.constant("int64", [1])], { keepdims: 0 });
  const isUnknown = graph.op("Greater", [count, graph.constant("double", 0)]);
  const scalar = isText ? types.string : types.double;
  return {
    value: graph.op("Where", [isUnknown, blank(scalar, nullString, graph), answer]),
    type: scalar,
  };
}

/** Whatever the network made of a row that the pipeline turned away is no answer. */
function withBlanks({ value, type }: Held, nullString: string, graph: GraphBuilder): string {
  const flags = graph.op("Greater", [ROW_STATUS, graph.constant("int64", 0)]);
  const byRow = isScalar(type)
    ? flags
    : graph.op("Unsqueeze", [flags, graph.constant("int64", [1])]);
  return graph.op("Where", [byRow, blank(type, nullString, graph), value]);
}

function blank(type: DataType, nullString: string, graph: GraphBuilder): string {
  return holdsText(type)
    ? graph.constant("string", nullString)
    : graph.constant("double", Number.NaN);
}

function portOf(name: string, type: DataType): ValueInfo {
  const width = type.kind === "vector" ? type.size : `length(${name})`;
  const shape = isScalar(type) ? ["N"] : ["N", width];
  return { name, type: { kind: "tensor", element: holdsText(type) ? "string" : "double", shape } };
}

function isScalar({ kind }: DataType): boolean {
  return kind !== "vector" && kind !== "array";
}

function isOneScore(type: DataType): boolean {
  return type.kind === "vector" ? type.size === 1 : isScalar(type) && !holdsText(type);
}

function holdsText(type: DataType): boolean {
  return (type.kind === "array" ? type.element : type).kind === "string";
}
