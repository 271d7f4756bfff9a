/** Which rows to put to a live engine, where each that it throws on takes a job of its own. */

import { evaluate, type Plan, planForFiles, upTo } from "@pipeport/plan";
import type { Table } from "@pipeport/table";
import { type MisreadColumn, misreadColumns } from "./plain-scorer.js";

const MOST_PER_CAUSE = 3;
/** A wide model has a cause for each column. Beyond so many, one row stands for each. */
const FEW_CAUSES = 30;

/** Rows are counted from 0. */
export interface Triage {
  /** Those that should not throw. The ones that should be dropped come last. */
  readonly together: readonly number[];
  /** A few for each cause on which the engine should throw. */
  readonly alone: readonly number[];
  /** How many of the user's rows are in neither list. */
  readonly untried: number;
  readonly misread: readonly MisreadColumn[];
}

/** The last so many of `rows` are probes, and the rest are the user's. */
export function triage(plan: Plan, rows: Table, probes: number): Triage {
  const forFiles = planForFiles(plan);
  const ownCount = rows.rowCount - probes;
  // With no values in it, a reason stands for its cause.
  const guards = forFiles.plan.guards.map(({ shows: _, ...guard }) => guard);
  const { faults } = evaluate({ ...forFiles.plan, outputs: [], guards }, rows);
  const faulty = [...faults.keys()].sort((a, b) => a - b);
  const detailed = evaluate(forFiles.plan, rows.take(faulty)).faults;

  const byCause = new Map<string, number[]>();
  for (const [at, row] of faulty.entries()) {
    const fault = faults.get(row);
    if (fault?.status !== "invalid") continue;
    const isOurs = fault.isUnsupported || rows.faults.has(row);
    if (isOurs && row >= ownCount) continue;
    const cause = rows.faults.has(row) ? "" : fault.reason;
    // An engine logs the value that it throws on, so a probe goes in the place of the user's row.
    // Where the cause lies in the very value, no probe can stand for it.
    const hangsOnValue = isOurs || detailed.get(at)?.reason !== fault.reason;
    const before = byCause.get(cause) ?? [];
    byCause.set(cause, hangsOnValue ? [...before, row] : [row, ...before]);
  }
  const isOwn = (row: number): boolean => row < ownCount;
  const causes = [...byCause.values()].map(withoutSpareRows(isOwn));
  const most = causes.length > FEW_CAUSES ? 1 : MOST_PER_CAUSE;
  const alone = causes.flatMap((each) => each.slice(0, most));
  const withStatus = (status?: string): number[] =>
    upTo(rows.rowCount).filter((row) => faults.get(row)?.status === status);
  const together = [...withStatus(undefined), ...withStatus("skipped")];
  return {
    together,
    alone,
    untried: ownCount - [...together, ...alone].filter(isOwn).length,
    misread: misreadColumns(forFiles, rows.take(upTo(ownCount))),
  };
}

/** Where a probe leads, the user's rows are not needed. */
function withoutSpareRows(isOwn: (row: number) => boolean): (rows: number[]) => number[] {
  return (rows) => (isOwn(rows[0]) ? rows : rows.filter((row) => !isOwn(row)));
}
