import { resolve } from "node:path";
import { describeMismatch, judge, probeRows } from "@pipeport/conformance";
import { METADATA } from "@pipeport/contract";
import type { LoadOptions, SavedModelOptions } from "@pipeport/engine-api";
import { CheckError, InputError } from "@pipeport/errors";
import { writeWhole } from "@pipeport/files";
import { vendorNotes, withEarliestRelease } from "@pipeport/onnx-builder";
import { checkFeedDict } from "@pipeport/onnx-scorer";
import { writeModel } from "@pipeport/onnx-tools";
import type { PipelineModel } from "@pipeport/pipeline-model";
import {
  type CompileOptions,
  evaluate,
  type PlanColumn,
  planForFiles,
  withOutputs,
} from "@pipeport/plan";
import type { Source } from "@pipeport/runtime";
import { compileSource, fileSource, openSource, scorerOf } from "@pipeport/runtime";
import type { Schema } from "@pipeport/table";
import { feedOf } from "./feeds.js";
import { fuse, type Parts, slotsByInput } from "./fuse.js";
import { compileColumns, feedColumns, type Mapping, networkColumns } from "./mapping.js";
import { cutTo, readNetwork, shapedFor } from "./network.js";
import type { FeedSlots } from "./slot-sources.js";

export interface ComposeOptions
  extends Omit<CompileOptions, "select">,
    LoadOptions,
    SavedModelOptions,
    Mapping {
  /** The output columns, of the pipeline or of the network. The default is the network's. */
  readonly select?: readonly string[];
  /** False to write the file without comparing it with the two parts run in turn. */
  readonly check?: boolean;
  /** The release of ONNX Runtime that must run the file, such as "1.8". */
  readonly onnxRuntime?: string;
}

export interface ComposeReport {
  readonly bytes: number;
  readonly inputs: Schema;
  readonly outputs: Schema;
  /** The inputs whose types no schema gave. */
  readonly guessed: Schema;
  /** For each input of the network, where its slots come from. */
  readonly feeds: FeedSlots;
  /** How many rows it was checked on, if it was. */
  readonly probeRows?: number;
  /** The earliest release of ONNX Runtime that gives the right answers. */
  readonly minOnnxRuntime?: string;
  readonly warnings: readonly string[];
}

/** A network computes in floats, and may sum in another order in another graph. */
const TOLERANCE = { float: 1e-5, float16: 1e-2 };

/**
 * Writes one ONNX file that goes from a pipeline's raw columns to a network's answers. `pipeline`
 * is a fitted model, or the path of a saved one or of a PMML file.
 */
export async function compose(
  pipeline: string | PipelineModel,
  networkPath: string,
  output: string,
  options: ComposeOptions = {},
): Promise<ComposeReport> {
  if (
    [pipeline, networkPath].some((at) => typeof at === "string" && resolve(at) === resolve(output))
  ) {
    throw new InputError(`${output} is one of the two parts. Write to another file.`);
  }
  const network = await readNetwork(networkPath, options);
  const source = await pipelineSource(pipeline, options);
  checkFeedDict(network.plain, options.feedDict ?? {}, networkPath);
  const columns = networkColumns(network.plain, options);
  const { inputs } = cutTo(network, Object.values(columns.fetchDict)).graph;
  const offered = (): readonly PlanColumn[] =>
    compileSource(source, { ...options, select: [] }).plan.outputs;
  const fed = feedColumns(
    inputs.map(({ name }) => name),
    options,
    offered,
  );

  const select = [...new Set(options.select?.length ? options.select : columns.shown)];
  const kept = select.filter((name) => !columns.shown.includes(name));
  const compiled = compileColumns(source, [...fed.flat(), ...kept], options);
  const named = (names: readonly string[]): PlanColumn[] =>
    names.flatMap((name) => compiled.plan.outputs.find((column) => column.name === name) ?? []);
  const feeds = inputs.map((input, at) => feedOf(input, named(fed[at])));
  const guards = [...compiled.plan.guards, ...feeds.flatMap((feed) => feed.guards)];
  const outputs = [...named(kept), ...feeds.map(({ column }) => column)];
  const plan = withOutputs({ ...compiled.plan, guards, targets: [] }, outputs);

  const parts = { plan, feeds, network, columns, select };
  const { model: fused, fields } = fuse(parts, {
    onnxRuntime: options.onnxRuntime,
    warnings: compiled.warnings,
  });
  const model = withEarliestRelease(fused, options.onnxRuntime);
  const file = writeModel(model);
  const checked = options.check === false ? undefined : await check(parts, file, output);
  writeWhole([output, file]);
  return {
    bytes: file.length,
    inputs: plan.inputs,
    outputs: fields,
    guessed: compiled.guessed,
    feeds: slotsByInput(feeds),
    probeRows: checked,
    minOnnxRuntime: model.metadata.get(METADATA.minRuntime),
    warnings: [...compiled.warnings, ...vendorNotes(model)],
  };
}

async function pipelineSource(
  given: string | PipelineModel,
  options: LoadOptions,
): Promise<Source> {
  const source = await openSource([given], options);
  if (source.model.plan) return source;
  throw new InputError(
    `${source.path} is ${source.engine?.reads}. Give the saved pipeline or its PMML first.`,
  );
}

/** Scores probe rows with the file, and with the evaluator and then the network as it was given. */
async function check(parts: Parts, file: Uint8Array, path: string): Promise<number> {
  const { feeds, network, columns, select } = parts;
  const { plan } = planForFiles(parts.plan);
  const rows = probeRows(plan);
  const features = evaluate(plan, rows);
  const dictOf = (kind: string): Record<string, string> =>
    Object.fromEntries(
      columns.derivations
        .filter((each) => each.kind === kind)
        .map(({ from, name }) => [from, name]),
    );
  const alone = writeModel({ ...shapedFor(network.original, feeds), metadata: new Map() });
  const second = await scorerOf(await fileSource("onnx", alone, "the network"), {
    feedDict: Object.fromEntries(feeds.map(({ input, column }) => [input, column.name])),
    fetchDict: columns.fetchDict,
    softMaxDict: dictOf("softMax"),
    argMaxDict: dictOf("argMax"),
    threshold: columns.derivations.find(({ kind }) => kind === "argMax")?.threshold,
  });
  const answers = await second.score(features);
  const own = features.toRows();
  const expected = answers.toRows().map((row, at) => ({ ...own[at], ...row }));

  const isHalf = feeds.some(({ element }) => element === "float16");
  const tolerance = isHalf ? TOLERANCE.float16 : TOLERANCE.float;
  const fused = await scorerOf(await fileSource("onnx", file, path));
  const verdict = await judge(fused, { rows, expected, columns: select, tolerance, isFile: true });
  if (verdict.agrees) return verdict.rows;
  throw new CheckError(
    `${path} was not written: on probe rows, it does not give the answers of its two parts run in turn.\n` +
      describeMismatch(verdict),
  );
}
