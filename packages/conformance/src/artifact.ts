import { METADATA } from "@pipeport/contract";
import type { FileFormat } from "@pipeport/engine-api";
import { CheckError } from "@pipeport/errors";
import { type OnnxOptions, optimizedModel, vendorNotes } from "@pipeport/onnx-builder";
import { writeModel } from "@pipeport/onnx-tools";
import { evaluate, type Plan, planForFiles } from "@pipeport/plan";
import { type DocumentOptions, writePmml } from "@pipeport/pmml-builder";
import { fileSource, scorerOf } from "@pipeport/runtime";
import { describeMismatch, judge, type Verdict } from "./judge.js";
import { probeRows } from "./probes.js";
import { withSentinelRows } from "./sentinel-rows.js";

export interface Artifact {
  readonly format: FileFormat;
  readonly file: Uint8Array;
  /** What a user of this file should know. */
  readonly notes: readonly string[];
  readonly minOnnxRuntime?: string;
}

export function buildArtifact(
  plan: Plan,
  format: FileFormat,
  options?: DocumentOptions & OnnxOptions,
): Artifact {
  if (format === "pmml") {
    const { bytes, notes } = writePmml(plan, options);
    return { format, file: bytes, notes };
  }
  const model = optimizedModel(plan, options);
  const minOnnxRuntime = model.metadata.get(METADATA.minRuntime);
  return { format, file: writeModel(model), notes: vendorNotes(model), minOnnxRuntime };
}

/**
 * Reads an artifact back and scores it on probe rows. The reference is pipeport's own evaluator, so
 * this proves the file and not the reading of the model: only the engine's answers can do that.
 */
export async function checkArtifact(
  plan: Plan,
  { format, file }: Artifact,
  path: string,
): Promise<Verdict> {
  const { plan: asFile, inputTests } = planForFiles(plan);
  const rows = withSentinelRows(probeRows(asFile), inputTests);
  const expected = evaluate(asFile, rows).toRows();
  const source = await fileSource(format, file, path);
  const all = plan.outputs.map(({ name }) => name);
  // An option can leave the prediction out of a PMML file.
  const columns = all.filter((name) => source.model.has?.(name) ?? true);
  const scorer = await scorerOf(source, { select: columns });
  const verdict = await judge(scorer, { rows, expected, columns, plan: asFile, isFile: true });
  if (verdict.agrees) return verdict;
  throw new CheckError(
    `${path} was not written: on probe rows, it does not give the answers of the model that it was made from.\n` +
      describeMismatch(verdict),
  );
}
