import { RefusalError } from "@pipeport/errors";
import type { Summary } from "@pipeport/onnx-tools";
import {
  type CompileOptions,
  describeStage,
  type Plan,
  type StageName,
  stageNames,
} from "@pipeport/pipeline-model";
import { describeType, type Field } from "@pipeport/table";
import type { FeedSlots } from "./compose/slot-sources.js";
import { buildArtifact, FILE_FORMATS, type FileFormat } from "./convert.js";
import { describeOnnx, viewableModel } from "./describe-onnx.js";
import { compileSource, type Source } from "./source.js";

export interface Port {
  readonly name: string;
  readonly type: string;
}

export interface StageDescription {
  readonly uid: string;
  readonly className: string;
  /** For each format: "yes", "not needed" for these outputs, or "no: " and the cause. */
  readonly formats: Readonly<Record<FileFormat, string>>;
}

export interface SignatureDescription {
  readonly name: string;
  readonly method: string;
  readonly inputs: readonly (Port & { readonly tensor: string })[];
  readonly outputs: readonly (Port & { readonly tensor: string })[];
}

/** What `inspect` shows. */
export interface Description {
  readonly kind: Source["kind"];
  /** Such as the engine that saved it, or the file's version. */
  readonly facts: Readonly<Record<string, string>>;
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly stages?: readonly StageDescription[];
  readonly signatures?: readonly SignatureDescription[];
  /** The kinds of operator, or of PMML model, with how many there are of each. */
  readonly counts?: Readonly<Record<string, number>>;
  readonly sizes?: Omit<Summary, "operators"> & { readonly fileBytes: number };
  readonly metadata?: Readonly<Record<string, string>>;
  /** In a composed file: where the slots of each of the network's inputs come from. */
  readonly feeds?: FeedSlots;
  /** A mapping to start from: `feed` is by model input, and `fetch` by new column. */
  readonly mapping?: Readonly<Record<"feed" | "fetch", Readonly<Record<string, string>>>>;
  readonly warnings: readonly string[];
}

export function describeSource(source: Source, options: CompileOptions = {}): Description {
  if (source.kind === "onnx")
    return describeOnnx(viewableModel(source, options.select), source.file.length);
  if (source.kind === "tensorflow") return source.model.describe(options);
  if (source.kind === "pmml") {
    const { plan, warnings } = compileSource(source, options);
    const { version, producer = "unknown" } = source.model.parts;
    const counts = Object.fromEntries(source.model.modelCounts());
    return {
      kind: "pmml",
      facts: { version, producer, ...factsOf(plan) },
      ...portsOf(plan),
      counts,
      warnings,
    };
  }
  const stages = stageNames(source.model.steps());
  try {
    const { plan, guessed, warnings } = compileSource(source, options);
    const refusals = new Map(FILE_FORMATS.map((format) => [format, refusalOf(plan, format)]));
    const needed = new Set([...plan.columns, ...plan.guards].map(({ stage }) => stage?.position));
    const described = stages.map((stage) =>
      describe(
        stage,
        (format) => refusals.get(format),
        needed.has(stage.position) ? "yes" : "not needed",
      ),
    );
    const facts = {
      ...factsOf(plan),
      ...(guessed.length > 0 && { "input types": "guessed, with no schema" }),
    };
    return { kind: "pipeline", facts, ...portsOf(plan), stages: described, warnings };
  } catch (error) {
    if (!(error instanceof RefusalError)) throw error;
    const described = stages.map((stage) => describe(stage, () => error, "not tried"));
    return {
      kind: "pipeline",
      facts: {},
      inputs: [],
      outputs: [],
      stages: described,
      warnings: [error.message],
    };
  }
}

function refusalOf(plan: Plan, format: FileFormat): RefusalError | undefined {
  try {
    buildArtifact(plan, format);
    return undefined;
  } catch (error) {
    if (error instanceof RefusalError) return error;
    throw error;
  }
}

function describe(
  stage: StageName,
  refusal: (format: FileFormat) => RefusalError | undefined,
  otherwise: string,
): StageDescription {
  const verdict = (format: FileFormat): string => {
    const blocker = refusal(format)?.blockers.find(
      ({ subject }) => subject === describeStage(stage),
    );
    return blocker ? `no: it ${blocker.cause}` : otherwise;
  };
  return {
    uid: stage.uid,
    className: stage.className,
    formats: { pmml: verdict("pmml"), onnx: verdict("onnx") },
  };
}

function factsOf({ engine, target }: Plan): Record<string, string> {
  return {
    ...(engine && { engine }),
    ...(target?.classes && { classes: target.classes.join(", ") }),
  };
}

function portsOf({ inputs, outputs }: Plan): Pick<Description, "inputs" | "outputs"> {
  const port = ({ name, type }: Field): Port => ({ name, type: describeType(type) });
  return { inputs: inputs.map(port), outputs: outputs.map(port) };
}
