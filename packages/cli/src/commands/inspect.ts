import { printPlan } from "@pipeport/pipeline-model";
import { compileSource, type Description, describeSource } from "@pipeport/runtime";
import type { Argv, InferredOptionTypes } from "yargs";
import { JSON_FLAG, MODEL_FLAGS, MODELS, NAMING_FLAGS, openModel } from "../model-flags.js";
import { aligned, print, printJson, warn } from "../print.js";

const FLAGS = {
  ...MODEL_FLAGS,
  ...NAMING_FLAGS,
  plan: { type: "boolean", describe: "Show the operations that the model comes down to" },
  ...JSON_FLAG,
} as const;

export function inspect(parser: Argv): void {
  parser.command({
    command: "inspect <model..>",
    describe: "Show a model's inputs, outputs and stages",
    builder: (command: Argv) =>
      command
        .positional("model", MODELS)
        .options(FLAGS)
        .example("$0 inspect model/", "See whether each stage can go to each format"),
    handler: run,
  });
}

async function run(flags: InferredOptionTypes<typeof FLAGS> & { model: string[] }): Promise<void> {
  const { source, options } = await openModel(flags);
  const description = describeSource(source, options);
  const plan = flags.plan ? printPlan(compileSource(source, options).plan) : undefined;
  warn(description.warnings);
  if (flags.json) printJson({ ...description, plan: plan?.split("\n") });
  else
    print([...sections(source.path, description), ...(plan ? [`Plan\n${plan}`] : [])].join("\n\n"));
}

function sections(
  path: string,
  { kind, facts, inputs, outputs, stages = [], counts = {} }: Description,
): string[] {
  const stageRows = stages.map(({ uid, className, formats }, at) => [
    String(at + 1),
    className,
    uid,
    formats.pmml,
    formats.onnx,
  ]);
  const tables: [string, string[][]][] = [
    [`${path} (${kind === "pipeline" ? kind : kind.toUpperCase()})`, Object.entries(facts)],
    ["Inputs", inputs.map(({ name, type }) => [name, type])],
    ["Outputs", outputs.map(({ name, type }) => [name, type])],
    ["Stages", stages.length > 0 ? [["", "class", "uid", "PMML", "ONNX"], ...stageRows] : []],
    [
      kind === "onnx" ? "Operators" : "Models",
      Object.entries(counts).map(([name, count]) => [name, String(count)]),
    ],
  ];
  return tables
    .filter(([, rows]) => rows.length > 0)
    .map(([title, rows]) => `${title}\n${aligned(rows)}`);
}
