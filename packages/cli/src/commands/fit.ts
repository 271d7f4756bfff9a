import { checkDestination } from "@pipeport/spark";
import type { Argv, InferredOptionTypes } from "yargs";
import {
  JSON_FLAG,
  MODEL_FLAGS,
  modelOptions,
  ROW_FLAGS,
  readOptions,
  single,
} from "../model-flags.js";
import { printJson, showGuess, tell, warn } from "../print.js";

const FLAGS = {
  input: {
    ...single("The training rows, or - for standard input"),
    alias: "i",
    demandOption: true,
  },
  output: { ...single("The folder for the fitted model"), alias: "o", demandOption: true },
  overwrite: { type: "boolean", describe: "Replace a model that is already saved there" },
  schema: MODEL_FLAGS.schema,
  plugin: MODEL_FLAGS.plugin,
  ...ROW_FLAGS,
  ...JSON_FLAG,
} as const;

export function fit(parser: Argv): void {
  parser.command({
    command: "fit <pipeline>",
    describe: "Fit a pipeline, and save it in Spark's format",
    builder: (command: Argv) =>
      command
        .positional("pipeline", {
          type: "string",
          demandOption: true,
          describe: "An unfitted pipeline: a folder or zip that Spark saved, or a JSON file",
        })
        .options(FLAGS)
        .example("$0 fit pipeline.json -i train.csv -o model", "Fit on a file"),
    handler: run,
  });
}

async function run(flags: InferredOptionTypes<typeof FLAGS> & { pipeline: string }): Promise<void> {
  const { input, output, overwrite } = flags;
  // Imported only now, so that the other commands start no slower for it.
  const { Pipeline, readTrainingRows } = await import("@pipeport/pipeline-fit");
  const { schema, stages } = await modelOptions({
    sample: undefined,
    select: undefined,
    ansi: undefined,
    "input-vectors": undefined,
    ...flags,
  });
  const pipeline = await Pipeline.load(flags.pipeline, { stages });
  checkDestination(output, { overwrite });
  const table = await readTrainingRows(pipeline, input, schema, readOptions(flags));
  if (!schema && table.rowCount > 0) showGuess(table.schema);

  const warnings = new Set<string>();
  const onWarning = (warning: string): void => {
    if (!warnings.has(warning)) warn([warning]);
    warnings.add(warning);
  };
  const model = pipeline.fit(table, undefined, { onProgress: tell, onWarning });
  await model.save(output, { overwrite });
  const fitted = model.steps().map(({ uid, className }) => ({ uid, className }));
  if (flags.json)
    printJson({ output, rows: table.rowCount, stages: fitted, warnings: [...warnings] });
  else tell(`Saved the fitted model in ${output}.`);
}
