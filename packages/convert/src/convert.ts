import { extname, resolve } from "node:path";
import type { Artifact } from "@pipeport/conformance";
import { buildArtifact, checkArtifact } from "@pipeport/conformance";
import type { FileFormat, GraphWithNotes } from "@pipeport/engine-api";
import { FILE_FORMATS } from "@pipeport/engine-api";
import { InputError, RefusalError } from "@pipeport/errors";
import { writeWhole } from "@pipeport/files";
import { type OnnxOptions, parseRelease } from "@pipeport/onnx-builder";
import type { OnnxParams } from "@pipeport/onnx-scorer";
import type { Port } from "@pipeport/onnx-tools";
import type { Transformer } from "@pipeport/pipeline-model";
import { type Plan, settingsRefusal } from "@pipeport/plan";
import {
  checkOptions,
  checkVersion,
  type DocumentOptions,
  type PmmlOptions,
  type PmmlVersion,
} from "@pipeport/pmml-builder";
import type { ScorerOptions, Source } from "@pipeport/runtime";
import {
  checkSignature,
  compileOutputs,
  type FeatureNames,
  isExplaining,
  named,
  openSource,
} from "@pipeport/runtime";
import { describeType, type Field, readWholeTable, type Schema } from "@pipeport/table";
import { checkSettled } from "./settled.js";
import { writeGraph } from "./write-graph.js";

/** A path to a saved pipeline, a SavedModel or a PMML file, or a pipeline that is in memory. */
type Model = string | Transformer;

export interface ConvertOptions extends Omit<ScorerOptions, keyof OnnxParams>, FeatureNames {
  /** Whether each file is scored on probe rows before it is kept. The default is true. */
  readonly check?: boolean;
  /** The release of ONNX Runtime that must run the file, such as "1.8". The default is "1.17". */
  readonly onnxRuntime?: string;
  /** The default is 4.4. */
  readonly pmmlVersion?: PmmlVersion;
  readonly pmmlOptions?: Partial<PmmlOptions>;
  /** A file of rows to embed in the PMML, with their answers. */
  readonly pmmlVerification?: string;
  /** @internal Told the guessed inputs and the warnings at once, as they may explain a failure. */
  readonly progress?: { guessed(inputs: Schema): void; warned(warnings: readonly string[]): void };
}

export interface ConvertReport {
  readonly files: readonly {
    readonly path: string;
    readonly format: FileFormat;
    readonly bytes: number;
    /** The rows on which it was checked. A SavedModel has none: only TensorFlow knows its answers. */
    readonly probeRows?: number;
    /** For ONNX: the earliest release of ONNX Runtime that gives the right answers. */
    readonly minOnnxRuntime?: string;
  }[];
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  /** The inputs whose types no schema gave. */
  readonly guessed: Schema;
  readonly warnings: readonly string[];
}

/**
 * Writes a model as each of the files, whose names end in .pmml or .onnx. Several models are joined
 * in order. Every file is checked first, and either all are written or none is.
 */
export async function convert(
  models: Model | readonly Model[],
  outputs: string | readonly string[],
  given: ConvertOptions = {},
): Promise<ConvertReport> {
  const [parts, paths] = [[models].flat(), [...new Set([outputs].flat())]];
  if (parts.length === 0) throw new InputError("There is no model to convert.");
  if (paths.length === 0) throw new InputError("There is no file to write.");
  const targets = paths.map((path) => ({ path, format: formatOf(path) }));
  const clash = paths.find((path) =>
    parts.some((model) => typeof model === "string" && resolve(model) === resolve(path)),
  );
  if (clash) throw new InputError(`${clash} is the model itself. Write to another file.`);
  const { onnxRuntime } = given;
  parseRelease(onnxRuntime);
  const opened = await openSource(parts, given);
  checkSignature(opened, given);
  const { source, options } = await named(opened, given);
  if (!source.model.plan && !isExplaining(options)) {
    const graph = graphOf(source, targets, options);
    const { bytes, minOnnxRuntime, ...report } = writeGraph(graph, paths, onnxRuntime);
    given.progress?.warned(report.warnings);
    return {
      files: targets.map((target) => ({ ...target, bytes, minOnnxRuntime })),
      guessed: [],
      ...report,
    };
  }

  const compiled = await compileOutputs(source, options);
  const { plan, guessed } = compiled;
  given.progress?.guessed(guessed);
  checkSettled(plan);
  const artifacts = buildAll(plan, targets, {
    ...(await documentOptions(given, plan)),
    onnxRuntime,
    warnings: compiled.warnings,
  });
  const warnings = [...compiled.warnings, ...artifacts.flatMap(({ notes }) => notes)];
  given.progress?.warned(warnings);

  const files = [];
  for (const [at, artifact] of artifacts.entries()) {
    const verdict =
      given.check === false ? undefined : await checkArtifact(plan, artifact, paths[at]);
    const { file, minOnnxRuntime } = artifact;
    const facts = { bytes: file.length, probeRows: verdict?.rows, minOnnxRuntime };
    files.push({ ...targets[at], ...facts });
  }
  writeWhole(...artifacts.map(({ file }, at) => [paths[at], file] as const));
  const port = ({ name, type }: Field): Port => ({ name, type: describeType(type) });
  return {
    files,
    inputs: plan.inputs.map(port),
    outputs: plan.outputs.map(port),
    guessed,
    warnings,
  };
}

function graphOf(
  { path, engine, model }: Source,
  targets: readonly { format: FileFormat }[],
  options: ScorerOptions,
): GraphWithNotes {
  if (!model.graph || engine?.format)
    throw new InputError(`${path} is ${engine?.reads}, and cannot be converted any further.`);
  if (targets.every(({ format }) => format === "onnx")) return model.graph(options);
  const cause = "computes with tensors, and PMML has none";
  const remedy = "Write ONNX instead (-o model.onnx).";
  throw new RefusalError("write PMML", [{ subject: engine?.reads ?? path, cause, remedy }]);
}

function formatOf(path: string): FileFormat {
  const format = FILE_FORMATS.find((candidate) => extname(path).toLowerCase() === `.${candidate}`);
  if (format) return format;
  throw new InputError(
    `Cannot tell what to write to ${path}: its name must end in .pmml or .onnx.`,
  );
}

/** Tries every format before it refuses, so that one message holds all that is in the way. */
function buildAll(
  plan: Plan,
  targets: readonly { format: FileFormat }[],
  options: DocumentOptions & OnnxOptions,
): Artifact[] {
  const refusals: RefusalError[] = [];
  const artifacts = targets.flatMap(({ format }) => {
    try {
      return buildArtifact(plan, format, options);
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      refusals.push(error);
      return [];
    }
  });
  if (refusals.length === 0) return artifacts;
  // What a format lacks may be needed only to tell which rows hang on a setting.
  const guards = plan.guards.filter(({ needs }) => !needs);
  if (guards.length < plan.guards.length) {
    buildAll({ ...plan, guards }, targets, options);
    throw settingsRefusal(plan.guards);
  }
  throw refusals.length === 1
    ? refusals[0]
    : new RefusalError(
        "write either format",
        refusals.flatMap(({ blockers }) => blockers),
      );
}

async function documentOptions(
  { pmmlVersion: version, pmmlOptions: options = {}, pmmlVerification: path }: ConvertOptions,
  plan: Plan,
): Promise<DocumentOptions> {
  if (version !== undefined) checkVersion(version);
  checkOptions(options);
  const isInput = (name: string): boolean => plan.inputs.some((input) => input.name === name);
  const fields = [...plan.inputs, ...plan.outputs.filter(({ name }) => !isInput(name))];
  const rows =
    path === undefined ? undefined : await readWholeTable(path, fields, { mayLack: true });
  return { version, rules: [{ options }], verification: rows && { rows } };
}
