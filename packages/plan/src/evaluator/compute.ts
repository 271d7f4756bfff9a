import type { Column } from "@pipeport/table";
import { partsOf, upTo } from "../nodes/facts.js";
import { runBody } from "../nodes/list.js";
import type { Body, Node, NodeOf } from "../nodes/node.js";
import { nodesOf } from "../nodes/plan.js";
import { argmax, distances, linear, reduce, softmax } from "./algebra.js";
import { concat } from "./concat.js";
import { contributions } from "./contributions.js";
import { flatTrees } from "./flat-trees.js";
import { linearOfParts } from "./linear-of-parts.js";
import { listOperation } from "./lists.js";
import { bucket, lookUp } from "./look-up.js";
import { maskedTrees } from "./masks/masked-trees.js";
import { slotwise } from "./slotwise.js";
import { termOperation } from "./terms.js";
import { textFunction } from "./text.js";
import { trees } from "./trees.js";
import { byRow, dense, numbers, repeated, shared, texts } from "./values.js";
import { gather, least, oneHot, pick, scatter } from "./vectors.js";

/** One node's column, from the columns of its inputs. This is what each operation means. */
export function compute(node: Node, inputs: readonly Column[], rows: number): Column {
  const [first] = inputs;
  switch (node.kind) {
    case "input":
      throw new Error(`the input ${node.name} is given, not computed`);
    case "constant":
      return constant(node, rows);
    case "test":
      return node.test === "nan" ? slotwise(node, inputs, rows) : test(node, first, rows);
    case "math":
    case "arithmetic":
    case "logic":
      return slotwise(node, inputs, rows);
    case "compare":
      return first.kind === "text" ? equalText(inputs, rows) : slotwise(node, inputs, rows);
    case "choose":
      if (node.type === "text") return chooseText(inputs, rows);
      return keepingExact(slotwise(node, inputs, rows), inputs);
    case "lookUp":
      return lookUp(node, first, rows);
    case "bucket":
      return bucket(node, first, rows);
    case "oneHot":
      return oneHot(node.width ?? 0, first, rows);
    case "concat":
      return concat(node, inputs, rows);
    case "pick":
      return pick(node, first, rows);
    case "linear":
      return linear(node, first, rows);
    case "reduce":
      return reduce(node, first, rows);
    case "argmax":
      return argmax(node.inputs[0].width ?? 1, first, rows);
    case "least":
      return least(node, first, rows);
    case "gather":
      return gather(node, inputs, rows);
    case "softmax":
      return softmax(node, first, rows);
    case "trees":
      return (isWarm(node) && flatTrees(node, first, rows)) || trees(node, first, rows);
    case "contributions":
      return contributions(node, first, rows);
    case "scatter":
      return scatter(node, inputs, rows);
    case "distances":
      return distances(node, first, rows);
    case "repeat":
      return repeat(node, inputs, rows);
    case "text":
      return textFunction(node, inputs, rows);
    case "terms":
      return termOperation(node, inputs, rows);
    case "list":
      return listOperation(node, inputs, rows, ({ body }, given, count) =>
        computeBody(body, given, count),
      );
    case "call":
      return node.compute(inputs, rows);
  }
}

export function computeBody(body: Body, given: readonly Column[], rows: number): Column[] {
  return runBody(body, given, (operation, inputs) => compute(operation, inputs, rows));
}

/** The column of each node, where each comes after those it reads. `given` gives the inputs'. */
export function computeAll(
  nodes: Iterable<Node>,
  given: (input: NodeOf<"input">) => Column,
  rows: number,
): (node: Node) => Column {
  const results = new Map<Node, Column>();
  const resultOf = (node: Node): Column => {
    if (isMadeOnDemand(node) && !results.has(node))
      results.set(node, compute(node, node.inputs.map(resultOf), rows));
    const known = results.get(node);
    if (!known) throw new Error(`a ${node.kind} node is read before it is computed`);
    return known;
  };
  for (const node of nodes) {
    if (node.kind === "input") results.set(node, given(node));
    else if (!isMadeOnDemand(node)) {
      const quick = fromParts(node, resultOf, rows);
      results.set(node, quick ?? compute(node, node.inputs.map(resultOf), rows));
    }
  }
  return resultOf;
}

/** Such a vector is made only if something reads it whole. */
function isMadeOnDemand({ kind }: Node): boolean {
  return kind === "concat" || kind === "oneHot";
}

/** The fast paths that read a vector's parts where they lie. */
function fromParts(node: Node, resultOf: (node: Node) => Column, rows: number): Column | undefined {
  if (node.kind === "linear") return linearOfParts(node, resultOf, rows);
  if (node.kind !== "trees") return undefined;
  rowsByEnsemble.set(node, (rowsByEnsemble.get(node) ?? 0) + rows);
  return isWarm(node) ? maskedTrees(node, partsOf(node.inputs[0]).map(resultOf), rows) : undefined;
}

/** Laying an ensemble out for a fast path takes about as long as walking it for this many rows. */
const ROWS_WALKED = 1400;
const rowsByEnsemble = new WeakMap<Node, number>();

function isWarm(node: NodeOf<"trees">): boolean {
  return (rowsByEnsemble.get(node) ?? 0) > ROWS_WALKED;
}

function repeat(
  node: NodeOf<"repeat">,
  [start, ...others]: readonly Column[],
  rows: number,
): Column {
  const width = node.width ?? 1;
  const current = dense(start, rows, width).slice();
  const columns = [numbers(current, node.width), ...others];
  const body = nodesOf([node.next, node.isSettled]);
  const isDone = new Uint8Array(rows);
  for (let step = 0; step < node.most && isDone.includes(0); step++) {
    const given = (input: Node): Column => columns[node.parameters.indexOf(input)];
    const resultOf = computeAll(body, given, rows);
    const next = dense(resultOf(node.next), rows, width);
    const isSettled = dense(resultOf(node.isSettled), rows);
    for (let row = 0; row < rows; row++) {
      if (isDone[row]) continue;
      current.set(next.subarray(row * width, (row + 1) * width), row * width);
      isDone[row] = isSettled[row];
    }
  }
  return columns[0];
}

function constant({ value, width, exact }: NodeOf<"constant">, rows: number): Column {
  if (value instanceof Float64Array) return numbers(value, width);
  if (typeof value !== "number") return { kind: "text", values: new Array(rows).fill(value) };
  const values = repeated(value, rows);
  if (exact === undefined) return { kind: "number", values };
  return { kind: "number", values, exact: new Map(upTo(rows).map((row) => [row, exact])) };
}

/** A choice hands on the true value of a long, a decimal or a timestamp. */
function keepingExact(result: Column, [condition, ...branches]: readonly Column[]): Column {
  if (result.kind !== "number" || condition.kind !== "number") return result;
  const entries = branches.flatMap((branch, at) =>
    branch.kind === "number" && branch.exact
      ? [...branch.exact].filter(([row]) => condition.values[row] !== at)
      : [],
  );
  return entries.length > 0 ? { ...result, exact: new Map(entries) } : result;
}

function test({ test }: NodeOf<"test">, input: Column, rows: number): Column {
  if (input.kind === "text" || input.kind === "list") {
    return byRow(rows, (row) => input.values[row] === null);
  }
  if (test === "sparse") {
    if (input.kind !== "sparse") return byRow(rows, () => false);
    return byRow(rows, (row) => input.offsets[row + 1] - input.offsets[row] < input.size);
  }
  if (test === "null") {
    return numbers(input.nulls ? new Float64Array(input.nulls) : shared(false, rows));
  }
  return byRow(rows, (row) => input.kind !== "number" && !!input.wrongSizes?.has(row));
}

function equalText(inputs: readonly Column[], rows: number): Column {
  const [a, b] = inputs.map(texts);
  return byRow(rows, (row) => a[row] !== null && a[row] === b[row]);
}

function chooseText([condition, ...branches]: readonly Column[], rows: number): Column {
  const flags = dense(condition, rows);
  const [then, otherwise] = branches.map(texts);
  return { kind: "text", values: then.map((value, row) => (flags[row] ? value : otherwise[row])) };
}
