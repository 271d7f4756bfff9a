import { quote } from "@pipeport/errors";
import { type Column, type Field, type RowFault, Table } from "@pipeport/table";
import type { Node } from "../plan/node.js";
import { guardReason, nodesOf, type Plan, type PlanColumn, rootsOf } from "../plan/plan.js";
import { compute } from "./compute.js";
import { dense, numbers } from "./values.js";

/** Scores a batch that has the plan's inputs. Each row keeps its place, with or without a fault. */
export function evaluate(plan: Plan, batch: Table): Table {
  const rows = batch.rowCount;
  const table = batch.conformedTo(plan.inputs);
  const results = new Map<Node, Column>();
  const resultOf = (node: Node): Column => {
    const known = results.get(node);
    if (!known) throw new Error(`a ${node.kind} node is read before it is computed`);
    return known;
  };
  for (const node of nodesOf(rootsOf(plan))) {
    const isInput = node.kind === "input";
    results.set(
      node,
      isInput ? table.column(node.name) : compute(node, node.inputs.map(resultOf), rows),
    );
  }

  const faults = new Map(table.faults);
  for (const guard of plan.guards) {
    const fault = { status: guard.status, reason: guardReason(guard) };
    dense(resultOf(guard.when), rows).forEach((holds, row) => {
      if (holds && !faults.has(row)) faults.set(row, fault);
    });
  }
  for (const [row, fault] of misfitFaults(table)) if (!faults.has(row)) faults.set(row, fault);

  const columns = plan.outputs.map((output) =>
    outputColumn(output, resultOf(output.value), dense(resultOf(output.missing), rows)),
  );
  return new Table(outputSchema(plan), columns, rows, faults);
}

export function outputSchema({ outputs }: Plan): Field[] {
  return outputs.map(({ name, type }) => ({ name, type }));
}

/** A fault for each row in which a vector is not of its column's size. */
export function misfitFaults(table: Table): [number, RowFault][] {
  return table.columns.flatMap((column, at) => {
    if (column.kind !== "dense" && column.kind !== "sparse") return [];
    const name = quote(table.schema[at].name);
    return [...(column.misfits ?? [])].map(([row, size]): [number, RowFault] => [
      row,
      { status: "invalid", reason: `${name} has ${size} slots, not ${column.size}` },
    ]);
  });
}

function outputColumn({ value }: PlanColumn, result: Column, missing: Float64Array): Column {
  const nulls = missing.includes(1) ? Uint8Array.from(missing) : undefined;
  if (result.kind === "text") return result;
  if (result.kind === "list") {
    return { kind: "list", values: result.values.map((list, row) => (missing[row] ? null : list)) };
  }
  if (result.kind === "sparse") return { ...result, nulls };
  return { ...numbers(dense(result, missing.length, value.width), value.width), nulls };
}
