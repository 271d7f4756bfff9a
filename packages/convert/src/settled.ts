import { probeRows } from "@pipeport/conformance";
import { evaluate, guardReason, isOpenSetting, type Plan, settingsRefusal } from "@pipeport/plan";
import { scalarsOf } from "@pipeport/table";

/** No product of two such numbers overflows an integer. */
const ORDINARY = 2 ** 15;

/**
 * Refuses a plan in which probe rows hang on a setting that nothing has given. A row that no probe
 * stands for is still marked by the file, as is one whose type matters only since it is so large.
 */
export function checkSettled(plan: Plan): void {
  const open = plan.guards.filter(isOpenSetting);
  if (open.length === 0) return;
  const rows = probeRows(plan);
  const byReason = new Map(open.map((guard) => [guardReason(guard), guard]));
  const isOrdinary = (row: number): boolean =>
    Object.values(rows.row(row))
      .flatMap(scalarsOf)
      .every((value) => typeof value !== "number" || !(Math.abs(value) >= ORDINARY));
  const met = [...evaluate(plan, rows).faults].flatMap(([row, { reason }]) => {
    const guard = byReason.get(reason);
    return guard && (guard.needs !== "schema" || isOrdinary(row)) ? guard : [];
  });
  if (met.length > 0)
    throw settingsRefusal([...met, ...open.filter(({ needs }) => needs !== "schema")]);
}
