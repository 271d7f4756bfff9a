import { existsSync } from "node:fs";
import { CheckError, InputError } from "@pipeport/errors";
import { readText } from "@pipeport/files";
import { labelsOf } from "@pipeport/onnx-scorer";
import type { Scorer } from "@pipeport/plan";
import type { ScorerOptions, Source } from "@pipeport/runtime";
import {
  type Counts,
  compileOutputs,
  type ScoreOptions,
  scoreRows,
  scorerOf,
  startThreads,
  type Thread,
  watchFolder,
  withClassLabel,
  withSampleOf,
} from "@pipeport/runtime";
import {
  describeType,
  partsOf,
  readTables,
  sampleSchema,
  scalarsOf,
  sizeOf,
  toSchema,
} from "@pipeport/table";
import type { Argv, InferredOptionTypes } from "yargs";
import { EXPLAIN_FLAGS, explanationOptions } from "../explain-flags.js";
import {
  JSON_FLAG,
  MODEL_FLAGS,
  MODELS,
  NAMING_FLAGS,
  numeric,
  openModel,
  ROW_FLAGS,
  readOptions,
  repeatable,
  sampleOptions,
  single,
} from "../model-flags.js";
import { inOwnFlags, ON_SPARK_FLAGS } from "../on-spark-flags.js";
import { ONNX_FLAGS, onnxParams } from "../onnx-flags.js";
import { aligned, print, printJson, showGuess, tell, warn } from "../print.js";
import { Progress } from "../progress.js";

const WATCH_FLAGS = {
  watch: single("A folder to score each file of, as it arrives. --output is then a folder"),
  settle: numeric("The seconds for which a file must not change to count as complete [default: 2]"),
  once: { type: "boolean", describe: "Score the files that are there, and end" },
} as const;

const FLAGS = {
  input: {
    ...single("The rows: a file, a folder of part files, or - for standard input"),
    alias: "i",
  },
  output: {
    ...single("Where the scores go: a file, a folder/, or - for standard output"),
    alias: "o",
    default: "-",
  },
  "output-format": single("As --input-format [default: by extension, or jsonl]"),
  "on-invalid": {
    choices: ["fail", "skip", "mark"],
    default: "fail",
    describe: "For a bad row: stop, leave it out, or write its $status and $reason",
  },
  keep: repeatable("An input column to write before the scores. May repeat"),
  "keep-all": { type: "boolean", describe: "Write every input column before the scores" },
  "class-label": {
    type: "boolean",
    describe: "Add predictedLabel: the label of the class whose index is a classifier's prediction",
  },
  "match-categories": {
    type: "boolean",
    describe: "Read a text as the category that it misses only by case, padding or encoding",
  },
  threads: numeric("For a pipeline or PMML [default: 2 for a large input, else 1]"),
  ...MODEL_FLAGS,
  ...NAMING_FLAGS,
  ...JSON_FLAG,
  ...EXPLAIN_FLAGS,
  ...ROW_FLAGS,
  ...ONNX_FLAGS,
  ...WATCH_FLAGS,
  ...ON_SPARK_FLAGS,
} as const;

type Flags = InferredOptionTypes<typeof FLAGS> & { model: string[] };

export function score(parser: Argv): void {
  parser.command({
    command: "score [model..]",
    describe: "Score rows with any kind of model",
    builder: (command: Argv) =>
      command
        .positional("model", { ...MODELS, demandOption: false, default: [] })
        .options(FLAGS)
        .group(Object.keys(EXPLAIN_FLAGS), "Explaining:")
        .group(Object.keys(ROW_FLAGS), "Reading rows:")
        .group(Object.keys(ONNX_FLAGS), "ONNX files and SavedModels:")
        .group(Object.keys(ON_SPARK_FLAGS), "As TensorFlowOnSpark:")
        .group(Object.keys(WATCH_FLAGS), "Watching a folder:")
        .example("$0 score model.onnx -i rows.csv -o scores.csv --keep id", "Score a file")
        .example("$0 score model.onnx --watch inbox -o scores", "Score files as they arrive"),
    handler: run,
  });
}

async function run(given: Flags): Promise<void> {
  const flags = { ...given, ...inOwnFlags(given) };
  checkUsage(flags);
  if (flags.verbose) await showInput(flags);
  const started = threadsAhead(flags);
  const { source, options: named } = await openModel(flags, {
    isOnSpark: flags.export_dir !== undefined,
  });
  const options =
    flags.input === undefined
      ? named
      : await withSampleOf(source, named, flags.input, readOptions(flags));
  const open = (chosen: ScorerOptions): Promise<Scorer> =>
    announcedScorer(
      source,
      { ...chosen, ...explanationOptions(flags), referenceOptions: sampleOptions(flags) },
      flags,
    );
  const scorer = await (flags["class-label"]
    ? withClassLabel(source, options, open)
    : open(options));
  // Scores that go to the terminal show their own progress.
  const isToTerminal = flags.output === "-" && process.stdout.isTTY;
  const progress = new Progress(!isToTerminal && flags.watch === undefined);
  const scoring: ScoreOptions = {
    ...readOptions(flags),
    columns: options.schema === undefined ? undefined : toSchema(options.schema),
    onInvalid: flags["on-invalid"],
    keep: flags["keep-all"] ? "all" : flags.keep,
    matchCategories: flags["match-categories"],
    outputFormat: flags["output-format"],
    threads: flags.threads,
    started,
    onProgress: (counts, share) => progress.show(counts, share),
    warn(message) {
      progress.erase();
      warn([message]);
    },
  };
  if (flags.input === undefined) return watch(scorer, flags, scoring);
  const counts = await scoreRows(scorer, flags.input, flags.output, scoring).finally(() =>
    progress.erase(),
  );
  if (flags.json && flags.output !== "-") printJson(counts);
  else tell(summary(counts));
}

/** A thread takes about as long to start as a model takes to load, so the two go on side by side. */
function threadsAhead({ input, model, threads }: Flags): Thread[] | undefined {
  if (input === undefined || !existsSync(input) || model.some((path) => path.endsWith(".onnx")))
    return undefined;
  return startThreads(sizeOf(partsOf(input)), threads);
}

function checkUsage({ input, watch, output, once, settle, threads = 1 }: Flags): void {
  const [, fault] =
    [
      [
        input === undefined && watch === undefined,
        "Give the rows with --input, or a folder to --watch",
      ],
      [input !== undefined && watch !== undefined, "Give --input or --watch, not both"],
      [watch !== undefined && output === "-", "--watch needs a folder as --output"],
      [
        watch === undefined && (once || settle !== undefined),
        "--once and --settle go with --watch",
      ],
      [settle !== undefined && !(settle >= 0), "--settle takes a number of seconds"],
      [!(Number.isInteger(threads) && threads > 0), "--threads takes a whole number above 0"],
    ].find(([isSo]) => isSo) ?? [];
  if (fault) throw new InputError(`${fault}.`);
}

/** A stream can be read only once, so nothing is shown of one. */
async function showInput(flags: Flags): Promise<void> {
  const { input } = flags;
  if (input === undefined || partsOf(input).some(({ size }) => size === undefined)) return;
  const schema = await sampleSchema(input, readOptions(flags));
  tell(`Columns\n${aligned(schema.map(({ name, type }) => [name, describeType(type)]))}`);
  for await (const table of readTables(input, schema, readOptions(flags))) {
    const rows = Array.from({ length: Math.min(table.rowCount, 5) }, (_, row) =>
      schema.map(({ name }) => scalarsOf(table.cell(name, row)).join(" ").slice(0, 40)),
    );
    tell(`First rows\n${aligned(rows)}`);
    break;
  }
}

async function announcedScorer(
  source: Source,
  options: ScorerOptions,
  flags: Flags,
): Promise<Scorer> {
  if (source.model.scorer) {
    const scorer = await scorerOf(source, { ...options, ...onnxParams(flags) });
    for (const field of scorer.outputs) {
      const labels = labelsOf(field);
      if (labels) tell(`The slots of ${field.name} are the classes ${JSON.stringify(labels)}.`);
    }
    return scorer;
  }
  const [misplaced] =
    Object.entries(flags).find(([name, value]) => name in ONNX_FLAGS && value !== undefined) ?? [];
  if (misplaced)
    throw new InputError(`--${misplaced} is for an ONNX file, not for ${source.path}.`);
  const compiled = await compileOutputs(source, options);
  showGuess(compiled.guessed);
  warn(compiled.warnings);
  return scorerOf(source, options, compiled);
}

/** With another value of one of these, the same files are another model. */
const CHANGES_MODEL = new Set([
  ...["select", "signature", "tags", "stand-in", "feature-names", "label", "conf"],
  ...["feed", "fetch", "softmax", "argmax", "threshold"],
  ...Object.keys(EXPLAIN_FLAGS),
]);

async function watch(scorer: Scorer, flags: Flags, scoring: ScoreOptions): Promise<void> {
  const { watch: folder = "", output, once, settle = 2 } = flags;
  if (!once) tell(`Watching ${folder}. Stop with Ctrl-C.`);
  const settings = JSON.stringify(
    Object.entries(flags)
      .filter(([name, value]) => CHANGES_MODEL.has(name) && value !== undefined)
      .sort(),
  );
  const modelPaths = flags.model;
  const { ansi, "time-zone": zone, "input-vectors": vectors } = flags;
  const schema = scoring.columns && JSON.stringify(scoring.columns);
  const plugin = flags.plugin?.map((path) => readText(path));
  const session = { ansi, "time-zone": zone, "input-vectors": vectors, schema, plugin };
  const options = { ...scoring, session, once, settleMillis: settle * 1000, modelPaths, settings };
  let failures = 0;
  for await (const arrival of watchFolder(scorer, folder, output, options)) {
    const isFailure = "error" in arrival;
    if (isFailure) failures++;
    if (flags.json) {
      print(JSON.stringify(isFailure ? { ...arrival, error: arrival.error.message } : arrival));
    } else if (isFailure) tell(`${arrival.input} is not scored. ${arrival.error.message}`);
    else tell(`${arrival.output}: ${summary(arrival)}`);
  }
  if (failures > 0) throw new CheckError(`${failures} of the files could not be scored.`);
}

function summary({ rows, scored, skipped, invalid }: Counts): string {
  return `Scored ${scored} of ${rows} rows: ${skipped} skipped, ${invalid} invalid.`;
}
