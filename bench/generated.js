// Pipelines of any size, each with rows and the predictions that a plain calculation gives them.
import {
  LinearRegressionModel,
  OneHotEncoderModel,
  PipelineModel,
  RandomForestRegressionModel,
  StringIndexerModel,
} from "pipeport";
import { seededRandom } from "./random.js";

/**
 * @typedef {object} Generated
 * @property {PipelineModel} model
 * @property {Record<string, unknown>[]} rows
 * @property {number[]} predictions
 */

/** @typedef {ConstructorParameters<typeof RandomForestRegressionModel>[1]["roots"][number]} Node */

const [FEATURES, ROWS] = [20, 200];
/** The most that Spark allows. */
const DEPTH = 30;
const LEAVES = 250;

/** Trees of depth 30. The first row follows their longest paths. @param {number} count @returns {Generated} */
export function deepForest(count) {
  const random = seededRandom();
  /** @param {number} leaves @param {number} depth The levels of the leftmost path, at least. @returns {Node} */
  const grow = (leaves, depth) => {
    const leaf = { prediction: random(), impurity: 0, stats: [1, 0, 0] };
    if (leaves === 1) return leaf;
    const onRight =
      depth > 0 ? Math.floor((leaves - 1) / depth) : 1 + Math.floor(random() * (leaves - 1));
    const [left, right] = [grow(leaves - onRight, depth - 1), grow(onRight, 0)];
    const featureIndex = Math.floor(random() * FEATURES);
    const split = { gain: 1, featureIndex, values: [random()], numCategories: -1, left, right };
    return { ...leaf, split };
  };
  const roots = Array.from({ length: count }, () => grow(LEAVES, DEPTH));
  const fitted = { numFeatures: FEATURES, roots, weights: roots.map(() => 1) };
  const vectors = Array.from({ length: ROWS }, (_, row) =>
    Array.from({ length: FEATURES }, () => (row === 0 ? 0 : random())),
  );
  /** @param {Node} node @param {number[]} x @returns {number} */
  const predict = ({ split, prediction }, x) =>
    split
      ? predict(x[split.featureIndex] <= split.values[0] ? split.left : split.right, x)
      : prediction;
  return {
    model: PipelineModel.create([new RandomForestRegressionModel(fitted)]),
    rows: vectors.map((features) => ({ features })),
    predictions: vectors.map((x) => roots.reduce((sum, root) => sum + predict(root, x), 0) / count),
  };
}

/** A linear model over one column of so many categories. @param {number} count @returns {Generated} */
export function manyCategories(count) {
  const random = seededRandom();
  const labels = Array.from({ length: count }, (_, at) => `k${at}`);
  const weights = Float64Array.from(labels, random);
  const coefficients = { rows: [weights], columnCount: count, isSparse: false };
  const picks = Array.from({ length: ROWS }, () => Math.floor(random() * count));
  return {
    model: PipelineModel.create([
      new StringIndexerModel(labels).setInputCol("key").setOutputCol("index"),
      new OneHotEncoderModel({ categorySizes: [count] })
        .setInputCols(["index"])
        .setOutputCols(["features"])
        .setDropLast(false),
      new LinearRegressionModel({ coefficients, intercept: 0 }),
    ]),
    rows: picks.map((at) => ({ key: labels[at] })),
    predictions: picks.map((at) => weights[at]),
  };
}
