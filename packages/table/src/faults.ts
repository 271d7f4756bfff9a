import { CheckError } from "@pipeport/errors";
import type { Table } from "./table.js";

/** Throws for the first row that is invalid. `rowsBefore` counts the rows of earlier batches. */
export function failOnInvalid(table: Table, rowsBefore = 0, advice = ""): void {
  const invalid = [...table.faults].filter(([, { status }]) => status === "invalid");
  if (invalid.length === 0) return;
  const [row, { reason }] = invalid.reduce((first, next) => (next[0] < first[0] ? next : first));
  throw new CheckError(`Row ${rowsBefore + row + 1} is invalid: ${reason}.${advice}`);
}
