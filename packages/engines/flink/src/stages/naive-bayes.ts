import { quote } from "@pipeport/errors";
import { ops } from "@pipeport/plan";
import { flinkStage, predictorParams } from "../flink-stage.js";
import { type DoubleMap, lookUpBoxed } from "../java-doubles.js";
import { predictLabel } from "../labels.js";

/** Not Spark's model: each slot holds a category, which has a likelihood for each label. */
export const NaiveBayesModel = flinkStage({
  name: "NaiveBayesModel",
  isModel: true,
  params: predictorParams,
  trainingOnly: ["modelType"],
  read: (data) =>
    data.record((record) => {
      const labels = record.vector();
      const logPriors = record.vector(labels.length);
      const [labelCount, size] = [record.int32(), record.int32()];
      if (labelCount !== labels.length || labelCount === 0) {
        throw data.damage(`it has likelihoods for ${labelCount} of ${labels.length} labels`);
      }
      const double = (): number => record.float64();
      const ofSlot = (): DoubleMap => record.entries(double, double);
      const logLikelihoods = record.list(labelCount, () => record.list(size, ofSlot));
      return { labels: [...labels], logPriors, logLikelihoods };
    }),
  lower({ featuresCol, predictionCol }, { labels, logPriors, logLikelihoods }, columns) {
    const slots = ops.slotsOf(columns.vector(featuresCol, logLikelihoods[0].length));
    slots.forEach((value, slot) => {
      const seen = logLikelihoods[0][slot].map(([key]) => [key, 1] as const);
      const reason = `slot ${slot} of ${quote(featuresCol)} holds an unseen category`;
      columns.reject(ops.equal(lookUpBoxed(value, seen, 0), 0), reason);
    });
    const sums = logLikelihoods.map((maps) =>
      ops.sum(ops.concat(slots.map((value, slot) => lookUpBoxed(value, maps[slot], 0)))),
    );
    const scores = ops.add(ops.concat(sums), logPriors);
    // With no smoothing, a category can be impossible under every label.
    if (logLikelihoods.flat(2).some(([, log]) => log === -Infinity)) {
      const isImpossible = ops.equal(ops.reduce("max", scores), -Infinity);
      columns.reject(isImpossible, `${quote(featuresCol)} is impossible under every label`);
    }
    return predictLabel(predictionCol, ops.argmax(scores), labels, columns);
  },
});
