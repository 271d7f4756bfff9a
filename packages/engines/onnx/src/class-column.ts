import type { ClassColumn } from "@pipeport/engine-api";
import { InputError, quote } from "@pipeport/errors";
import type { OnnxFile } from "@pipeport/onnx-scorer";
import { isNumeric } from "@pipeport/table";

/** The output of a converted file that is the index of a label. */
export function classColumnOf({ contract, source }: OnnxFile): ClassColumn | undefined {
  if (!contract?.labels) return undefined;
  const { outputs, labels } = contract;
  const hasScores = outputs.some(
    ({ type }) => type.kind === "vector" && type.size === labels.length,
  );
  const numbers = outputs.filter(({ type }) => isNumeric(type));
  const column =
    numbers.find(({ name }) => name === "prediction") ??
    (hasScores && numbers.length === 1 && /pred/i.test(numbers[0].name) ? numbers[0] : undefined);
  if (column) return { name: column.name, labels, outputs };
  throw new InputError(`${source} was converted without the column ${quote("prediction")}.`);
}
