import { quote } from "@pipeport/errors";
import { hashTables, minHashes, number, oneColumn } from "@pipeport/pipeline-model";
import { ops, upTo } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

export const BucketedRandomProjectionLSHModel = sparkStage({
  name: "BucketedRandomProjectionLSHModel",
  params: { ...oneColumn, bucketLength: number() },
  trainingOnly: ["numHashTables", "seed"],
  async load(saved) {
    return { randUnitVectors: (await saved.row()).matrix("randUnitVectors") };
  },
  lower(
    { inputCol, outputCol, bucketLength },
    { randUnitVectors: { rows, columnCount } },
    columns,
  ) {
    const projected = ops.linear(columns.exactVector(inputCol, columnCount), rows);
    return {
      [outputCol]: hashTables(ops.math("floor", ops.multiply(projected, 1 / bucketLength))),
    };
  },
});

export const MinHashLSHModel = sparkStage({
  name: "MinHashLSHModel",
  params: oneColumn,
  trainingOnly: ["numHashTables", "seed"],
  async load(
    saved,
  ): Promise<{ readonly randCoefficients: readonly (readonly [number, number])[] }> {
    const flat = (await saved.row()).numbers("randCoefficients");
    return {
      randCoefficients: upTo(flat.length / 2).map((at) => [flat[2 * at], flat[2 * at + 1]]),
    };
  },
  lower({ inputCol, outputCol }, { randCoefficients }, columns) {
    const isPresent = ops.isNonZero(columns.vector(inputCol));
    columns.reject(ops.not(ops.any(isPresent)), `${quote(inputCol)} has nothing but zeros`);
    return { [outputCol]: hashTables(minHashes(isPresent, randCoefficients)) };
  },
});
