import { compareModels, summaryOf } from "@pipeport/diff";
import { CheckError } from "@pipeport/errors";
import { writeWhole } from "@pipeport/files";
import type { Argv, InferredOptionTypes } from "yargs";
import {
  JSON_FLAG,
  MODEL_FLAGS,
  modelOptions,
  numeric,
  ROW_FLAGS,
  readOptions,
  single,
} from "../model-flags.js";
import { aligned, print, printJson, tell, warn } from "../print.js";

const FLAGS = {
  input: {
    ...single("The rows that both models score [default: probes, made from the two]"),
    alias: "i",
  },
  tolerance: numeric(
    "Numbers agree when |new - old| <= tolerance * max(1, |old|) [default: 1e-9, or more for an engine of floats]",
  ),
  html: single("Also write the report with plots, as one self-contained page"),
  ...MODEL_FLAGS,
  ...ROW_FLAGS,
  ...JSON_FLAG,
} as const;

type Flags = InferredOptionTypes<typeof FLAGS> & { old: string; new: string };

export function diffCommand(parser: Argv): void {
  parser.command({
    command: "diff <old> <new>",
    describe: "Show what changed between two models, and in their answers",
    builder: (command: Argv) =>
      command
        .positional("old", { type: "string", demandOption: true, describe: "A model of any kind" })
        .positional("new", {
          type: "string",
          demandOption: true,
          describe: "Its successor, of any kind",
        })
        .options(FLAGS)
        .group(Object.keys(ROW_FLAGS), "Reading rows:")
        .example("$0 diff may.onnx june.onnx -i rows.csv --html diff.html", "Review a new model"),
    handler: run,
  });
}

async function run(flags: Flags): Promise<void> {
  const { input, tolerance } = flags;
  const options = { ...readOptions(flags), ...(await modelOptions(flags)), input, tolerance };
  const comparison = await compareModels(flags.old, flags.new, options);
  const { report } = comparison;
  warn(report.warnings);
  if (flags.html !== undefined) {
    const { diffPage } = await import("@pipeport/inspect");
    writeWhole([flags.html, diffPage(comparison, [flags.old, flags.new])]);
    tell(`Wrote ${flags.html}.`);
  }
  const { headline, basis, model, answers } = summaryOf(report);
  const tables = [...model, ...answers].map(
    ({ title, heads, rows }) => `${title}\n${aligned([heads, ...rows])}`,
  );
  if (flags.json) printJson(report);
  else print([...tables, `${headline}.\n${basis}`].join("\n\n"));
  if (report.differs) throw new CheckError("The models differ.");
}
