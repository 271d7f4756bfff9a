import type { Validation } from "@pipeport/onnx-tools";
import type { AnyStageClass, EngineVersion, Transformer } from "@pipeport/pipeline-model";
import type { Model } from "./model.js";
import type { ModelFile } from "./model-file.js";

/** The formats that pipeport writes. */
export const FILE_FORMATS = ["pmml", "onnx"] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];

/** Whatever trains or stores models, as pipeport reads it. */
export interface Engine {
  /** As files record it: "spark". */
  readonly name: string;
  /** What it opens, to complete "expected ...". */
  readonly reads: string;
  /** Set where that is a format which pipeport writes, and which holds null and NaN as one. */
  readonly format?: FileFormat;
  /** Tells by the content, whatever the name. A near miss is claimed too, for `open` to explain. */
  recognises(file: ModelFile): boolean;
  open(file: ModelFile, options: OpenOptions): Promise<Model>;
  /** Every fault of a file, which need not open. */
  validate?(file: ModelFile, options: ValidateOptions): Promise<FileValidation>;
  /** For an engine whose models are pipelines. */
  stageMakers?(): Promise<StageMakers>;
}

export interface LoadOptions {
  /** Classes of your own, made with `defineStage`. */
  readonly stages?: readonly AnyStageClass[];
}

export interface SavedModelOptions {
  /** SavedModel: the signature. The default is "serving_default", or the only one. */
  readonly signature?: string;
  /** SavedModel: the graph's tags, where the file has several graphs. The default is "serve". */
  readonly tags?: readonly string[];
  /** @internal As TensorFlowOnSpark: a name is first of all an operation's, and a row is flat. */
  readonly isOnSpark?: boolean;
}

export type OpenOptions = LoadOptions & SavedModelOptions;

/** The newest versions that the runtime which must load an ONNX file can read. */
export interface ValidateOptions {
  readonly irVersion?: number;
  /** By domain. The standard one is "" or "ai.onnx". */
  readonly opsets?: Readonly<Record<string, number>>;
}

export interface FileValidation extends Validation {
  /** The parts of a valid file that keep pipeport from scoring it. */
  readonly unsupported?: readonly string[];
}

/** The engine's own stages, for the jobs that add one to a pipeline. */
export interface StageMakers {
  /** Joins number columns into a vector. */
  assembler(uid: string, inputs: readonly string[], output: string): Transformer;
  /** Gives each label its index. */
  indexer(uid: string, input: string, output: string, labels: readonly string[]): Transformer;
  /** A statement over `__THIS__`, as that release reads it. */
  sql?(uid: string, statement: string, version?: EngineVersion): Transformer;
}
