import { quote } from "@pipeport/errors";
import {
  type Cell,
  type Column,
  type DataType,
  type Field,
  isWide,
  type NumberColumn,
  type RowFault,
  Table,
  unitsOf,
} from "@pipeport/table";
import { upTo } from "../nodes/facts.js";
import type { Node } from "../nodes/node.js";
import {
  faultOf,
  guardReason,
  nodesOf,
  type Plan,
  type PlanColumn,
  rootsOf,
} from "../nodes/plan.js";
import { isOpenSetting, settingsRefusal } from "../nodes/settings.js";
import { computeAll } from "./compute.js";
import { cellOf, datumAt, hasUnits } from "./datum.js";
import { withDetails } from "./details.js";
import { dense, isShared, numbers, sharedFlag, tokenLists } from "./values.js";

const nodesByPlan = new WeakMap<Plan, ReadonlySet<Node>>();

/** Scores a batch that has the plan's inputs. Each row keeps its place, with or without a fault. */
export function evaluate(plan: Plan, batch: Table): Table {
  const rows = batch.rowCount;
  const table = batch.conformedTo(plan.inputs);
  const nodes = nodesByPlan.get(plan) ?? new Set(nodesOf(rootsOf(plan)));
  nodesByPlan.set(plan, nodes);
  const resultOf = computeAll(nodes, ({ name }) => table.column(name), rows);

  const faults = new Map(table.faults);
  const computed = (node: Node): Column | undefined =>
    nodes.has(node) ? resultOf(node) : undefined;
  for (const guard of plan.guards) {
    const holds = dense(resultOf(guard.when), rows);
    if (sharedFlag(holds) === false) continue;
    let fault: RowFault | undefined;
    for (let row = 0; row < rows; row++) {
      if (!holds[row] || faults.has(row)) continue;
      fault ??= faultOf(guard);
      faults.set(row, guard.shows ? withDetails(fault, guard, row, computed) : fault);
    }
  }
  for (const [row, fault] of sizeMismatchFaults(table))
    if (!faults.has(row)) faults.set(row, fault);

  const columns = plan.outputs.map((output) =>
    outputColumn(output, unshared(resultOf(output.value)), dense(resultOf(output.missing), rows)),
  );
  return new Table(outputSchema(plan), columns, rows, faults);
}

/** As `evaluate`, but a row that hangs on a setting is refused: leaving it out would lose it. */
export function evaluateSettled(plan: Plan, batch: Table): Table {
  const scores = evaluate(plan, batch);
  const open = plan.guards.filter(isOpenSetting);
  if (open.length === 0) return scores;
  const reasons = new Set(Array.from(scores.faults.values(), ({ reason }) => reason));
  const met = open.filter((guard) => reasons.has(guardReason(guard)));
  if (met.length > 0) throw settingsRefusal(met);
  return scores;
}

export function outputSchema({ outputs }: Plan): Field[] {
  return outputs.map(({ name, type }) => ({ name, type }));
}

/** A fault for each row in which a vector is not of its column's size. */
export function sizeMismatchFaults(table: Table): [number, RowFault][] {
  return table.columns.flatMap((column, at) => {
    if (column.kind !== "dense" && column.kind !== "sparse") return [];
    const name = quote(table.schema[at].name);
    return [...(column.wrongSizes ?? [])].map(([row, size]): [number, RowFault] => [
      row,
      { status: "invalid", reason: `${name} has ${size} slots, not ${column.size}` },
    ]);
  });
}

function unshared(column: Column): Column {
  if (column.kind === "text" || column.kind === "list") return column;
  return isShared(column.values) ? { ...column, values: column.values.slice() } : column;
}

function outputColumn({ value, type }: PlanColumn, result: Column, missing: Float64Array): Column {
  const hasNulls = sharedFlag(missing) ?? missing.includes(1);
  const nulls = hasNulls ? Uint8Array.from(missing) : undefined;
  if (result.kind === "text") return result;
  if (["call", "list"].includes(value.kind) && result.kind === "list") {
    const cell = (row: number): Cell => cellOf(datumAt(result, type, row), type);
    return {
      kind: "list",
      values: upTo(missing.length).map((row) => (missing[row] ? null : cell(row))),
    };
  }
  if (result.kind === "number" && value.width === undefined)
    return { ...result, nulls, exact: exactOf(result, type) };
  if (type.kind === "array") {
    const lists = listsOf(result, type.element, missing.length, value.width);
    return { kind: "list", values: lists.map((list, row) => (missing[row] ? null : list)) };
  }
  if (result.kind === "sparse") return { ...result, nulls };
  return { ...numbers(dense(result, missing.length, value.width), value.width), nulls };
}

/** A long that was made from a large double has that double's digits, and not the shortest that give it. */
function exactOf({ values, exact }: NumberColumn, type: DataType): NumberColumn["exact"] {
  if (type.kind !== "long" || !values.some((value) => isWide(value, type)))
    return hasUnits(type) ? exact : undefined;
  const rows = upTo(values.length).filter(
    (row) => isWide(values[row], type) && Number.isFinite(values[row]),
  );
  return new Map(rows.map((row) => [row, exact?.get(row) ?? unitsOf(values[row], type)]));
}

/** The plan holds an array of one-slot vectors as a vector, and one of whole numbers as tokens. */
function listsOf(result: Column, element: DataType, rows: number, width = 1): Cell[] {
  if (result.kind === "list") {
    const typed = (item: string | null): Cell => {
      if (item === null || element.kind === "string") return item;
      return Number.isSafeInteger(Number(item)) ? Number(item) : BigInt(item);
    };
    return tokenLists(result).map((list) => list.map(typed));
  }
  const values = dense(result, rows, width);
  const size = element.kind === "vector" ? (element.size ?? 1) : 1;
  const vectorAt = (start: number): number[] => [...values.subarray(start, start + size)];
  return upTo(rows).map((row) => upTo(width / size).map((at) => vectorAt(row * width + at * size)));
}
