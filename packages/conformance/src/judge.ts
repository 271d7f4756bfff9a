import { InputError, quote } from "@pipeport/errors";
import {
  evaluate,
  ops,
  type Plan,
  type PlanColumn,
  planForFiles,
  planScorer,
  type Scorer,
  type StageName,
} from "@pipeport/plan";
import { type Cell, type Row, scalarsOf, type Table } from "@pipeport/table";
import { DEFAULT_TOLERANCE, type Gap, gapsBetween, statusOf, widestGap } from "./compare.js";

/** One scorer's answers, held against a reference. */
export interface Verdict {
  readonly agrees: boolean;
  /** The rows that were compared. */
  readonly rows: number;
  /** The rows that were not, because a file marks them as beyond it. */
  readonly rowsLeftOut: number;
  readonly rowsThatDiffer: number;
  readonly mismatch?: Mismatch;
}

/** The first row that differs. */
export interface Mismatch {
  /** From 1. */
  readonly row: number;
  readonly input: Row;
  readonly column: string;
  readonly expected: Cell;
  readonly actual: Cell;
  /** Why the scorer has no answer, if it has none. */
  readonly reason?: string;
  /** The smallest tolerance under which every row would pass. Infinity where none would. */
  readonly passingTolerance: number;
  /** The first stage whose output differs, and that output. Known only where a plan is. */
  readonly stage?: { readonly uid: string; readonly position: number; readonly column: string };
}

export interface Trial {
  readonly rows: Table;
  /** One for each row: its columns, or its `$status`. */
  readonly expected: readonly Row[];
  readonly columns: readonly string[];
  readonly tolerance?: number;
  /** The pipeline that the scorer should follow, to say at which stage it does not. */
  readonly plan?: Plan;
  /** Whether the scorer is a PMML or ONNX file. */
  readonly isFile: boolean;
  /** Whether a row is left out that a file marks invalid. */
  readonly filesMayReject?: boolean;
  /**
   * How many of the last rows are probes. One is left out if it is marked as pipeport's own gap, or
   * as invalid where the engine drops it. The rest are then the user's, of which none is.
   */
  readonly probes?: number;
}

export async function judge(scorer: Scorer, trial: Trial): Promise<Verdict> {
  const { rows, columns, plan, isFile, tolerance = DEFAULT_TOLERANCE } = trial;
  if (trial.expected.length !== rows.rowCount) {
    throw new InputError(
      `There are ${trial.expected.length} expected answers for ${rows.rowCount} rows.`,
    );
  }
  const sets = plan?.outputs.filter(({ isUnordered }) => isUnordered).map(({ name }) => name) ?? [];
  const labels = plan ? labelColumns(plan) : [];
  const scores = await scorer.score(rows);
  const actual = scores.toRows().map((row) => withSorted(row, sets));
  const inputs = rows.select((plan ?? scorer).inputs.map(({ name }) => name));
  const mayBeMarked = (row: number): boolean => {
    if (trial.probes === undefined)
      return isFile && (trial.filesMayReject || isBeyondPmml(inputs.row(row)));
    // Of a row's two faults, an optimizer decides whether the one that drops it comes first.
    const isDropped = statusOf(trial.expected[row]) === "skipped";
    const isOurs = !!scores.faults.get(row)?.isUnsupported;
    return row >= rows.rowCount - trial.probes && (isOurs || isDropped);
  };
  const counts = { rows: 0, rowsLeftOut: 0, rowsThatDiffer: 0 };
  let first: { row: number; gaps: Gap[]; answer: Row } | undefined;
  let passingTolerance = 0;
  trial.expected.forEach((expected, row) => {
    const gaps = gapsBetween(withSorted(expected, sets), actual[row], columns, tolerance, labels);
    if (gaps.length > 0 && statusOf(actual[row]) === "invalid" && mayBeMarked(row)) {
      counts.rowsLeftOut++;
      return;
    }
    counts.rows++;
    if (gaps.length === 0) return;
    counts.rowsThatDiffer++;
    passingTolerance = Math.max(passingTolerance, ...gaps.map(({ size }) => size));
    first ??= { row, gaps, answer: actual[row] };
  });
  if (!first) return { agrees: true, ...counts };

  const { row, gaps, answer } = first;
  const blamed = plan && (await firstStageToDiffer(scorer, trial, plan, row, gaps, answer));
  const {
    column,
    expected,
    actual: found,
  } = gaps.find(({ name }) => name === blamed?.column) ?? gaps[0];
  const stage = blamed && {
    uid: blamed.stage.uid,
    position: blamed.stage.position,
    column: blamed.column,
  };
  const mismatch = {
    row: row + 1,
    input: inputs.row(row),
    column,
    expected,
    actual: found,
    reason: scores.faults.get(row)?.reason,
    passingTolerance,
    stage,
  };
  return { agrees: false, ...counts, mismatch };
}

/** The outputs that hold a class, alone or beside those of other targets. */
function labelColumns({ outputs, targets }: Plan): string[] {
  const classifiers = targets.filter(({ predictionIs }) => predictionIs !== "value");
  const labels = classifiers.map(({ prediction }) => prediction);
  const holdsLabels = ({ value }: PlanColumn): boolean =>
    ops.partsOf(value).every((part) => labels.includes(part));
  return outputs.filter(holdsLabels).map(({ name }) => name);
}

function withSorted(row: Row, names: readonly string[]): Row {
  const lists = names.flatMap((name) =>
    Array.isArray(row[name]) ? [[name, row[name].toSorted()]] : [],
  );
  return lists.length > 0 ? { ...row, ...Object.fromEntries(lists) } : row;
}

function isBeyondPmml(row: Row): boolean {
  return Object.values(row)
    .flatMap(scalarsOf)
    .some((value) => value === Infinity || value === -Infinity || Object.is(value, -0));
}

async function firstStageToDiffer(
  scorer: Scorer,
  trial: Trial,
  plan: Plan,
  row: number,
  gaps: readonly Gap[],
  answer: Row,
): Promise<{ stage: StageName; column: string } | undefined> {
  const table = trial.rows.take([row]);
  const isStatus = gaps[0].name === "$status";
  const isOutput = (name: string): boolean => plan.outputs.some((output) => output.name === name);
  // A file blanks the outputs of a row that it turns away, so they say nothing of their stage.
  const names = plan.columns.map(({ name }) => name).filter((name) => !isOutput(name));
  const differing = new Set(gaps.map(({ name }) => name));
  if (trial.isFile) {
    const [wanted, found] = await Promise.all(
      [planScorer(planForFiles(plan).plan), scorer].map((each) => each.trace(table, names)),
    );
    for (const [key, cell] of Object.entries(found)) {
      const [, name = key, slot] = key in wanted ? [] : (/^(.*)\[(\d+)\]$/s.exec(key) ?? []);
      const reference =
        slot === undefined ? wanted[name] : scalarsOf(wanted[name] ?? null)[Number(slot)];
      if (reference === undefined) continue;
      if (widestGap(name, reference, cell).size > (trial.tolerance ?? DEFAULT_TOLERANCE))
        differing.add(name);
    }
  }
  const column = plan.columns.find(({ name }) => differing.has(name));
  if (column?.stage) return { stage: column.stage, column: column.name };
  const reasons = [evaluate(plan, table).faults.get(0)?.reason, answer.$reason].map(String);
  const stage = plan.guards.find((guard) =>
    reasons.some((reason) => reason.startsWith(`${guard.stage?.uid}:`)),
  )?.stage;
  return isStatus && stage ? { stage, column: "$status" } : undefined;
}

export function describeMismatch({ rowsThatDiffer, rows, mismatch }: Verdict): string {
  if (!mismatch) return "";
  const { row, column, expected, actual, passingTolerance, stage, input } = mismatch;
  const show = (cell: unknown): string =>
    JSON.stringify(cell, (_, value) =>
      typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))
        ? String(value)
        : value,
    ).slice(0, 400);
  // Rounded up, so that the figure shown does pass.
  const passing = Number((passingTolerance * 1.05).toPrecision(2));
  return [
    `${rowsThatDiffer} of ${rows} rows differ. The first is row ${row}, column ${quote(column)}: expected ${show(expected)}, got ${show(actual)}.`,
    Number.isFinite(passing)
      ? `The smallest tolerance that would pass is ${passing.toExponential()}.`
      : "No tolerance would pass.",
    ...(stage
      ? [
          `The first stage whose output differs is stage ${stage.position}, ${stage.uid}, in ${quote(stage.column)}.`,
        ]
      : []),
    `The row is ${show(input)}.`,
  ].join("\n");
}
