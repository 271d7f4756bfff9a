import { extname, resolve } from "node:path";
import { InputError, quote, RefusalError } from "@pipeport/errors";
import { writeWhole } from "@pipeport/files";
import { type Plan, planForFiles } from "@pipeport/pipeline-model";
import { checkOptions, type DocumentOptions, PMML_VERSIONS } from "@pipeport/pmml-builder";
import {
  type Artifact,
  buildArtifact,
  type ConversionReport,
  checkArtifact,
  compileSource,
  FILE_FORMATS,
  type FileFormat,
  writeOnnx,
} from "@pipeport/runtime";
import { describeType, readWholeTable } from "@pipeport/table";
import type { Argv, InferredOptionTypes } from "yargs";
import {
  JSON_FLAG,
  MODEL_FLAGS,
  MODELS,
  NAMING_FLAGS,
  openModel,
  repeatable,
  single,
} from "../model-flags.js";
import { byteCount, print, printJson, showGuess, warn } from "../print.js";

const FLAGS = {
  output: {
    ...repeatable("The .pmml or .onnx file to write. May repeat"),
    alias: "o",
    demandOption: true,
  },
  ...MODEL_FLAGS,
  ...NAMING_FLAGS,
  check: {
    type: "boolean",
    default: true,
    describe: "Score each file on probe rows first; --no-check skips that",
  },
  "pmml-version": {
    type: "string",
    choices: PMML_VERSIONS,
    describe: "The version of PMML to write [default: 4.4]",
  },
  "pmml-option": repeatable("An option of PMMLBuilder, such as compact=false. May repeat"),
  "pmml-verification": single("A file of rows to embed in the PMML, with their answers"),
  ...JSON_FLAG,
} as const;

const VERIFY_ADVICE = "To check against the engine's own answers, use: pipeport verify --expected";

type Flags = InferredOptionTypes<typeof FLAGS> & { model: string[] };

export function convert(parser: Argv): void {
  parser.command({
    command: "convert <model..>",
    describe: "Write a model as PMML or ONNX",
    builder: (command: Argv) =>
      command
        .positional("model", MODELS)
        .options(FLAGS)
        .example("$0 convert model/ -o model.pmml -o model.onnx", "Write both formats")
        .example(
          "$0 convert features/ model/ -o model.onnx",
          "Join a feature pipeline to its model",
        ),
    handler: run,
  });
}

async function run(flags: Flags): Promise<void> {
  const targets = [...new Set(flags.output)].map((path) => ({ path, format: formatOf(path) }));
  const clash = targets.find(({ path }) =>
    flags.model.some((model) => resolve(model) === resolve(path)),
  );
  if (clash) throw new InputError(`${clash.path} is the model itself. Write to another file.`);
  const { source, options } = await openModel(flags);
  if (source.kind === "tensorflow") {
    const paths = targets.map(({ path }) => path);
    reportNetwork(paths, writeOnnx(source.model, paths, options), flags);
    return;
  }
  const { plan, guessed, warnings: found } = compileSource(source, options);
  showGuess(guessed);
  const artifacts = buildAll(plan, targets, await pmmlOptions(flags, plan));
  const warnings = [
    ...found,
    ...planForFiles(plan).notes,
    ...artifacts.flatMap(({ notes }) => notes),
  ];
  warn(warnings);

  const files = [];
  for (const [at, artifact] of artifacts.entries()) {
    const { path, format } = targets[at];
    const verdict = flags.check ? await checkArtifact(plan, artifact, path) : undefined;
    files.push({ path, format, bytes: artifact.file.length, probeRows: verdict?.rows });
  }
  writeWhole(...artifacts.map(({ file }, at) => [targets[at].path, file] as const));

  if (flags.json) {
    const [inputs, outputs] = [plan.inputs, plan.outputs].map((fields) =>
      fields.map(({ name, type }) => ({ name, type: describeType(type) })),
    );
    printJson({ files, inputs, outputs, warnings });
    return;
  }
  for (const { path, bytes, probeRows } of files) {
    const checked =
      probeRows === undefined
        ? "Not checked."
        : `On ${probeRows} probe rows it agrees with pipeport's own evaluator.`;
    print(`Wrote ${path} (${byteCount(bytes)}). ${checked}`);
  }
  if (flags.check) print(VERIFY_ADVICE);
}

/** Only TensorFlow knows a SavedModel's answers, so there is nothing to probe the file against. */
function reportNetwork(
  paths: string[],
  { bytes, ...report }: ConversionReport,
  flags: Flags,
): void {
  warn(report.warnings);
  if (flags.json) {
    printJson({ files: paths.map((path) => ({ path, format: "onnx", bytes })), ...report });
    return;
  }
  for (const path of paths) print(`Wrote ${path} (${byteCount(bytes)}). It is valid ONNX.`);
  print(VERIFY_ADVICE);
}

function formatOf(path: string): FileFormat {
  const format = FILE_FORMATS.find((candidate) => extname(path).toLowerCase() === `.${candidate}`);
  if (format) return format;
  throw new InputError(
    `Cannot tell what to write to ${path}: its name must end in .pmml or .onnx.`,
  );
}

/** Tries every format before it refuses, so that one message holds all that is in the way. */
function buildAll(
  plan: Plan,
  targets: readonly { format: FileFormat }[],
  pmml: DocumentOptions,
): Artifact[] {
  const refusals: RefusalError[] = [];
  const artifacts = targets.flatMap(({ format }) => {
    try {
      return buildArtifact(plan, format, pmml);
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      refusals.push(error);
      return [];
    }
  });
  if (refusals.length === 0) return artifacts;
  throw refusals.length === 1
    ? refusals[0]
    : new RefusalError(
        "write either format",
        refusals.flatMap(({ blockers }) => blockers),
      );
}

async function pmmlOptions(flags: Flags, plan: Plan): Promise<DocumentOptions> {
  const entries = (flags["pmml-option"] ?? []).map((text) => {
    const [, name, value] = /^([^=]+)=(.*)$/.exec(text) ?? [];
    if (!name) throw new InputError(`--pmml-option takes name=value, not ${quote(text)}.`);
    return [name, value === "true" ? true : value === "false" ? false : value];
  });
  const options: object = Object.fromEntries(entries);
  checkOptions(options);
  const path = flags["pmml-verification"];
  const isInput = (name: string): boolean => plan.inputs.some((input) => input.name === name);
  const fields = [...plan.inputs, ...plan.outputs.filter(({ name }) => !isInput(name))];
  const rows =
    path === undefined ? undefined : await readWholeTable(path, fields, { mayLack: true });
  return { version: flags["pmml-version"], rules: [{ options }], verification: rows && { rows } };
}
