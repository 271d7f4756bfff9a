import {
  isAlwaysFinite,
  isConstant,
  mayBeNaN,
  type Node,
  type NodeOf,
  ops,
  slotAsScalar,
} from "@pipeport/plan";
import { apply, applyWith, literal } from "../apply.js";
import { keyField } from "../categories.js";
import type { Field } from "../fields.js";
import { aggregate } from "../functions.js";
import type { Translation } from "../translation.js";
import type { Writer } from "../writer.js";
import { type Element, element } from "../xml.js";
import { generalRegression } from "./general-regression.js";
import { networkOutput } from "./neural-network.js";
import { type Model, PREDICTED, result, type Table, type Term } from "./segment.js";

type Linear = NodeOf<"linear">;

/** Stands for a product that is missing, by a missing feature or by infinite ones that cancel. */
const NO_SUM = -Number.MAX_VALUE;

/** A model's product is a model in the file. Any other, as in PCA, is an expression. */
export function linear(node: Linear, writer: Writer): Translation {
  const [[vector], [weights], [intercept]] = [node.inputs, node.weights, node.bias];
  if (!writer.stage?.isModel) {
    const products = neededSlots(vector, weights).map((slot) =>
      ops.multiply(slotAsScalar(vector, slot), weights[slot]),
    );
    return aggregate(
      "sum",
      intercept === 0 ? products : [...products, ops.constant(intercept)],
      writer,
    );
  }
  const neuron = networkOutput(node, writer);
  if (neuron) return neuron;
  const table = tableOf(node, writer);
  const isGeneral = writer.options.representation === "GeneralRegressionModel";
  const model = isGeneral ? generalRegression([table], writer) : regression([table], writer);
  const lacks = ops.anyOf(uncertainPredictors(node).map(ops.isNotANumber));
  const stem = writer.columnName(node) ?? "margin";
  if (ops.is(lacks, 0))
    return writer.addSegment((level) => ({ ...model, results: [result(stem, level, PREDICTED)] }))
      .results[0].field;
  // JPMML-Evaluator fails a row for which a model of a chain gives no prediction.
  const name = writer.fields.freeName(`weightedSum(${stem})`);
  const target = element(
    "Target",
    { field: name },
    element("TargetValue", { defaultValue: NO_SUM }),
  );
  const [{ field }] = writer.addSegment((level) => ({
    ...model,
    ownTargets: [{ name }],
    targets: element("Targets", {}, target),
    results: [result(`filled(${stem})`, level, PREDICTED)],
  })).results;
  const sum = writer.fields.reference(field);
  const isAnswered = apply("notEqual", sum, literal(NO_SUM, "double"));
  // To that scorer NaN is a prediction, but an invalid one.
  const expression = applyWith("if", { invalidValueTreatment: "asMissing" }, [
    isAnswered,
    writer.fields.reference(field),
  ]);
  return writer.fields.derive({ expression, dataType: "double", stem });
}

/** A weight of 0 still turns a NaN into the answer. */
function neededSlots(vector: Node, weights: Float64Array): number[] {
  const isSafe = isAlwaysFinite(vector);
  return [...weights.keys()].filter((slot) => weights[slot] !== 0 || !isSafe);
}

/** The parts of a product's input, each with its share of a row of weights. */
export function weightedParts(
  { inputs: [vector], weights }: Linear,
  all = weights[0],
): [Node, Float64Array][] {
  let end = 0;
  return ops.partsOf(vector).map((part) => {
    end += ops.widthOf(part);
    return [part, all.subarray(end - ops.widthOf(part), end)];
  });
}

function numericTerms(part: Node, weights: Float64Array): [Node, number][] {
  return neededSlots(part, weights)
    .map((slot): [Node, number] => [slotAsScalar(part, slot), weights[slot]])
    .filter(([scalar]) => !(isConstant(scalar) && scalar.value === 0));
}

/** The scalars that can be missing, and then leave a product's model with no prediction. */
export function uncertainPredictors(product: Linear): Node[] {
  return weightedParts(product).flatMap(([part, weights]) =>
    mayBeNaN(part) ? numericTerms(part, weights).map(([scalar]) => scalar) : [],
  );
}

export function tableOf(product: Linear, writer: Writer): Table {
  const terms = weightedParts(product).flatMap(([part, weights]): Term[] =>
    part.kind === "oneHot"
      ? categoricalTerms(part.inputs[0], weights, writer)
      : numericTerms(part, weights).map(([scalar, coefficient]) => ({
          field: writer.field(scalar),
          coefficient,
        })),
  );
  return { terms: withCategoriesOnce(terms), intercept: product.bias[0] };
}

/** Names the category itself where an unseen one adds nothing, and else its index. */
function categoricalTerms(index: Node, weights: Float64Array, writer: Writer): Term[] {
  const weightOf = (value: unknown): number => weights[Number(value)] ?? 0;
  const isDirect =
    index.kind === "lookUp" && !weightOf(index.otherwise) && !weightOf(index.missing);
  const { field, spell } = keyField(isDirect ? index.inputs[0] : index, writer);
  const keys = isDirect ? index.keys : [...weights.keys()];
  return keys
    .map((key, at) => ({
      field,
      category: spell(key),
      coefficient: weightOf(isDirect ? index.values[at] : key),
    }))
    .filter(({ coefficient }) => coefficient !== 0);
}

/** A column may be encoded several times, and a scorer takes only a category's first coefficient. */
function withCategoriesOnce(terms: readonly Term[]): Term[] {
  const merged: Term[] = [];
  const positions = new Map<Field, Map<string, number>>();
  for (const term of terms) {
    const { field, category, coefficient } = term;
    const known = positions.get(field) ?? new Map<string, number>();
    const at = category === undefined ? undefined : known.get(category);
    if (category !== undefined) positions.set(field, known.set(category, at ?? merged.length));
    if (at === undefined) merged.push(term);
    else merged[at] = { ...term, coefficient: merged[at].coefficient + coefficient };
  }
  return merged;
}

/** A classifier where the tables have categories. */
export function regression(
  tables: readonly Table[],
  writer: Writer,
  normalizationMethod?: string,
): Model {
  const functionName = tables[0].targetCategory === undefined ? "regression" : "classification";
  return {
    name: "RegressionModel",
    attributes: { functionName, normalizationMethod },
    body: tables.map((table) => regressionTable(table, writer)),
    reads: tables.flatMap(({ terms }) => terms.map(({ field }) => field)),
  };
}

function regressionTable({ terms, ...attributes }: Table, { fields }: Writer): Element {
  const predictor = ({ field, category: value, coefficient }: Term): Element =>
    element(value === undefined ? "NumericPredictor" : "CategoricalPredictor", {
      name: fields.nameOf(field),
      value,
      coefficient,
    });
  const numeric = terms.filter(({ category }) => category === undefined);
  const categorical = terms.filter(({ category }) => category !== undefined);
  return element("RegressionTable", attributes, numeric.map(predictor), categorical.map(predictor));
}
