import { failOnInvalid } from "@pipeport/pipeline-model";
import {
  compileSource,
  planScorer,
  type Scorer,
  type ScorerOptions,
  type Source,
  scorerOf,
} from "@pipeport/runtime";
import { readTables, type Table, writeTables } from "@pipeport/table";
import type { Argv, InferredOptionTypes } from "yargs";
import {
  JSON_FLAG,
  MODEL_FLAGS,
  MODELS,
  NAMING_FLAGS,
  openModel,
  ROW_FLAGS,
  readOptions,
  single,
} from "../model-flags.js";
import { printJson, showGuess, tell, warn } from "../print.js";

const FLAGS = {
  input: {
    ...single("The rows: .csv, .jsonl or .libsvm, or - for standard input"),
    alias: "i",
    demandOption: true,
  },
  output: { ...single("Where the scores go, or - for standard output"), alias: "o", default: "-" },
  "on-invalid": {
    choices: ["fail", "skip", "mark"],
    default: "fail",
    describe:
      "For a row that the engine throws on: stop, leave it out, or write its $status and $reason",
  },
  ...MODEL_FLAGS,
  ...NAMING_FLAGS,
  ...ROW_FLAGS,
  "output-format": single("csv, jsonl or libsvm [default: by extension, or jsonl]"),
  ...JSON_FLAG,
} as const;

const ADVICE = "\nUse --on-invalid skip to leave such rows out, or --on-invalid mark to keep them.";

export function score(parser: Argv): void {
  parser.command({
    command: "score <model..>",
    describe: "Score rows with any kind of model",
    builder: (command: Argv) =>
      command
        .positional("model", MODELS)
        .options(FLAGS)
        .example("$0 score model.onnx -i rows.csv -o scores.jsonl", "Score a file"),
    handler: run,
  });
}

async function run(flags: InferredOptionTypes<typeof FLAGS> & { model: string[] }): Promise<void> {
  const { source, options } = await openModel(flags);
  const scorer = await announcedScorer(source, options);
  const counts = { rows: 0, scored: 0, skipped: 0, invalid: 0 };
  async function* scored(): AsyncGenerator<Table> {
    for await (const batch of readTables(flags.input, scorer.inputs, readOptions(flags))) {
      const table = await scorer.score(batch);
      if (flags["on-invalid"] === "fail") failOnInvalid(table, counts.rows, ADVICE);
      counts.rows += table.rowCount;
      counts.scored += table.rowCount - table.faults.size;
      for (const { status } of table.faults.values()) counts[status]++;
      yield table;
    }
  }
  const marks = flags["on-invalid"] === "mark";
  await writeTables(flags.output, scorer.outputs, scored(), {
    format: flags["output-format"],
    marks,
  });
  if (flags.json && flags.output !== "-") printJson(counts);
  else
    tell(
      `Scored ${counts.scored} of ${counts.rows} rows: ${counts.skipped} skipped, ${counts.invalid} invalid.`,
    );
}

async function announcedScorer(source: Source, options: ScorerOptions): Promise<Scorer> {
  if (source.kind === "onnx") return scorerOf(source, options);
  const { plan, guessed, warnings } = compileSource(source, options);
  showGuess(guessed);
  warn(warnings);
  return planScorer(plan);
}
