import { existsSync } from "node:fs";
import { InputError } from "@pipeport/errors";
import { parseJson, readText } from "@pipeport/files";
import { checkpointOperations, exportCheckpoint } from "@pipeport/tensorflow";
import type { Argv, InferredOptionTypes } from "yargs";
import { JSON_FLAG, single } from "../model-flags.js";
import { aligned, print, printJson } from "../print.js";

const FLAGS = {
  "model-dir": {
    ...single("The folder of TensorFlow 1 checkpoints. The newest is taken"),
    alias: "model_dir",
    demandOption: true,
  },
  "export-dir": { ...single("The new folder for the SavedModel"), alias: "export_dir" },
  signatures: single('JSON, or a file of it: {"NAME": {"inputs": {...}, "outputs": {...}}}'),
  show: { type: "boolean", describe: "List the graph's operations" },
  ...JSON_FLAG,
} as const;

export function exportCommand(parser: Argv): void {
  parser.command({
    command: "export",
    describe: "Turn a TensorFlow 1 checkpoint into a SavedModel",
    builder: (command: Argv) =>
      command
        .options(FLAGS)
        .example("$0 export --model_dir run --show", "Find the names of the tensors")
        .example("$0 export --model_dir run --export_dir model --signatures s.json", "Export"),
    handler: run,
  });
}

async function run(flags: InferredOptionTypes<typeof FLAGS>): Promise<void> {
  const { "model-dir": from, "export-dir": to, signatures, show } = flags;
  const exports = to !== undefined && signatures !== undefined;
  if (!exports && (!show || to !== undefined || signatures !== undefined)) {
    throw new InputError("Give --export_dir together with --signatures, or --show.");
  }
  const operations = show ? await checkpointOperations(from) : undefined;
  const checkpoint = exports ? await exportCheckpoint(from, to, jsonOf(signatures)) : undefined;
  if (flags.json) {
    printJson({ checkpoint, exportDir: to, operations });
    return;
  }
  const rows = operations?.map(({ name, operator, outputs }) => [
    name,
    operator,
    outputs.map(({ type }) => type).join(", "),
  ]);
  if (rows) print(aligned(rows));
  if (checkpoint) print(`Wrote ${to} from ${checkpoint}.`);
}

function jsonOf(given: string): unknown {
  const isText = given.trimStart().startsWith("{") && !existsSync(given);
  return isText ? parseJson(given, "--signatures") : parseJson(readText(given), given);
}
