import { probeRows, withSentinelRows } from "@pipeport/conformance";
import { evaluate, type Plan, planForFiles, upTo } from "@pipeport/plan";
import { compileSource } from "@pipeport/runtime";
import { type Schema, type Table, writeTables } from "@pipeport/table";
import type { Argv, InferredOptionTypes } from "yargs";
import { JSON_FLAG, MODEL_FLAGS, MODELS, NAMING_FLAGS, openModel, single } from "../model-flags.js";
import { printJson, showGuess, tell } from "../print.js";

const FLAGS = {
  output: {
    ...single("The file of rows to write, in the format of its extension"),
    alias: "o",
    demandOption: true,
  },
  ...MODEL_FLAGS,
  ...NAMING_FLAGS,
  ...JSON_FLAG,
} as const;

export function probes(parser: Argv): void {
  parser.command({
    command: "probes <model..>",
    describe: "Write rows that try a model's categories, thresholds and nulls",
    builder: (command: Argv) =>
      command
        .positional("model", MODELS)
        .options(FLAGS)
        .example("$0 probes model/ -o rows.parquet", "Make rows for the engine to answer"),
    handler: run,
  });
}

async function run(flags: InferredOptionTypes<typeof FLAGS> & { model: string[] }): Promise<void> {
  const { source, options } = await openModel(flags);
  // The rows are for the engine, whose session has its own settings.
  const compiled = compileSource(source, { ...options, hasDefaults: true });
  const { guessed, unusedInputs = [] } = compiled;
  const guards = compiled.plan.guards.filter(({ needs }) => !needs);
  const plan = { ...compiled.plan, guards };
  showGuess(guessed);
  const rows = rowsFor(plan, unusedInputs);
  await writeTables(flags.output, rows.schema, [rows]);
  if (!flags.json) return tell(`Wrote ${rows.rowCount} rows to ${flags.output}.`);
  printJson({
    rows: rows.rowCount,
    inputs: rows.schema.map(({ name }) => name),
    outputs: plan.outputs.map(({ name }) => name),
    columns: plan.columns.flatMap(({ name, stage }) =>
      stage ? { name, stage: stage.uid, position: stage.position } : [],
    ),
  });
}

/** Without the rows to which a file is known to have no answer, though the engine may. */
function rowsFor(plan: Plan, unusedInputs: Schema): Table {
  const { plan: asFile, inputTests } = planForFiles(plan);
  const plain = probeRows({ ...asFile, inputs: [...asFile.inputs, ...unusedInputs] });
  const rows = withSentinelRows(plain, inputTests);
  const { faults } = evaluate(asFile, rows);
  return rows.take(upTo(rows.rowCount).filter((row) => !faults.get(row)?.isUnsupported));
}
