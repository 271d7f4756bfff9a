import { readdirSync, readFileSync } from "node:fs";
import { probeRows } from "@pipeport/conformance";
import { evaluate } from "@pipeport/plan";
import { compileOutputs, openSource } from "@pipeport/runtime";
import { scalarsOf } from "@pipeport/table";
import fc from "fast-check";
import { Table } from "pipeport";
import { expect, test } from "vitest";
import { modelIn } from "../support/explanations.js";
import { fixture } from "../support/pipeport.js";

const numbers = (cell) => scalarsOf(cell).map(Number);
const logit = (p) => Math.log(p / (1 - p));
const last = (column) => (row) => numbers(row[column]).slice(-1);
const whole = (column) => (row) => numbers(row[column]);

/** Each model, with what its raw score must be, from the outputs that its engine has. */
const MODELS = {
  "spark-4.3/core-churn-forest": last("probability"),
  "spark-4.3/core-tree-classifier-continuous": whole("probability"),
  "spark-4.3/core-gbt-classifier-alone": last("rawPrediction"),
  "spark-4.3/core-forest-regressor": whole("prediction"),
  "spark-4.3/core-tree-regressor-categorical": whole("prediction"),
  "spark-4.3/core-imputer-strategies": whole("prediction"),
  "spark-4.3/core-standard-scaler": last("rawPrediction"),
  "spark-4.3/core-logistic-multinomial-labels": whole("rawPrediction"),
  "spark-4.3/core-logistic-two-class-multinomial": ({ rawPrediction: [a, b] }) => [b - a],
  "spark-4.3/features-pca-model": last("rawPrediction"),
  "spark-4.3/features-polynomial-model": whole("prediction"),
  "spark-4.3/features-feature-hasher-model": last("rawPrediction"),
  "spark-4.3/models-glm-offset": whole("eta"),
  "spark-4.3/models-gbt-thresholds": last("rawPrediction"),
  "spark-4.3/models-linear-svc-threshold": last("rawPrediction"),
  "spark-4.3/models-one-vs-rest-tree": whole("rawPrediction"),
  "spark-4.3/models-bayes-gaussian": whole("rawPrediction"),
  "spark-4.3/models-stacked": last("rawPrediction"),
  "spark-4.3/sql-features-for-model": last("rawPrediction"),
  "spark-4.3/text-counts-forest": whole("probability"),
  "spark-4.3/boosters-xgboost-binary": last("rawPrediction"),
  "spark-4.3/boosters-xgboost-poisson": ({ prediction }) => [Math.log(prediction)],
  "flink-2.3/flink-impute-svc": ({ rawPrediction }) => [rawPrediction[0]],
  "boosters/lightgbm-zero-is-missing": whole("rawPrediction"),
  "boosters/lightgbm-forest": ({ prediction }) => [Math.log(prediction)],
  "explanations/catboost-one-hot": ({ probability }) => [logit(probability[1])],
  "explanations/sklearn-extra-trees": whole("probability"),
  "explanations/sklearn-boosting": ({ probability }) => [logit(probability[1])],
};

test.each(Object.entries(MODELS))(
  "the parts of %s add up, whatever the row",
  async (name, rawOf) => {
    const folder = fixture(name);
    const hasSchema = readdirSync(folder).includes("schema.json");
    const schema = hasSchema ? readFileSync(`${folder}/schema.json`, "utf8") : undefined;
    const source = await openSource([modelIn(folder)]);
    const { plan } = await compileOutputs(source, { schema, explain: true, ansi: false });
    // Each cell is drawn on its own, from the categories, thresholds and nulls of its column.
    const probes = probeRows(plan).toRows();
    const cells = plan.inputs.map(({ name }) => [
      name,
      fc.constantFrom(...probes.map((row) => row[name])),
    ]);
    const tolerance = /xgboost/.test(name) ? 1e-5 : 1e-9;
    let checked = 0;
    const property = fc.property(
      fc.array(fc.record(Object.fromEntries(cells)), { minLength: 8 }),
      (rows) => {
        for (const row of evaluate(plan, Table.fromRows(rows, plan.inputs))
          .withoutFaults()
          .toRows()) {
          const [raw, sums] = [rawOf(row), numbers(row.baseValue)];
          if (!raw.every(Number.isFinite)) continue;
          const parts = Object.keys(row).filter((column) => column.startsWith("contribution("));
          for (const values of parts.map((column) => numbers(row[column])))
            for (const [at, value] of values.entries())
              sums[Math.floor((at * raw.length) / values.length)] += value;
          for (const found of [sums, numbers(row.rawScore)]) {
            const gaps = found.map(
              (sum, at) => Math.abs(sum - raw[at]) / Math.max(1, Math.abs(raw[at])),
            );
            expect(Math.max(...gaps)).toBeLessThanOrEqual(tolerance);
          }
          checked++;
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 25 });
    expect(checked).toBeGreaterThan(50);
  },
);
