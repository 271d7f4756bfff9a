import type { Transformer } from "@pipeport/pipeline-model";
import { ANYTHING, column } from "@pipeport/pipeline-model";
import type { Attribute } from "@pipeport/plan";
import { types } from "@pipeport/table";
import { sparkStage } from "../../spark-stage.js";

/** A fitted formula is a pipeline of ordinary stages, which Spark saves inside it. */
export const RFormulaModel = sparkStage({
  name: "RFormulaModel",
  params: { labelCol: column("label") },
  trainingOnly: [
    "formula",
    "featuresCol",
    "forceIndexLabel",
    "handleInvalid",
    "stringIndexerOrderType",
  ],
  async load(saved): Promise<{ readonly label: string; readonly pipelineModel: Transformer }> {
    return {
      label: (await saved.row()).string("label"),
      pipelineModel: await saved.model("pipelineModel"),
    };
  },
  lower({ labelCol }, { label, pipelineModel }, columns, context) {
    for (const step of pipelineModel.steps()) {
      for (const warning of step.warnings) columns.warn(warning);
      columns.apart((part) => step.lower(part, context) ?? {});
    }
    if (label === "" || label === labelCol || columns.has(labelCol)) return {};
    const { value, missing } = columns.get(label, ANYTHING);
    return value.type === "number" ? { [labelCol]: { type: types.double, value, missing } } : {};
  },
});

/** Removes the columns that a formula made on its way. */
export const ColumnPruner = sparkStage({
  name: "ColumnPruner",
  params: {},
  async load(saved): Promise<{ readonly columnsToPrune: readonly string[] }> {
    return { columnsToPrune: (await saved.row()).strings("columnsToPrune") };
  },
  lower(_params, { columnsToPrune }, columns) {
    columns.project((name) => !columnsToPrune.includes(name), true);
    return {};
  },
});

/** Gives a formula's slots the names of the user's columns. */
export const VectorAttributeRewriter = sparkStage({
  name: "VectorAttributeRewriter",
  params: {},
  async load(saved) {
    const row = await saved.row();
    const map = row.has("prefixesToRewrite") ? row.record("prefixesToRewrite") : undefined;
    return {
      vectorCol: row.string("vectorCol"),
      rewrites: map?.names().map((from) => [from, map.string(from)]) ?? [],
    };
  },
  lower(_params, { vectorCol, rewrites }, columns) {
    const vector = columns.nullableVector(vectorCol);
    const attribute = (slot: number): Attribute => {
      const known = vector.attribute?.(slot) ?? {};
      const name =
        known.name && rewrites.reduce((text, [from, to]) => text.split(from).join(to), known.name);
      return { ...known, name };
    };
    return { [vectorCol]: { ...vector, attribute } };
  },
});
