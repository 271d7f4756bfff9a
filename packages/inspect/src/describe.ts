import { readFeeds } from "@pipeport/compose";
import type { Artifact } from "@pipeport/conformance";
import { buildArtifact } from "@pipeport/conformance";
import { METADATA } from "@pipeport/contract";
import type { FileFormat } from "@pipeport/engine-api";
import { FILE_FORMATS } from "@pipeport/engine-api";
import { RefusalError } from "@pipeport/errors";
import type { Port } from "@pipeport/onnx-tools";
import type { PipelineModel } from "@pipeport/pipeline-model";
import { stageNames } from "@pipeport/pipeline-model";
import type { Compiled } from "@pipeport/plan";
import { type CompileOptions, describeStage, type Plan, type StageName } from "@pipeport/plan";
import type { Source } from "@pipeport/runtime";
import { describeType, type Field } from "@pipeport/table";
import type { Description, StageDescription } from "./description.js";

/** What a model says of itself, with what its plan and its stages show. */
export function describeSource({ model }: Source, options: CompileOptions = {}): Description {
  const own = model.describe(options);
  const shown = model.pipeline
    ? describePipeline(model.pipeline, options)
    : model.plan && describePlan(model.plan(options));
  return {
    ...own,
    facts: { ...own.facts, ...shown?.facts },
    inputs: shown?.inputs ?? own.inputs ?? [],
    outputs: shown?.outputs ?? own.outputs ?? [],
    stages: shown?.stages,
    feeds: readFeeds(own.metadata?.[METADATA.feeds]),
    warnings: [...(own.warnings ?? []), ...(shown?.warnings ?? [])],
  };
}

function describePlan({ plan, warnings }: Compiled): Partial<Description> {
  return { facts: factsOf(plan), ...portsOf(plan), warnings };
}

function describePipeline(pipeline: PipelineModel, options: CompileOptions): Partial<Description> {
  const stages = stageNames(pipeline.steps());
  try {
    const { plan, guessed, warnings } = pipeline.compile(options);
    const files = new Map(FILE_FORMATS.map((format) => [format, attempt(plan, format)]));
    const earliest = files.get("onnx")?.artifact?.minOnnxRuntime;
    const needed = new Set([...plan.columns, ...plan.guards].map(({ stage }) => stage?.position));
    const described = stages.map((stage) =>
      describe(
        stage,
        (format) => files.get(format)?.refusal,
        needed.has(stage.position) ? "yes" : "not needed",
      ),
    );
    const facts = {
      ...factsOf(plan),
      ...(earliest && { "ONNX Runtime": `${earliest} and later` }),
      ...(guessed.length > 0 && { "input types": "guessed, with no schema" }),
    };
    return { facts, ...portsOf(plan), stages: described, warnings };
  } catch (error) {
    if (!(error instanceof RefusalError)) throw error;
    const described = stages.map((stage) => describe(stage, () => error, "not tried"));
    return { stages: described, warnings: [error.message] };
  }
}

function attempt(plan: Plan, format: FileFormat): { artifact?: Artifact; refusal?: RefusalError } {
  try {
    return { artifact: buildArtifact(plan, format) };
  } catch (error) {
    if (error instanceof RefusalError) return { refusal: error };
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

function factsOf({ engine, targets }: Plan): Record<string, string> {
  const classes = targets.flatMap((target) => target.classes?.join(", ") ?? []).join("; ");
  return { ...(engine && { engine }), ...(classes && { classes }) };
}

function portsOf({ inputs, outputs }: Plan): Pick<Description, "inputs" | "outputs"> {
  const port = ({ name, type }: Field): Port => ({ name, type: describeType(type) });
  return { inputs: inputs.map(port), outputs: outputs.map(port) };
}
