import type { ClassColumn } from "@pipeport/engine-api";
import { InputError, quote } from "@pipeport/errors";
import type { OnnxFile } from "@pipeport/onnx-scorer";

/** The output of a converted file that tells a classifier's class. */
export function classColumnOf({ contract, source }: OnnxFile): ClassColumn | undefined {
  if (contract?.targets.length !== 1) return undefined;
  const [{ classes, prediction, predictionIs }] = contract.targets;
  if (!classes) return undefined;
  if (!prediction)
    throw new InputError(`${source} was converted without the column ${quote("prediction")}.`);
  const labels = predictionIs === "index" ? classes : undefined;
  return { name: prediction.column, labels, outputs: contract.outputs };
}
