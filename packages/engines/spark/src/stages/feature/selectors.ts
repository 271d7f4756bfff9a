import { quote } from "@pipeport/errors";
import type { StageClass } from "@pipeport/pipeline-model";
import {
  column,
  integer,
  listOf,
  oneColumn,
  outputColumn,
  sliced,
  text,
} from "@pipeport/pipeline-model";
import { ops, upTo } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

export const VectorSlicer = sparkStage({
  name: "VectorSlicer",
  params: { ...oneColumn, indices: listOf(integer(0), []), names: listOf(text(), []) },
  lower({ inputCol, outputCol, indices, names }, _fitted, columns) {
    const { value, attribute } = columns.nullableVector(inputCol);
    const known =
      names.length > 0 ? upTo(ops.widthOf(value)).map((slot) => attribute?.(slot).name) : [];
    const absent = names.find((name) => !known.includes(name));
    if (absent !== undefined && !attribute && columns.unrecorded.lacksSchema)
      throw columns.refusal(
        `picks the slots of ${quote(inputCol)} by name`,
        "Give their names in the ml_attr of --schema.",
      );
    if (absent !== undefined)
      throw columns.error(`needs a slot named ${quote(absent)}, which ${quote(inputCol)} lacks.`);
    return {
      [outputCol]: sliced(
        inputCol,
        [...indices, ...names.map((name) => known.indexOf(name))],
        columns,
      ),
    };
  },
});

const selectorParams = { featuresCol: column("features"), outputCol: outputColumn() };

function selector(
  name: string,
  trainingOnly: readonly string[],
): StageClass<typeof selectorParams, { readonly selectedFeatures: readonly number[] }> {
  return sparkStage({
    name,
    params: selectorParams,
    trainingOnly: ["labelCol", ...trainingOnly],
    async load(saved): Promise<{ readonly selectedFeatures: readonly number[] }> {
      return { selectedFeatures: (await saved.row()).numbers("selectedFeatures") };
    },
    lower({ featuresCol, outputCol }, { selectedFeatures }, columns) {
      return {
        [outputCol]: sliced(
          featuresCol,
          selectedFeatures.toSorted((a, b) => a - b),
          columns,
        ),
      };
    },
  });
}

export const ChiSqSelectorModel = selector("ChiSqSelectorModel", [
  "selectorType",
  "numTopFeatures",
  "percentile",
  "fpr",
  "fdr",
  "fwe",
]);
export const UnivariateFeatureSelectorModel = selector("UnivariateFeatureSelectorModel", [
  "selectionMode",
  "selectionThreshold",
  "featureType",
  "labelType",
]);
export const VarianceThresholdSelectorModel = selector("VarianceThresholdSelectorModel", [
  "varianceThreshold",
]);
