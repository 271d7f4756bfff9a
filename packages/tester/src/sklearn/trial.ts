/** One drawn pipeline: the evaluator and both files against scikit-learn, on hostile rows and on probes. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  describeMismatch,
  probeRows,
  readCase,
  readInput,
  type Verdict,
  verify,
} from "@pipeport/conformance";
import { ModelFile } from "@pipeport/engine-api";
import { RefusalError } from "@pipeport/errors";
import { evaluate, type Plan, planForFiles, planScorer, upTo } from "@pipeport/plan";
import { compileSource, openFile } from "@pipeport/runtime";
import { type Table, writeTables } from "@pipeport/table";
import type { SklearnOracle } from "./oracle.js";

const [MOST_PROBES, MOST_PER_CAUSE] = [150, 2];

export interface Outcome {
  readonly about: string;
  /** Why the model, or one of its files, was refused. */
  readonly refusals: Readonly<Record<string, string>>;
  readonly difference?: string;
  /** Whether the rows that `export` tries show it, so that nothing would be written. */
  readonly isCaught?: boolean;
  readonly rows: number;
  /** The rows for which pipeport says that it has no answer. */
  readonly marked: number;
}

/** Leaves a case in the folder. Its first rows are those of the proof, and the hostile ones follow. */
export async function trial(
  oracle: SklearnOracle,
  seed: number,
  only: string,
  folder: string,
): Promise<Outcome> {
  const outcome = { about: "", refusals: {}, rows: 0, marked: 0 };
  const at = (name: string): string => join(folder, name);
  try {
    const drawn = await oracle.ask("draw", { seed, folder, only });
    outcome.about = drawn.string("about");
    const { plan } = compileSource(await openFile(ModelFile.at(at("model")), {}), {});
    const [inputs, outputs] = [plan.inputs, plan.outputs].map((own) => own.map(({ name }) => name));
    const probes = thinned(probeRows(planForFiles(plan).plan));
    await writeTables(at("input.jsonl"), probes.schema, [probes]);
    const sample = await oracle.ask("sample", { inputs, probes: at("input.jsonl") });
    const proof = await batchesOf(plan, sample.strings("proof"), at("input.jsonl"));
    const later = await batchesOf(plan, sample.strings("later"), at("input.jsonl"));
    const batches = [...proof.batches, ...later.batches];
    if (batches.flat().length === 0) return { ...outcome, marked: proof.marked + later.marked };
    const answers = await oracle.ask("answer", { batches, columns: outputs });
    writeLines(at("input.jsonl"), batches.flat());
    writeLines(at("expected.jsonl"), answers.strings("lines"));
    writeFileSync(at("case.json"), JSON.stringify({ engine: drawn.string("engine"), outputs }));

    const { checks } = await verify(...readCase(folder));
    const verdicts = checks.flatMap((check) =>
      "verdict" in check ? { ...check.verdict, ...check } : [],
    );
    const isCaught = ({ mismatch }: Verdict): boolean =>
      (mismatch?.row ?? 0) <= proof.batches.flat().length;
    const failures = verdicts.filter(({ agrees }) => !agrees);
    const worst = failures.find((own) => !isCaught(own)) ?? failures.at(0);
    return {
      about: outcome.about,
      refusals: Object.fromEntries(
        checks.flatMap((check) => ("refusal" in check ? [[check.subject, check.refusal]] : [])),
      ),
      difference: worst && `${worst.subject}: ${describeMismatch(worst)}`,
      isCaught: worst && isCaught(worst),
      rows: verdicts[0].rows,
      marked: proof.marked + later.marked,
    };
  } catch (error) {
    if (error instanceof RefusalError) return { ...outcome, refusals: { pipeline: error.message } };
    return { ...outcome, difference: error instanceof Error ? error.stack : String(error) };
  }
}

/** The engine must be asked alone about a row on which it raises, so a few stand for each cause. */
async function batchesOf(
  plan: Plan,
  lines: readonly string[],
  input: string,
): Promise<{ batches: string[][]; marked: number }> {
  writeLines(input, lines);
  const { faults } = evaluate(
    planForFiles(plan).plan,
    await readInput(planScorer(plan), { input }),
  );
  const byCause = new Map<string, string[]>();
  for (const [row, { reason, isUnsupported }] of faults)
    if (!isUnsupported) byCause.set(reason, [...(byCause.get(reason) ?? []), lines[row]]);
  const alone = [...byCause.values()].flatMap((own) => own.slice(0, MOST_PER_CAUSE));
  return {
    batches: [lines.filter((_, row) => !faults.has(row)), ...alone.map((line) => [line])],
    marked: [...faults.values()].filter(({ isUnsupported }) => isUnsupported).length,
  };
}

function writeLines(path: string, lines: readonly string[]): void {
  writeFileSync(path, `${lines.join("\n")}\n`);
}

function thinned(rows: Table): Table {
  const stride = Math.ceil(rows.rowCount / MOST_PROBES);
  return rows.take(upTo(rows.rowCount).filter((row) => row % stride === 0));
}
