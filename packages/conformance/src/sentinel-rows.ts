import type { InputTest } from "@pipeport/plan";
import { type Cell, scalarsOf, Table } from "@pipeport/table";

/** The probes, and a row for each thing that a file can tell apart only with a scorer's help. */
export function withSentinelRows(probes: Table, tests: readonly InputTest[]): Table {
  if (tests.length === 0 || probes.rowCount === 0) return probes;
  const base = probes.row(0);
  const rows = tests.map((test) => {
    const { name } = test.input;
    return { ...base, [name]: oddValue(test, base[name]) };
  });
  return Table.concat(probes.schema, [probes, Table.fromRows(rows, probes.schema)]);
}

function oddValue({ test, input: { type, width } }: InputTest, usual: Cell): Cell {
  if (test === "null") return type === "number" && width === undefined ? Number.NaN : null;
  const values = scalarsOf(usual).map(Number).with(-1, Number.NaN);
  if (test === "sizeMismatch") return values;
  return { size: values.length, indices: [values.length - 1], values: [Number.NaN] };
}
