import type { LoadOptions, SavedModelOptions } from "@pipeport/engine-api";
import { InputError } from "@pipeport/errors";
import type { OnnxParams } from "@pipeport/onnx-scorer";
import { type Compiled, type CompileOptions, planScorer, type Scorer } from "@pipeport/plan";
import type { ReadOptions } from "@pipeport/table";
import { compileExplained, type ExplanationOptions, isExplaining } from "./explained.js";
import { sampleOfFile } from "./sample.js";
import { openSource, type Source } from "./source.js";
import type { StandInOptions } from "./stand-ins.js";

export interface ScorerOptions
  extends Omit<CompileOptions, "select">,
    ExplanationOptions,
    LoadOptions,
    SavedModelOptions,
    StandInOptions,
    OnnxParams {
  /** The output columns. The default is the last model's outputs. */
  readonly select?: readonly string[];
}

/** The plan of a model that offers one. */
export function compileSource(
  { path, engine, model }: Source,
  options: CompileOptions = {},
): Compiled {
  if (model.plan) return model.plan(options);
  throw new InputError(`${path} is ${engine?.reads}, which is a graph and has no plan.`);
}

/** As `compileSource`, with the explanations that the options ask for. */
export async function compileOutputs(
  source: Source,
  options: CompileOptions & ExplanationOptions,
): Promise<Compiled> {
  return (isExplaining(options) ? compileExplained : compileSource)(source, options);
}

export async function scorerOf(
  source: Source,
  options: CompileOptions & OnnxParams & ExplanationOptions = {},
  compiled?: Compiled,
): Promise<Scorer> {
  if (source.model.scorer && !isExplaining(options)) return source.model.scorer(options);
  const { plan, guessed, lacksTimeZone } = compiled ?? (await compileOutputs(source, options));
  const scorer = { ...planScorer(plan, guessed), lacksTimeZone };
  if (guessed.length === 0 || options.sample) return scorer;
  const forFile: Scorer["forFile"] = async (path, reading) => {
    const sample = await sampleOfFile(path, reading);
    return sample ? scorerOf(source, { ...options, sample }) : scorer;
  };
  return { ...scorer, forFile };
}

/** Opens a saved pipeline, a SavedModel, a PMML file or an ONNX file for scoring. */
export async function openScorer(path: string, options: ScorerOptions = {}): Promise<Scorer> {
  return scorerOf(await openSource([path], options), options);
}

/** The options, with what a file of rows shows of the input types, where nothing else gives them. */
export async function withSampleOf<Options extends CompileOptions>(
  { model }: Source,
  options: Options,
  path: string,
  reading: ReadOptions,
): Promise<Options> {
  if (!model.pipeline || options.schema || options.sample) return options;
  return { ...options, sample: await sampleOfFile(path, reading) };
}
