import { resolve } from "node:path";
import { feedRows } from "@pipeport/compose";
import type { NodeDescription } from "@pipeport/engine-api";
import { InputError } from "@pipeport/errors";
import { writeWhole } from "@pipeport/files";
import { type Description, describeSource, modelPage } from "@pipeport/inspect";
import { printPlan } from "@pipeport/plan";
import type { Source } from "@pipeport/runtime";
import { compileSource } from "@pipeport/runtime";
import type { Argv, InferredOptionTypes } from "yargs";
import { JSON_FLAG, MODEL_FLAGS, MODELS, NAMING_FLAGS, openModel, single } from "../model-flags.js";
import { aligned, byteCount, print, printJson, tell, warn } from "../print.js";

const FLAGS = {
  ...MODEL_FLAGS,
  ...NAMING_FLAGS,
  plan: { type: "boolean", describe: "Show the operations that the model comes down to" },
  nodes: { type: "boolean", describe: "ONNX or SavedModel: list the nodes" },
  html: single("Draw the model in one self-contained HTML file"),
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
        .example("$0 inspect model/", "See whether each stage can go to each format")
        .example("$0 inspect model.onnx --html model.html", "Draw the graph"),
    handler: run,
  });
}

async function run(flags: InferredOptionTypes<typeof FLAGS> & { model: string[] }): Promise<void> {
  const { source, options: given } = await openModel(flags);
  // Nothing is scored, so the session's settings need not be asked for.
  const options = { ...given, hasDefaults: true };
  const { html } = flags;
  if (html !== undefined && flags.model.some((model) => resolve(model) === resolve(html))) {
    throw new InputError(`${html} is the model itself. Write to another file.`);
  }
  const description = describeSource(source, options);
  const plan = flags.plan ? printPlan(compileSource(source, options).plan) : undefined;
  const nodes = flags.nodes ? nodesOf(source, flags.select) : undefined;
  warn(description.warnings);
  if (html !== undefined) {
    writeWhole([html, await modelPage(source, description, options)]);
    tell(`Wrote ${html}.`);
  }
  if (flags.json) printJson({ ...description, plan: plan?.split("\n"), nodes });
  else
    print(
      [...sections(source.path, description, nodes), ...(plan ? [`Plan\n${plan}`] : [])].join(
        "\n\n",
      ),
    );
}

function nodesOf(source: Source, select: string[] | undefined): NodeDescription[] {
  if (source.model.nodes) return source.model.nodes(select);
  throw new InputError("--nodes is for an ONNX file or a SavedModel. For this model, use --plan.");
}

function sections(
  path: string,
  description: Description,
  nodes: readonly NodeDescription[] = [],
): string[] {
  const { kind, title = kind, countsTitle = "Operators" } = description;
  const { facts, inputs, outputs, stages = [], counts = {}, metadata = {} } = description;
  const stageRows = stages.map(({ uid, className, formats }, at) => [
    String(at + 1),
    className,
    uid,
    formats.pmml,
    formats.onnx,
  ]);
  const tables: [string, string[][]][] = [
    [`${path} (${title})`, [...Object.entries(facts), ...sizeRows(description)]],
    ...signatureTables(description),
    ["Inputs", inputs.map(({ name, type }) => [name, type])],
    ["Outputs", outputs.map(({ name, type }) => [name, type])],
    ["Feeds", feedRows(description.feeds)],
    ["Mapping to columns", mappingRows(description)],
    ["Stages", stages.length > 0 ? [["", "class", "uid", "PMML", "ONNX"], ...stageRows] : []],
    ["Metadata", Object.entries(metadata).map(([key, value]) => [key, shortened(value)])],
    [countsTitle, Object.entries(counts).map(([name, count]) => [name, String(count)])],
    ["Nodes", nodeRows(nodes)],
  ];
  return tables
    .filter(([, rows]) => rows.length > 0)
    .map(([title, rows]) => `${title}\n${aligned(rows.map((row) => row.map(printable)))}`);
}

function signatureTables({ signatures = [] }: Description): [string, string[][]][] {
  return signatures.map(({ name, method, inputs, outputs }) => [
    printable(`Signature ${name} (${method})`),
    Object.entries({ input: inputs, output: outputs }).flatMap(([side, ports]) =>
      ports.map((port) => [side, port.name, port.type, port.tensor]),
    ),
  ]);
}

function sizeRows({ sizes }: Description): string[][] {
  if (!sizes) return [];
  return [
    ["nodes", String(sizes.nodes)],
    ["parameters", `${sizes.parameters} (${byteCount(sizes.parameterBytes)})`],
    ["file", byteCount(sizes.fileBytes)],
  ];
}

/** As the flags of `score`, ready to paste into a shell. */
function mappingRows({ mapping }: Description): string[][] {
  const word = (text: string): string =>
    /^[\w=:./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
  return Object.entries(mapping ?? {}).flatMap(([flag, pairs]) =>
    Object.entries(pairs).map(([left, right]) => [`--${flag} ${word(`${left}=${right}`)}`]),
  );
}

function nodeRows(nodes: readonly NodeDescription[]): string[][] {
  return nodes.flatMap(({ graph, name, operator, inputs, outputs, attributes }, at) => {
    const made = outputs.map(({ name, type }) => `${name}: ${type}`);
    const given = [
      ...inputs,
      ...Object.entries(attributes).map(([name, value]) => `${name}=${value}`),
    ];
    const line = `${graph === undefined ? "" : "  "}${made.join(", ") || name} = ${operator}(${given.join(", ")})`;
    return graph === nodes[at - 1]?.graph ? [[line]] : [[`in ${graph}:`], [line]];
  });
}

/** `--json` has the whole text. */
function shortened(text: string): string {
  return text.length > 72 ? `${text.slice(0, 69)}...` : text;
}

/** A name from a file must not break a line, or send the terminal a command. */
function printable(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}
