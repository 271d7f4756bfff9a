import type { Column } from "@pipeport/table";
import type { Node, NodeOf } from "../plan/node.js";
import { argmax, linear, reduce, softmax } from "./algebra.js";
import { bucket, lookUp } from "./look-up.js";
import { slotwise } from "./slotwise.js";
import { trees } from "./trees.js";
import { byRow, dense, numbers, texts } from "./values.js";
import { concat, oneHot, pick } from "./vectors.js";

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
      return node.type === "text" ? chooseText(inputs, rows) : slotwise(node, inputs, rows);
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
    case "softmax":
      return softmax(node.width ?? 1, first, rows);
    case "trees":
      return trees(node, first, rows);
  }
}

function constant({ value, width }: NodeOf<"constant">, rows: number): Column {
  if (value instanceof Float64Array) return numbers(value, width);
  if (typeof value === "number") return numbers(new Float64Array(rows).fill(value), undefined);
  return { kind: "text", values: new Array(rows).fill(value) };
}

function test({ test }: NodeOf<"test">, input: Column, rows: number): Column {
  if (input.kind === "text" || input.kind === "list") {
    return byRow(rows, (row) => input.values[row] === null);
  }
  if (test === "null") return byRow(rows, (row) => input.nulls?.[row] ?? 0);
  return byRow(rows, (row) => input.kind !== "number" && !!input.misfits?.has(row));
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
