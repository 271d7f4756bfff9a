import { FILE_FORMATS } from "@pipeport/engine-api";
import { InputError, quote, RefusalError } from "@pipeport/errors";
import type { Scorer } from "@pipeport/plan";
import { type Row, readWholeTable, type Schema } from "@pipeport/table";
import { DEFAULT_TOLERANCE } from "./compare.js";
import { openForms, readInput, STATUS, type VerifyOptions } from "./forms.js";
import { judge, type Verdict } from "./judge.js";

/** How one form of a model fared. */
export type Check = {
  /** "pipeline", "pmml" or "onnx" for what was made in memory, and else a file's path. */
  readonly subject: string;
  /** "recorded answers", or the subject that stood in for them. */
  readonly reference: string;
} & ({ readonly verdict: Verdict } | { readonly refusal: string });

export interface Report {
  readonly columns: readonly string[];
  /** How far a number may be from the reference: as given, or by the engine's own precision. */
  readonly tolerance: number;
  readonly warnings: readonly string[];
  readonly checks: readonly Check[];
}

export const RECORDED = "recorded answers";

/**
 * Scores the same rows with each model. Saved pipelines among `paths` are joined; if no PMML or ONNX
 * file is given beside them, both are made in memory.
 */
export async function verify(paths: readonly string[], options: VerifyOptions): Promise<Report> {
  const { files, compiled, first, plan, tolerance, scorerFor } = await openForms(paths, options);
  if (!plan && files.length < 2 && !options.expected) {
    throw new InputError(
      `There is nothing to compare ${paths[0]} with. Give --expected, or another model.`,
    );
  }
  const rows = await readInput(first, options);
  if (rows.rowCount === 0) throw new InputError(`${options.input} has no rows.`);
  const recorded =
    options.expected === undefined ? undefined : await readAnswers(options.expected, first.outputs);
  const expected = recorded?.answers ?? (await first.score(rows)).toRows();
  const columns = recorded?.columns ?? first.outputs.map(({ name }) => name);
  const firstName = plan ? "pipeline" : files[0];
  const reference = recorded ? RECORDED : firstName;

  const trial = {
    rows,
    expected,
    columns,
    plan,
    tolerance: options.tolerance ?? tolerance ?? DEFAULT_TOLERANCE,
    filesMayReject: options.filesMayReject,
    probes: options.probes,
  };
  const checks: Check[] = [];
  const check = async (
    subject: string,
    open: () => Promise<Scorer>,
    isFile = true,
  ): Promise<void> => {
    try {
      checks.push({ subject, reference, verdict: await judge(await open(), { ...trial, isFile }) });
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      checks.push({ subject, reference, refusal: error.message });
    }
  };
  if (recorded) await check(firstName, async () => first, !plan);
  const { formats = FILE_FORMATS } = options;
  const others = !plan ? files.slice(1) : files.length > 0 ? files : formats;
  for (const subject of others) await check(subject, () => scorerFor(subject, columns));
  const warnings = (plan && compiled?.warnings) ?? [];
  return { columns, tolerance: trial.tolerance, warnings, checks };
}

async function readAnswers(
  path: string,
  outputs: Schema,
): Promise<{ answers: Row[]; columns: string[] }> {
  const table = await readWholeTable(path, [...outputs, STATUS], { mayLack: true });
  const [fault] = table.faults.values();
  if (fault) throw new InputError(`${fault.reason}.`);
  const columns = outputs.map(({ name }) => name).filter((name) => table.has(name));
  const hasNoAnswer = table.has(STATUS.name) && table.toRows().every((row) => row[STATUS.name]);
  if (columns.length === 0 && !hasNoAnswer) {
    const names = outputs.map(({ name }) => quote(name)).join(", ");
    throw new InputError(`${path} has none of the model's outputs, which are ${names}.`);
  }
  return { answers: table.toRows(), columns };
}
