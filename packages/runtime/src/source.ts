import { existsSync } from "node:fs";
import {
  type Engine,
  type FileFormat,
  type LoadOptions,
  type Model,
  ModelFile,
  type OpenOptions,
  pipelineModelOf,
  type SavedModelOptions,
} from "@pipeport/engine-api";
import { InputError } from "@pipeport/errors";
import type { Transformer } from "@pipeport/pipeline-model";
import { PipelineModel } from "@pipeport/pipeline-model";
import type { Settings } from "@pipeport/plan";
import { ENGINES } from "./engines.js";
import { type StandInOptions, withStandIns } from "./stand-ins.js";

/** A model of any kind that has been opened. */
export interface Source {
  /** What messages call it. */
  readonly path: string;
  /** A pipeline of stages that were built by hand may have none. */
  readonly engine?: Engine;
  readonly model: Model;
}

/** The engine whose file this is. */
export function engineOf(file: ModelFile): Engine {
  const engine = recogniserOf(file);
  if (engine) return engine;
  const expected = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(
    ENGINES.map(({ reads }) => reads),
  );
  throw new InputError(`${file.path} is not a model: expected ${expected}.${innerModel(file)}`);
}

function recogniserOf(file: ModelFile): Engine | undefined {
  return ENGINES.find((engine) => engine.recognises(file));
}

function innerModel(file: ModelFile): string {
  if (file.place !== "folder") return "";
  const folder = file.folder().unwrapped(() => false);
  const inner = folder
    .list()
    .flatMap((name) => (folder.hasFolder(name) ? folder.pathOf(name) : []));
  const found = inner.find((path) => existsSync(path) && recogniserOf(ModelFile.at(path)));
  return found ? ` Did you mean ${found}?` : "";
}

export async function openFile(file: ModelFile, options: OpenOptions = {}): Promise<Source> {
  const engine = engineOf(file);
  return { path: file.path, engine, model: await engine.open(file, options) };
}

/** Opens one model. Several must be pipelines, saved or in memory, and are joined in order. */
export async function openSource(
  models: readonly (string | Transformer)[],
  options: OpenOptions & StandInOptions = {},
): Promise<Source> {
  const parts: Source[] = [];
  for (const model of models) {
    const isPath = typeof model === "string";
    parts.push(isPath ? await openFile(ModelFile.at(model), options) : sourceInMemory(model));
  }
  return joined(parts, options);
}

/** Models that have been opened, as one, with the stand-ins in place. */
export async function joined(parts: readonly Source[], options: StandInOptions): Promise<Source> {
  const [first] = parts;
  if (parts.length === 1 && !first.model.pipeline && !options.standIns) return first;
  const pipelines = await withStandIns(parts.map(pipelineOf), options);
  const pipeline = pipelines.length === 1 ? pipelines[0] : PipelineModel.create(pipelines);
  return withPipeline({ ...first, path: parts.map(({ path }) => path).join(" + ") }, pipeline);
}

/** The same model with other stages. */
export function withPipeline(source: Source, pipeline: PipelineModel): Source {
  return { ...source, model: { ...source.model, ...pipelineModelOf(pipeline) } };
}

function sourceInMemory(transformer: Transformer): Source {
  const pipeline =
    transformer instanceof PipelineModel ? transformer : PipelineModel.create([transformer]);
  const engine = ENGINES.find(({ name }) => name === pipeline.rules.name);
  return { path: pipeline.uid, engine, model: pipelineModelOf(pipeline) };
}

function pipelineOf({ path, model }: Source): PipelineModel {
  if (model.pipeline) return model.pipeline;
  throw new InputError(
    `Only saved pipelines can be joined or given a stand-in, and ${path} is not one.`,
  );
}

/**
 * Reads a folder, a zip or a tar that an engine saved: a pipeline, a lone model, or a tuning
 * model, of which the best is taken. The settings say what its save does not record.
 */
export async function loadPipeline(
  path: string,
  { stages, ...settings }: LoadOptions & Settings = {},
): Promise<PipelineModel> {
  const { model, engine } = await openFile(ModelFile.at(path), { stages });
  if (model.pipeline) return model.pipeline.withRecord({ settings });
  throw new InputError(`${path} is ${engine?.reads}, and not a saved pipeline.`);
}

/** A file that has been written in memory. */
export async function fileSource(
  format: FileFormat,
  bytes: Uint8Array,
  path: string,
): Promise<Source> {
  const file = ModelFile.inMemory(bytes, path);
  const engine = ENGINES.find((each) => each.format === format) ?? engineOf(file);
  return { path, engine, model: await engine.open(file, {}) };
}

export function checkSignature({ path, model }: Source, options: SavedModelOptions): void {
  if (model.signatures || (options.signature ?? options.tags) === undefined) return;
  throw new InputError(`--signature and --tags are for a SavedModel, not for ${path}.`);
}
