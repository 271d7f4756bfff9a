import { type RowFault, type Schema, Table } from "@pipeport/table";
import type { Fed } from "./sessions.js";

/** Rows that can make one tensor for each of the inputs that they feed. */
export interface Group {
  readonly fed: readonly Fed[];
  readonly rows: number[];
}

/** The rows of a table that were run together, and their answers. */
export interface Answers {
  readonly rows: readonly number[];
  readonly table: Table;
}

/**
 * The rows that have no fault and can be fed, in groups. Any other is rejected. A null leaves an
 * input that has a default unfed.
 */
export function groupsOf(
  all: readonly Fed[],
  table: Table,
  faults: ReadonlyMap<number, RowFault>,
  reject: (row: number, reason: string) => void,
): Iterable<Group> {
  const isLeftOut = ({ port }: Fed, row: number): boolean =>
    port.hasDefault && port.columns.every((name) => table.cell(name, row) === null);
  for (const fed of all) {
    for (const [row, reason] of fed.feed.problems) if (!isLeftOut(fed, row)) reject(row, reason);
  }
  const varying = all.filter(({ port, feed }) => port.hasDefault || feed.groupOf);
  const keyOf = (row: number): string =>
    varying.map((fed) => (isLeftOut(fed, row) ? "default" : fed.feed.groupOf?.(row))).join();
  const groups = new Map<string, Group>();
  for (let row = 0; row < table.rowCount; row++) {
    if (faults.has(row)) continue;
    const key = varying.length === 0 ? "" : keyOf(row);
    const group = groups.get(key);
    if (group) group.rows.push(row);
    else groups.set(key, { fed: all.filter((fed) => !isLeftOut(fed, row)), rows: [row] });
  }
  return groups.values();
}

/** Every row in its place. One that was not run has a fault, so it may hold anything. */
export function inOrder(
  answers: readonly Answers[],
  schema: Schema,
  rowCount: number,
  unanswered: readonly number[],
): Table {
  const tables = answers.map(({ table }) => table);
  const joined = tables.length > 0 ? Table.concat(schema, tables) : Table.fromRows([{}], schema);
  const places = new Array<number>(rowCount).fill(0);
  let next = 0;
  for (const { rows } of answers) for (const row of rows) places[row] = next++;
  const isInOrder = unanswered.length === 0 && places.every((place, row) => place === row);
  return isInOrder && rowCount > 0 ? joined : joined.take(places);
}
