import { convert } from "@pipeport/convert";
import { InputError, quote } from "@pipeport/errors";
import { PMML_VERSIONS, type PmmlOptions } from "@pipeport/pmml-builder";

import type { Argv, InferredOptionTypes } from "yargs";
import { EXPLAIN_FLAGS, explanationOptions } from "../explain-flags.js";
import {
  featureNames,
  JSON_FLAG,
  MODEL_FLAGS,
  MODELS,
  modelOptions,
  NAMING_FLAGS,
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
  ...EXPLAIN_FLAGS,
  check: {
    type: "boolean",
    default: true,
    describe: "Score each file on probe rows first; --no-check skips that",
  },
  "onnx-runtime": single("The release of ONNX Runtime that must run the file [default: 1.17]"),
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

export function convertCommand(parser: Argv): void {
  parser.command({
    command: "convert <model..>",
    describe: "Write a model as PMML or ONNX",
    builder: (command: Argv) =>
      command
        .positional("model", MODELS)
        .options(FLAGS)
        .group(Object.keys(EXPLAIN_FLAGS), "Explaining:")
        .example("$0 convert model/ -o model.pmml -o model.onnx", "Write both formats")
        .example(
          "$0 convert features/ model/ -o model.onnx",
          "Join a feature pipeline to its model",
        ),
    handler: run,
  });
}

async function run(flags: Flags): Promise<void> {
  const { guessed: _, ...report } = await convert(flags.model, flags.output, {
    ...(await modelOptions(flags)),
    ...featureNames(flags),
    ...explanationOptions(flags),
    check: flags.check,
    onnxRuntime: flags["onnx-runtime"],
    pmmlVersion: flags["pmml-version"],
    pmmlOptions: pmmlOptions(flags["pmml-option"]),
    pmmlVerification: flags["pmml-verification"],
    progress: { guessed: showGuess, warned: warn },
  });
  if (flags.json) {
    printJson(report);
    return;
  }
  // A graph that has no plan has nothing to be scored against.
  const unprobed = flags.check ? "It is valid ONNX." : "Not checked.";
  for (const { path, bytes, probeRows, minOnnxRuntime } of report.files) {
    const checked =
      probeRows === undefined
        ? unprobed
        : `On ${probeRows} probe rows it agrees with pipeport's own evaluator.`;
    print(`Wrote ${path} (${byteCount(bytes)}). ${checked}`);
    if (minOnnxRuntime) print(`It runs on ONNX Runtime ${minOnnxRuntime} and later.`);
  }
  if (flags.check) print(VERIFY_ADVICE);
}

function pmmlOptions(given: readonly string[] = []): Partial<PmmlOptions> {
  const entries = given.map((text) => {
    const [, name, value] = /^([^=]+)=(.*)$/.exec(text) ?? [];
    if (!name) throw new InputError(`--pmml-option takes name=value, not ${quote(text)}.`);
    return [name, value === "true" ? true : value === "false" ? false : value];
  });
  return Object.fromEntries(entries);
}
