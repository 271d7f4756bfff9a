/**
 * Trees that are added as floats. A `sum` of segments adds doubles, so these are a chain, in which each
 * tree gives its score and then the sum so far. `engines/pmml` reads that back as one ensemble.
 */
import { apply } from "../apply.js";
import { roundedToFloat } from "../floats.js";
import type { Writer } from "../writer.js";
import { type Element, element } from "../xml.js";
import { miningSchema, PREDICTED } from "./segment.js";

/** A tree's model, given the names of more fields for it to take, and its output. */
export type TreeWith = (more: readonly string[], output?: Element) => Element;

export function floatSumModels(trees: readonly TreeWith[], writer: Writer): Element[] {
  const sums = trees.map(() => writer.fields.freeName("floatSum"));
  const links = trees.map((tree, at) => {
    if (at === 0) return tree([], element("Output", {}, floatField(sums[0])));
    const score = writer.fields.freeName("leafScore");
    const terms = [sums[at - 1], score].map((field) => element("FieldRef", { field }));
    const sum = floatField(sums[at], roundedToFloat(apply("+", ...terms), writer));
    return tree([sums[at - 1]], element("Output", {}, floatField(score), sum));
  });
  const total = sums[sums.length - 1];
  const predictor = element("NumericPredictor", { name: total, coefficient: 1 });
  const table = element("RegressionTable", { intercept: 0 }, predictor);
  const last = element(
    "RegressionModel",
    { functionName: "regression" },
    miningSchema([total]),
    table,
  );
  return [...links, last];
}

function floatField(name: string, expression?: Element): Element {
  const feature = expression ? { feature: "transformedValue" } : PREDICTED;
  const attributes = { name, optype: "continuous", dataType: "float", ...feature };
  return element("OutputField", { ...attributes, isFinalResult: false }, expression);
}
