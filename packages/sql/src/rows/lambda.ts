/** An expression of some parameters, lowered once, and then run on one set of values at a time. */

import { columnFrom, compute, type Datum, type Node, nodesOf, ops } from "@pipeport/plan";
import { type Column, type DataType, takeRows, types } from "@pipeport/table";
import { Unsupported } from "../unsupported.js";
import { type Context, dataOf, type Value, valued } from "../value.js";
import { fail, operandAt } from "./row-wise.js";

export interface Lambda {
  readonly type: DataType;
  /** What it reads of the row that it stands in. */
  readonly captured: readonly Node[];
  /** The function for one row of the captured nodes' columns. */
  at(columns: readonly Column[], row: number): (...data: readonly Datum[]) => Datum;
}

export function lambdaOf<Inner extends Context>(
  takes: readonly DataType[],
  context: Inner,
  build: (parameters: readonly Value[], context: Inner) => Value,
): Lambda {
  const parameters = takes.map((type) =>
    valued(type, parameter(type), { ...parameter(types.boolean), type: "flag" }),
  );
  const guards: { rows: Node; raise(): never }[] = [];
  const body = build(parameters, {
    ...context,
    when: () => ops.TRUE,
    failEarly: undefined,
    fail: (rows: Node) => guards.push({ rows, raise: fail }),
    giveUp: (rows: Node, reason: string) =>
      guards.push({
        rows,
        raise: () => {
          throw new Unsupported(reason);
        },
      }),
  });
  const result = dataOf(body);
  const roots = [...guards.map(({ rows }) => rows), result, body.missing];
  const own = new Set(parameters.flatMap(({ value, missing }) => [value, missing]));
  const steps = nodesOf(roots).filter(
    (node) => node.inputs.some((input) => own.has(input)) && own.add(node),
  );
  const outer = [...new Set([...steps.flatMap(({ inputs }) => inputs), ...roots])].filter(
    (node) => !own.has(node),
  );
  const isConstant = (node: Node): boolean => node.inputs.length === 0 && node.kind !== "input";
  const captured = outer.filter((node) => !isConstant(node));
  const columns = new Map(outer.filter(isConstant).map((node) => [node, compute(node, [], 1)]));
  const columnOf = (node: Node): Column => columns.get(node) ?? fail();

  const apply = (...data: readonly Datum[]): Datum => {
    parameters.forEach(({ type, value, missing }, at) => {
      columns.set(value, columnFrom([data[at]], type));
      columns.set(missing, columnFrom([data[at] === null], types.boolean));
    });
    for (const node of steps) columns.set(node, compute(node, node.inputs.map(columnOf), 1));
    guards.find(({ rows }) => columnOf(rows).values[0] === 1)?.raise();
    return operandAt(columnOf(result), columnOf(body.missing), body.type, 0);
  };
  return {
    type: body.type,
    captured,
    at(given, row) {
      for (const [at, node] of captured.entries()) columns.set(node, takeRows(given[at], [row]));
      return apply;
    },
  };
}

/** A lowering that reads nothing but its parameters, as a function of data. */
export function asFunction(
  takes: readonly DataType[],
  context: Context,
  build: (parameters: readonly Value[], context: Context) => Value,
): (...data: readonly Datum[]) => Datum {
  const lambda = lambdaOf(takes, context, build);
  // With no parameter in it, a node can still be more than a constant.
  const computed = (node: Node): Column => compute(node, node.inputs.map(computed), 1);
  return lambda.at(lambda.captured.map(computed), 0);
}

/** A list is taken through a call, which says that it holds data and not a table's cells. */
function parameter(type: DataType): Node {
  const node = ops.input("parameter", type);
  if (node.type !== "tokens") return node;
  return ops.call({ name: "is a parameter", compute: fail }, "tokens", [node]);
}
