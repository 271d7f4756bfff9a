/** What a converted file says of each row beside its answers, and what it cannot see of one. */
import { type Contract, ROW_CAUSE, ROW_NULLS, ROW_STATUS, STATUS_CODES } from "@pipeport/contract";
import { quote } from "@pipeport/errors";
import { sizeMismatchFaults, upTo } from "@pipeport/plan";
import { type Column, type RowFault, Table } from "@pipeport/table";
import type { Output } from "./outputs.js";
import type { Port } from "./ports.js";
import { unheldRows } from "./sentinels.js";
import type { Results } from "./sessions.js";

/** A file with no `row_cause` has one cause for each status. */
export function faultsIn(
  results: Results,
  { causes }: Contract,
  rowCount: number,
): Map<number, RowFault> {
  const faults = new Map<number, RowFault>();
  const [statuses = [], numbers] = [results[ROW_STATUS]?.data, results[ROW_CAUSE]?.data];
  for (let row = 0; row < Math.min(statuses.length, rowCount); row++) {
    if (statuses[row] === 0n) continue;
    const status = Number(statuses[row]) === STATUS_CODES.skipped ? "skipped" : "invalid";
    const cause = numbers
      ? causes[Number(numbers[row]) - 1]
      : causes.find((each) => each.status === status);
    faults.set(row, cause ?? { status, reason: `${ROW_STATUS} is ${statuses[row]}` });
  }
  return faults;
}

/** An output's column, with a null in each row for which the file has that flag. */
export function withFlaggedNulls(
  column: Column,
  { value }: Output,
  results: Results,
  { tensors }: Contract,
): Column {
  const names = tensors?.nullableOutputs ?? [];
  const [at, flags] = [names.indexOf(value), results[ROW_NULLS]?.data];
  if (at < 0 || !flags) return column;
  return withNulls(column, (row) => flags[row * names.length + at] !== 0);
}

/**
 * The faults that the graph cannot see. Each gives way where the graph skips the row, as a stage
 * may do with a vector of another size, or before it comes to the value.
 */
export function unseenFaults(
  table: Table,
  ports: readonly Port[],
  contract: Contract,
): Map<number, RowFault> {
  const own = ports.flatMap(({ name, columns, declared }) => {
    if (!declared || columns.length > 1) return [];
    const unheld = unheldRows(columns[0], table.column(columns[0]), declared);
    const isList = declared.type.kind === "vector" || declared.type.kind === "array";
    const statuses = contract.tensors?.earlier?.statuses;
    const status = statuses?.get(name) ?? "invalid";
    if (!statuses || !isList || declared.hasFeatures || status === "scored") return unheld;
    const reason = `${quote(columns[0])} is null`;
    const fault: RowFault = { status: status === "skipped" ? status : "invalid", reason };
    const nulls = upTo(table.rowCount).filter((row) => isNullAt(table.column(columns[0]), row));
    return [...unheld, ...nulls.map((row): [number, RowFault] => [row, fault])];
  });
  const sizes = sizeMismatchFaults(table.select(ports.flatMap(({ columns }) => columns)));
  return new Map([...sizes, ...own].toReversed());
}

/** The answers with what only the rows can give back: an input that is an output, and an earlier file's nulls. */
export function restored(
  answers: Table,
  outputs: readonly Output[],
  given: Table,
  ports: readonly Port[],
  { tensors }: Contract,
): Table {
  const fed = new Map(
    ports.flatMap(({ name, columns, declared }) =>
      declared?.hasFeatures === false && columns.length === 1
        ? [[name, given.column(columns[0])]]
        : [],
    ),
  );
  const anyOf = (names: readonly string[], holds: (column: Column) => boolean): boolean =>
    names.some((name) => {
      const column = fed.get(name);
      return column !== undefined && holds(column);
    });
  const columns = answers.columns.map((column, at) => {
    const rule = tensors?.earlier?.outputs.get(outputs[at].value);
    if (!rule) return fed.get(outputs[at].value) ?? column;
    return withNulls(
      column,
      (row) =>
        anyOf(rule.with, (input) => isNullAt(input, row)) ||
        (!!rule.unlessNaN &&
          isNaNAt(column, row) &&
          !anyOf(rule.unlessNaN, (input) => isNaNAt(input, row))),
    );
  });
  return new Table(answers.schema, columns, answers.rowCount, answers.faults);
}

function withNulls(column: Column, isNull: (row: number) => boolean): Column {
  if (column.kind === "text") return column;
  if (column.kind === "list")
    return { ...column, values: column.values.map((cell, row) => (isNull(row) ? null : cell)) };
  const length = column.values.length / (column.kind === "number" ? 1 : column.size);
  return { ...column, nulls: Uint8Array.from({ length }, (_, row) => Number(isNull(row))) };
}

function isNullAt(column: Column, row: number): boolean {
  if (column.kind === "text" || column.kind === "list") return column.values[row] === null;
  return column.nulls?.[row] === 1;
}

function isNaNAt(column: Column, row: number): boolean {
  return column.kind === "number" && Number.isNaN(column.values[row]) && !column.nulls?.[row];
}
