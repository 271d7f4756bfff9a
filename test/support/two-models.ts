import { LogisticRegressionModel, StringIndexerModel, VectorAssembler } from "pipeport";
import { pipelineOf } from "./forms.js";

/** Saves a classifier whose margin for its second class is `bias + x + 10 index(column)`. */
export async function saveClassifier(
  path: string,
  {
    bias = 0,
    sign = 1,
    classes = ["no", "yes"],
    plans = ["a", "b"],
    column = "plan",
    more = [],
    change = (model) => model,
  } = {},
) {
  const weights = Float64Array.of(sign, 10 * sign);
  const model = new LogisticRegressionModel({
    coefficientMatrix: { rows: [weights], columnCount: 2, isSparse: false },
    interceptVector: Float64Array.of(bias),
    isMultinomial: false,
  });
  await pipelineOf(
    new StringIndexerModel(classes).setInputCol("outcome").setOutputCol("label"),
    ...more,
    new StringIndexerModel(plans).setInputCol(column).setOutputCol("index"),
    new VectorAssembler().setInputCols(["x", "index"]).setOutputCol("features"),
    change(model),
  ).save(path);
  return path;
}
