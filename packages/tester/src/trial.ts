/** Holds a saved pipeline to an engine's answers, and each of its files to the evaluator's. */
import { PipelineModel } from "@pipeport/cli";
import { buildArtifact, describeMismatch, judge } from "@pipeport/conformance";
import { FILE_FORMATS, type FileFormat } from "@pipeport/engine-api";
import { InputError, RefusalError } from "@pipeport/errors";
import { evaluate, type Plan, type Settings } from "@pipeport/plan";
import { fileSource, scorerOf } from "@pipeport/runtime";
import { describeType, type Schema, Table, toJson, toSchema } from "@pipeport/table";
import { isOnlyRounded, isSameCell, isSameType } from "./compare.js";
import type { Answer, JsonRow } from "./oracle.js";

export interface Trial {
  readonly about: string;
  readonly engine: "Spark" | "Flink";
  /** The folder of the saved pipeline. */
  readonly model: string;
  readonly schema: Schema;
  readonly rows: readonly JsonRow[];
  /** Those of the engine's session. */
  readonly settings: Settings;
  readonly answer: Answer;
}

export type Leg = "native" | FileFormat;

export interface Difference {
  readonly leg: Leg;
  readonly detail: string;
  readonly row?: number;
}

export interface Outcome {
  readonly refusals: Readonly<Partial<Record<Leg, string>>>;
  /** The rows that the evaluator marks as a gap of pipeport's. */
  readonly unsupportedRows: number;
  /** The first value or type that is wrong. */
  readonly difference?: Difference;
  /** The first row on which only one side throws. */
  readonly throwsAlone?: Difference;
}

export function isRefusal(error: unknown): boolean {
  return error instanceof RefusalError || error instanceof InputError;
}

export async function planOf(trial: Trial, settings?: Settings): Promise<Plan> {
  const select = toSchema(trial.answer.schema).map(({ name }) => name);
  const model = await PipelineModel.load(trial.model);
  return model.compile({
    schema: trial.schema,
    select,
    hasDefaults: true,
    ...trial.settings,
    ...settings,
  }).plan;
}

export async function tryAllLegs(trial: Trial): Promise<Outcome> {
  const refusals: Partial<Record<Leg, string>> = {};
  let outcome: Outcome = { refusals, unsupportedRows: 0 };
  let leg: Leg = "native";
  try {
    const plan = await planOf(trial);
    const rows = Table.fromRows(trial.rows, trial.schema).conformedTo(plan.inputs);
    outcome = { refusals, ...againstEngine(trial, plan, rows) };
    for (const format of FILE_FORMATS) {
      if (outcome.difference) break;
      leg = format;
      try {
        outcome = { ...outcome, difference: await inFile(format, plan, rows) };
      } catch (error) {
        if (!(error instanceof RefusalError)) throw error;
        refusals[format] = error.message;
      }
    }
    return outcome;
  } catch (error) {
    if (leg === "native" && isRefusal(error))
      return { ...outcome, refusals: { native: String(error) } };
    const trace = String(error instanceof Error ? error.stack : error);
    return { ...outcome, difference: { leg, detail: trace.split("\n", 3).join("") } };
  }
}

function againstEngine(trial: Trial, plan: Plan, rows: Table): Omit<Outcome, "refusals"> {
  const columns = toSchema(trial.answer.schema);
  const odd = columns.findIndex(({ type }, at) => !isSameType(type, plan.outputs[at].type));
  if (odd >= 0) {
    const [ours, theirs] = [plan.outputs[odd], columns[odd]].map(({ type }) => describeType(type));
    return {
      unsupportedRows: 0,
      difference: { leg: "native", detail: `a ${ours} for a ${theirs}` },
    };
  }
  const scored = evaluate(plan, rows);
  const [ours, theirs] = [scored, Table.fromRows(trial.answer.rows, plan.outputs)].map((table) =>
    table.toRows(),
  );
  const isUnsupported = (row: number): boolean => !!scored.faults.get(row)?.isUnsupported;
  const differences = trial.answer.rows.flatMap(({ $status, $reason }, row) => {
    const agrees =
      ours[row].$status === $status &&
      ($status ||
        columns.every(({ name, type }) => isSameCell(theirs[row][name], ours[row][name], type)));
    if (agrees || isUnsupported(row)) return [];
    const given = toJson($status ? ($reason ?? $status) : theirs[row]);
    const detail = `${trial.engine} gives ${given}, and pipeport ${toJson(ours[row])}, for ${toJson(rows.row(row))}`;
    const isThrow = [ours[row].$status, $status].includes("invalid");
    return { leg: "native" as const, detail, row, isThrow };
  });
  return {
    unsupportedRows: ours.filter((_, row) => isUnsupported(row)).length,
    difference: differences.find(({ isThrow }) => !isThrow),
    throwsAlone: differences.find(({ isThrow }) => isThrow),
  };
}

async function inFile(
  format: FileFormat,
  plan: Plan,
  rows: Table,
): Promise<Difference | undefined> {
  const columns = plan.outputs.map(({ name }) => name);
  const source = await fileSource(format, buildArtifact(plan, format).file, format);
  const verdict = await judge(await scorerOf(source, { select: columns }), {
    rows,
    expected: evaluate(plan, rows).toRows(),
    columns,
    plan,
    isFile: true,
    filesMayReject: true,
  });
  const { mismatch } = verdict;
  if (!mismatch || isOnlyRounded(mismatch, plan.outputs[0].type)) return undefined;
  const detail = describeMismatch(verdict).replaceAll("\n", " ");
  return { leg: format, detail, row: mismatch.row - 1 };
}
