/** `npm run fuzz:export -- --seed 1 --pipelines 300` */
import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { convert } from "@pipeport/cli";
import { describeMismatch, readCase, verify } from "@pipeport/conformance";
import { FILE_FORMATS, type FileFormat } from "@pipeport/engine-api";
import { PipeportError } from "@pipeport/errors";
import { isJsonObject } from "@pipeport/files";
import { openSource, scorerOf } from "@pipeport/runtime";
import { type Schema, Table, toJson } from "@pipeport/table";
import { writeCase } from "../cases.js";
import { answerIn, type JsonRow, type Oracle, oracleOn, sourcesOf } from "../oracle.js";
import { Random } from "../random.js";
import { FLAGS } from "../report.js";
import { isRefusal } from "../trial.js";
import { drawExportPipeline, type ExportPipeline } from "./export-pipelines.js";
import { forSpark } from "./pipeline-trials.js";

const OPTIONS = {
  seed: FLAGS.seed,
  output: FLAGS.output,
  spark: { type: "string", default: "4.3" },
  pipelines: { type: "string", default: "20" },
} as const;
/** Spark turns down many a drawn pipeline, but not so many in a row. */
const MOST_FAILURES = 50;

interface Outcome {
  /** What it is counted as. */
  readonly tags: readonly string[];
  readonly fault?: string;
}

/**
 * Gives the exit code. `environmentOf` puts the wheel into `site`, and gives the variables under
 * which `python` has it, XGBoost and a release of Spark.
 */
export async function fuzzExport(
  args: readonly string[],
  environmentOf: (release: string, site: string) => NodeJS.ProcessEnv | undefined,
): Promise<number> {
  const { values: flags } = parseArgs({ args: [...args], options: OPTIONS });
  const scratch = mkdtempSync(join(tmpdir(), "pipeport-fuzz-"));
  const env = environmentOf(flags.spark, join(scratch, "site"));
  if (!env) throw new Error(`Cannot install Spark ${flags.spark}.`);
  const script = join(sourcesOf("spark"), "export_oracle.py");
  const python = spawn("python", [script], {
    env,
    cwd: scratch,
    stdio: ["pipe", "pipe", "ignore"],
  });
  const spark = oracleOn(python, "export");
  const counts = new Map<string, number>();
  let [faults, failures] = [0, 0];
  try {
    for (let seed = Number(flags.seed), done = 0; done < Number(flags.pipelines); seed++) {
      const folder = join(flags.output, `export-${seed}`);
      const pipeline = drawExportPipeline(new Random(seed));
      const outcome = await tried(pipeline, spark, scratch, folder).catch(failed);
      failures = outcome ? 0 : failures + 1;
      if (failures > MOST_FAILURES) throw new Error("Spark fits nothing.");
      if (!outcome) continue;
      done++;
      for (const tag of outcome.tags) counts.set(tag, (counts.get(tag) ?? 0) + 1);
      console.log(`Seed ${seed}: ${outcome.tags.join(", ")}`);
      if (outcome.fault === undefined) rmSync(folder, { recursive: true });
      else console.log(`Fault ${++faults}, in ${folder}: ${outcome.fault}`);
    }
  } finally {
    spark.stop();
    rmSync(scratch, { recursive: true, force: true });
  }
  for (const [tag, count] of [...counts].sort()) console.log(`${count} ${tag}`);
  return Number(faults > 0);
}

function failed(error: unknown): Outcome {
  if (!(error instanceof PipeportError)) throw error;
  return { tags: ["failed"], fault: error.message };
}

/** Undefined where Spark cannot fit it. `folder` becomes a case of the fresh rows. */
async function tried(
  pipeline: ExportPipeline,
  spark: Oracle,
  scratch: string,
  folder: string,
): Promise<Outcome | undefined> {
  const { stages, schema, training, rows, frame, outputs, timeZone, ansi, sampleRows } = pipeline;
  const model = join(scratch, "model");
  const reply = await spark.ask({
    settings: { "spark.sql.session.timeZone": timeZone, "spark.sql.ansi.enabled": ansi },
    schema: forSpark(schema),
    ...{ stages, training, rows, outputs, path: model },
  });
  const given = answerIn(reply);
  if (!given) return undefined;
  const answer = { ...given, rows: given.rows.map(withPlainVectors) };
  const [about, settings] = [JSON.stringify(stages), { timeZone, ansi }];
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeCase(folder, { about, engine: "Spark", model, schema, rows, settings, answer });
  writeFileSync(join(folder, "frame.jsonl"), frame.map((row) => `${toJson(row)}\n`).join(""));

  const formats = await formatsTaken(folder, scratch);
  if (formats.length === 0) return { tags: ["refused by convert"] };
  const kinds = [
    /xgboost/.test(about) ? "with a booster" : [],
    /SQL/.test(about) ? "with SQL" : [],
  ];
  const tags = [...kinds.flat(), ...formats.map((format) => `as ${format}`)];
  const request = { outputs, formats, sampleRows, folder: scratch };
  let exported = await spark.ask({ ...request, frame });
  const held = exported.error ? await rowsHeld(frame, schema, formats, scratch) : frame;
  if (held.length < frame.length && exported.error?.includes("The row is yours")) {
    tags.push("stopped for a row that a file marks, and tried without");
    exported = await spark.ask({ ...request, frame: held });
  }
  const isUnprovable = exported.error?.includes("too few rows");
  if (isUnprovable && answer.rows.every((row) => "$status" in row))
    return { tags: [...tags, "stopped, as Spark scores no row"] };
  if (exported.error) return { tags: [...tags, "stopped"], fault: exported.error };
  tags.push(exported.needsSentinels ? "exported with sentinels" : "exported");

  const [models, options] = readCase(folder);
  const files = formats.map((format) => join(scratch, `model.${format}`));
  // As probes, so that a row is let off only where it is marked as pipeport's own gap.
  const { checks } = await verify([...models, ...files], { ...options, probes: rows.length });
  const faults = checks.flatMap((check) => {
    if ("refusal" in check) return check.refusal;
    return check.verdict.agrees ? [] : `${check.subject}: ${describeMismatch(check.verdict)}`;
  });
  const isPartial = checks.some((check) => "verdict" in check && check.verdict.rowsLeftOut > 0);
  if (isPartial) tags.push("with no answer for a fresh row");
  if (faults.length > 0) return { tags: [...tags, "differ on fresh rows"], fault: faults[0] };
  return { tags: [...tags, "agree on fresh rows"] };
}

async function formatsTaken(folder: string, scratch: string): Promise<FileFormat[]> {
  const [models, options] = readCase(folder);
  const formats: FileFormat[] = [];
  for (const format of FILE_FORMATS) {
    try {
      await convert(models, join(scratch, `trial.${format}`), { ...options, check: false });
      formats.push(format);
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
  }
  return formats;
}

/** The rows that no file marks as a gap of pipeport's. */
async function rowsHeld(
  rows: readonly JsonRow[],
  schema: Schema,
  formats: readonly FileFormat[],
  scratch: string,
): Promise<JsonRow[]> {
  const scores: Table[] = [];
  for (const format of formats) {
    const scorer = await scorerOf(await openSource([join(scratch, `trial.${format}`)], {}), {});
    scores.push(await scorer.score(Table.fromRows(rows, schema)));
  }
  return rows.filter((_, row) => !scores.some(({ faults }) => faults.get(row)?.isUnsupported));
}

/** Spark's JSON has a vector as the struct in which it is stored. */
function withPlainVectors(row: JsonRow): JsonRow {
  const plain = (cell: unknown): unknown => {
    if (!isJsonObject(cell)) return cell;
    const { type, size, indices, values } = cell;
    return type === 1 ? values : { size, indices, values };
  };
  return Object.fromEntries(Object.entries(row).map(([name, cell]) => [name, plain(cell)]));
}
