import { openForms, readInput, triage } from "@pipeport/conformance";
import { InputError } from "@pipeport/errors";
import type { Argv, InferredOptionTypes } from "yargs";
import { MODEL_FLAGS, MODELS, modelOptions, numeric, single } from "../model-flags.js";
import { printJson } from "../print.js";

const FLAGS = {
  input: { ...single("The user's rows, and then the probes"), alias: "i", demandOption: true },
  probes: { ...numeric("How many of the rows are probes"), default: 0 },
  ...MODEL_FLAGS,
} as const;

/** A step of Python's `export`, and so not in the help. */
export function triageCommand(parser: Argv): void {
  parser.command({
    command: "triage <model..>",
    describe: false,
    builder: (command: Argv) => command.positional("model", MODELS).options(FLAGS),
    handler: run,
  });
}

async function run(flags: InferredOptionTypes<typeof FLAGS> & { model: string[] }): Promise<void> {
  const options = { ...(await modelOptions(flags)), input: flags.input };
  const { plan, first } = await openForms(flags.model, options);
  if (!plan) throw new InputError(`${flags.model[0]} is no model to convert.`);
  printJson(triage(plan, await readInput(first, options), flags.probes));
}
