import type { Transformer } from "@pipeport/pipeline-model";
import { classifyByMargin, marginParams, Stage } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

export const OneVsRestModel = sparkStage({
  name: "OneVsRestModel",
  isModel: true,
  params: marginParams,
  trainingOnly: ["weightCol", "parallelism", "classifier"],
  async load(saved): Promise<{ readonly models: readonly Transformer[] }> {
    const models: Transformer[] = [];
    for (let at = 0; at < saved.metadata.number("numClasses"); at++)
      models.push(await saved.model(`model_${at}`));
    return { models };
  },
  lower(params, { models }, columns, context) {
    const margins = models.map((model) => {
      if (model instanceof Stage)
        model.set("featuresCol", params.featuresCol).set("rawPredictionCol", "raw");
      const [step] = model.steps();
      for (const warning of step.warnings) columns.warn(warning);
      const raw = step.lower(columns, context)?.raw;
      if (!raw) throw columns.error(`holds a ${step.className}, which is no classifier.`);
      return ops.slot("kind" in raw ? raw : raw.value, 1);
    });
    const raw = ops.concat(margins);
    return classifyByMargin(params, columns, raw, ops.argmax(raw));
  },
});
