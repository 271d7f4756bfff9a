/**
 * The chain in which pipeport writes trees that are added as floats: each gives its score and the sum so
 * far, and a last model hands on the total. It is one forest, where link by link it would be thousands.
 */
import { isDeepStrictEqual } from "node:util";
import { ops } from "@pipeport/plan";
import { derived } from "../value.js";
import type { Element } from "../xml.js";
import { mapPrediction, type Prediction, regressed } from "./prediction.js";
import { asForest, modelIn, type Segmentation } from "./segments.js";
import { scoreSum } from "./tree.js";

/** Veltkamp's split, which rounds a double to 24 bits. */
const ROUNDING = "if(lessThan(*(x,x),1e+78),-(*(x,536870913),-(*(x,536870913),x)),x)";
const UNREAD = derived(ops.constant(0), "float");

/** Undefined for any other chain. */
export function floatSum(segmentation: Segmentation): Prediction | undefined {
  const { segments, scope } = segmentation;
  const [links, last] = [segments.slice(0, -1), segments[segments.length - 1]];
  const rounding = scope.document.functions.get("roundToFloat")?.children.at(-1);
  if (!scope.document.isOurs || !rounding || formulaOf(rounding) !== ROUNDING) return undefined;
  const sums = sumsOf(links.map(modelIn));
  if (!sums || !handsOn(last, sums[sums.length - 1])) return undefined;
  // Each tree's schema names the sum before it, which no split may then read.
  const inner = scope.inner();
  for (const name of sums) inner.set(name, UNREAD);
  const weights = links.map(() => ops.constant(1));
  const forest = asForest({ ...segmentation, segments: links, scope: inner }, weights)?.forest;
  if (!forest || forest.reads.has(UNREAD)) return undefined;
  return mapPrediction(regressed(scoreSum(forest), [...forest.reads]), scope.document.floats.round);
}

/** The name of each link's sum, if each is the one before and the link's own score. */
function sumsOf(models: readonly Element[]): string[] | undefined {
  const sums: string[] = [];
  for (const model of models) {
    const fields = model.find("Output")?.children ?? [];
    const [score, sum] = [fields[0]?.attributes.name, fields.at(-1)?.attributes.name];
    const added = sums.length > 0 ? [`float roundToFloat(+(${sums.at(-1)},${score}))`] : [];
    const found = fields.map(({ attributes: { dataType, feature }, children: [own] }) =>
      [dataType, own ? formulaOf(own) : feature].join(" "),
    );
    if (sum === undefined || !isDeepStrictEqual(found, ["float predictedValue", ...added]))
      return undefined;
    sums.push(sum);
  }
  return sums.length > 0 ? sums : undefined;
}

function handsOn(segment: Element, total: string): boolean {
  const { name, attributes, children } = modelIn(segment);
  const [, table, more] = children;
  return (
    name === "RegressionModel" &&
    segment.find("True") !== undefined &&
    isDeepStrictEqual(Object.keys(attributes), ["functionName"]) &&
    table?.attributes.intercept === "0" &&
    !more &&
    isDeepStrictEqual(
      table.children.map((term) => ({ ...term.attributes })),
      [{ name: total, coefficient: "1" }],
    )
  );
}

function formulaOf({ attributes, children, text }: Element): string {
  if (attributes.function === undefined) return attributes.field ?? text;
  return `${attributes.function}(${children.map(formulaOf)})`;
}
