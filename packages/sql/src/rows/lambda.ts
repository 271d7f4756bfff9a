/** An expression of some parameters, lowered once, and then run on one set of values at a time. */

import {
  columnFrom,
  compute,
  computeBody,
  type Datum,
  datumOrNull,
  type Node,
  ops,
} from "@pipeport/plan";
import { type Column, type DataType, takeRows, types } from "@pipeport/table";
import type { Context, Fault } from "../context.js";
import type { Lambda } from "../tree.js";
import { Unsupported } from "../unsupported.js";
import { Failure } from "./row-wise.js";

type Run = (...data: readonly Datum[]) => Datum;

interface Closure {
  /** What it reads of the row that it stands in. */
  readonly captured: readonly Node[];
  /** The function for one row of the captured nodes' columns. */
  at(columns: readonly Column[], row: number): Run;
}

export function closureOf(takes: readonly DataType[], context: Context, lambda: Lambda): Closure {
  const parameters = takes.map(ops.parameter);
  const faults: Fault[] = [];
  const inner = { ...context, when: () => ops.TRUE, report: faults.push.bind(faults) };
  const result = lambda(parameters, inner);
  const { body, captured } = ops.bodyOf(
    parameters.flatMap(({ value, missing }) => [value, missing]),
    [result.value, result.missing, ...faults.map(({ rows }) => rows)],
  );
  const at = (columns: readonly Column[], row: number): Run => {
    const ofRow = columns.map((column) => takeRows(column, [row]));
    return (...data) => {
      const given = takes.flatMap((type, place) => [
        columnFrom([data[place]], type),
        columnFrom([data[place] === null], types.boolean),
      ]);
      const [value, missing, ...flags] = computeBody(body, [...given, ...ofRow], 1);
      const fault = faults.find((_, place) => flags[place].values[0] === 1);
      if (!fault) return datumOrNull(value, missing, result.type, 0);
      const cause = fault.reason.replace(context.text, "it");
      throw fault.isUnsupported ? new Unsupported(cause) : new Failure(cause);
    };
  };
  return { captured, at };
}

/** A lowering that reads nothing but its parameters, as a function of data. */
export function asFunction(takes: readonly DataType[], context: Context, lambda: Lambda): Run {
  const closure = closureOf(takes, context, lambda);
  // With no parameter in it, a node can still be more than a constant.
  const computed = (node: Node): Column => compute(node, node.inputs.map(computed), 1);
  return closure.at(closure.captured.map(computed), 0);
}
