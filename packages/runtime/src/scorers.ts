import type { LoadOptions, SavedModelOptions } from "@pipeport/engine-api";
import { InputError, RefusalError } from "@pipeport/errors";
import type { OnnxParams } from "@pipeport/onnx-scorer";
import { type Compiled, type CompileOptions, planScorer, type Scorer } from "@pipeport/plan";
import type { Schema } from "@pipeport/table";
import { openSource, type Source } from "./source.js";
import type { StandInOptions } from "./stand-ins.js";

export interface ScorerOptions
  extends Omit<CompileOptions, "select">,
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

export async function scorerOf(
  source: Source,
  options: CompileOptions & OnnxParams = {},
): Promise<Scorer> {
  if (source.model.scorer) return source.model.scorer(options);
  const { plan, guessed } = compileSource(source, options);
  return planScorer(plan, guessed);
}

/** Opens a saved pipeline, a SavedModel, a PMML file or an ONNX file for scoring. */
export async function openScorer(path: string, options: ScorerOptions = {}): Promise<Scorer> {
  return scorerOf(await openSource([path], options), options);
}

/** Where nothing gives the input columns and a guess at them is refused, the rows' own are tried. */
export async function orWithSample<Options extends CompileOptions, T>(
  options: Options,
  sample: () => Promise<Schema | undefined>,
  open: (options: Options) => Promise<T>,
): Promise<T> {
  try {
    return await open(options);
  } catch (error) {
    const found =
      error instanceof RefusalError && !options.schema && !options.sample && (await sample());
    if (!found) throw error;
    return open({ ...options, sample: found });
  }
}
