import { allNodes } from "@pipeport/onnx-tools";
import { DecisionTreeRegressionModel } from "pipeport";
import { onnxModel } from "../../packages/onnx-builder/src/model.js";
import { expectInEveryForm, loadCase } from "./forms.js";

export const rowsOf = (...values) => values.map((x) => ({ x }));

export const leaf = (prediction) => ({ prediction, impurity: 0, stats: [1] });

export const fork = (featureIndex, values, left, right, numCategories = -1) => ({
  ...leaf(0),
  split: { gain: 1, featureIndex, values, numCategories, left, right },
});

export const tree = (root, numFeatures = 1) =>
  new DecisionTreeRegressionModel({ numFeatures, roots: [root], weights: [1] });

export const predictions = (...values) => values.map((prediction) => ({ prediction }));

export const vectors = (...values) => values.map((features) => ({ features }));

export async function expectRecorded(name: string, folder?: string) {
  const { model, schema, select, rows, expected } = await loadCase(name, folder);
  await expectInEveryForm(model, { schema, select }, rows.slice(0, 40), expected.slice(0, 40));
  return model.compile({ schema, select }).plan;
}

export const operatorsOf = (plan) => allNodes(onnxModel(plan).graph).map(({ opType }) => opType);
