import { leavesOf, type Node, type NodeOf, ops, rewrite, slotsAsScalars } from "@pipeport/plan";
import { apply, applyWith, literal } from "../apply.js";
import { mapValues } from "../categories.js";
import type { Field } from "../fields.js";
import type { ModelTarget } from "../model-target.js";
import { generalRegression } from "../models/general-regression.js";
import { isSigmoid } from "../models/last-model.js";
import { network, networkBehind } from "../models/neural-network.js";
import { regression, tableOf, uncertainPredictors } from "../models/regression.js";
import { PREDICTED, type Table } from "../models/segment.js";
import { countInLeaf, LEAF_ID, treeModel, votes } from "../models/trees.js";
import type { ScoredRows } from "../scored-rows.js";
import { type Element, element } from "../xml.js";
import { type Answer, plainAnswer, type Results, type WholeModel } from "./whole-model.js";

type Linear = NodeOf<"linear">;

interface Classifier {
  readonly classes: readonly string[];
  readonly probability: Node;
  readonly prediction: Node;
}

/** Among more classes than this, PMML4S gives a tie to any of them and not to the first. */
const MOST_IN_ORDER = 4;

export function wholeClassifier(target: ModelTarget, rows: ScoredRows): WholeModel | undefined {
  const { classes, probability, prediction, followsProbability } = target;
  if (!classes || classes.length < 2 || !probability || !followsProbability) return undefined;
  const classifier = { classes, probability, prediction };
  const [raw] = probability.inputs;
  if (probability.kind === "concat") return logistic(classifier, rows);
  const isMostProbable =
    prediction.kind === "argmax" && [raw, probability].includes(prediction.inputs[0]);
  if (!isMostProbable) return undefined;
  if (probability.kind !== "softmax") return voting(classifier);
  const layers = networkBehind(raw);
  return layers ? perceptron(classifier, layers, rows) : multinomial(classifier, rows);
}

function voting(classifier: Classifier): WholeModel | undefined {
  const { probability, classes } = classifier;
  const [raw, total] = probability.inputs;
  const isShare =
    probability.kind === "arithmetic" &&
    probability.operator === "divide" &&
    total.kind === "reduce" &&
    total.reducer === "sum" &&
    total.inputs[0] === raw;
  if (!isShare || raw.kind !== "trees") return undefined;
  const isLone = raw.trees.length === 1;
  const hasRecords = leavesOf(raw.trees).every(({ value }) => value.some((count) => count > 0));
  if (!hasRecords || !(isLone || raw.aggregate === "shares")) return undefined;
  const counts = classes.map(
    (label, slot): Answer => ({
      expression: (results) =>
        raw.aggregate === "shares"
          ? votes(raw, probabilityOf(label).expression(results))
          : countInLeaf(raw, slot, results.nameOf(results.field("leafId", LEAF_ID, "string"))),
    }),
  );
  // A leaf names its class. Among the votes of a forest ties are common, and scorers differ.
  const given = answersOf(classifier, isLone, []);
  return {
    ...given,
    cores: [raw],
    answers: new Map([...given.answers, [raw, counts]]),
    write: (writer, gate) => treeModel(raw, classes, writer, gate),
  };
}

function logistic(classifier: Classifier, rows: ScoredRows): WholeModel | undefined {
  const { classes, probability, prediction } = classifier;
  const fitted = probability.inputs.findIndex(isSigmoid);
  if (probability.inputs.length !== 2 || fitted < 0) return undefined;
  const [margin] = probability.inputs[fitted].inputs;
  const isNegated =
    margin.kind === "arithmetic" && margin.operator === "multiply" && ops.is(margin.inputs[1], -1);
  const core = isNegated ? margin.inputs[0] : margin;
  if (core.kind !== "linear" || !hasIntercept([core])) return undefined;
  const predictionAt = (value: number): Node | undefined =>
    rewrite([prediction], (node) => (node === core ? ops.constant(value) : undefined)).get(
      prediction,
    );
  const [atTie, atNaN] = [0, Number.NaN].map((value) => predictionAt(value) ?? prediction);
  if (!ops.is(atNaN, 0)) return undefined;
  // A scorer gives a tie to the first table, which is the one that has the coefficients.
  const first = ops.is(atTie, 0) ? 0 : 1;
  const sign = isNegated === (first === fitted) ? -1 : 1;
  const unsure = uncertainPredictors(core).filter((node) => rows.mayLack(node));
  const mayCancel = uncertainPredictors(core).some((node) => rows.mayOverflow(node));
  return {
    ...answersOf(classifier, true, unsure, mayCancel),
    cores: [core],
    write(writer, gate) {
      const { terms, intercept } = tableOf(core, writer);
      const signed = terms.map((term) => ({ ...term, coefficient: sign * term.coefficient }));
      const table = { terms: signed, intercept: sign * intercept, targetCategory: classes[first] };
      const other = { terms: [], intercept: 0, targetCategory: classes[1 - first] };
      if (writer.options.representation === "RegressionModel")
        return regression([gated(table, gate), other], writer, "logit");
      return generalRegression([gated(table, gate)], writer, {
        modelType: "generalizedLinear",
        linkFunction: "logit",
        targetReferenceCategory: other.targetCategory,
      });
    },
  };
}

function multinomial(classifier: Classifier, rows: ScoredRows): WholeModel | undefined {
  const { classes, probability } = classifier;
  const [raw] = probability.inputs;
  if (!ops.partsOf(raw).every(({ kind }) => kind === "linear")) return undefined;
  const products = slotsAsScalars(raw).filter((score) => score.kind === "linear");
  if (products.length < classes.length || !hasIntercept(products)) return undefined;
  // Features that no stage vets can make a score NaN or infinite. The engine still names a class
  // there, which a scorer's own softmax cannot.
  if (products.flatMap(uncertainPredictors).some((node) => rows.mayLack(node))) return undefined;
  // Scores that only fall, as naive Bayes's do, soon pass -745, where the softmax of PMML4S fails.
  if (products.every(({ weights }) => weights[0].every((weight) => weight <= 0))) return undefined;
  return {
    ...answersOf(classifier, classes.length <= MOST_IN_ORDER, []),
    cores: ops.partsOf(raw),
    write(writer, gate) {
      const tables = products.map((product, at) =>
        gated({ ...tableOf(product, writer), targetCategory: classes[at] }, at ? undefined : gate),
      );
      return regression(tables, writer, "softmax");
    },
  };
}

function perceptron(
  classifier: Classifier,
  layers: readonly Linear[],
  rows: ScoredRows,
): WholeModel {
  const { classes } = classifier;
  const features = slotsAsScalars(layers[0].inputs[0]);
  const unsure = features.filter((node) => rows.mayLack(node));
  return {
    ...answersOf(classifier, classes.length <= MOST_IN_ORDER, unsure),
    cores: layers,
    write(writer, gate, field) {
      const reads = [...features.map((node) => writer.field(node)), ...(gate ? [gate] : [])];
      const attributes = { optype: "categorical", dataType: "string" };
      const outputs = classes.map((value) =>
        element("DerivedField", attributes, element("NormDiscrete", { field, value })),
      );
      return network(layers, reads, { functionName: "classification", outputs }, writer);
    },
  };
}

/** With no intercept a margin can be too small to show in a probability, and yet decide the class. */
function hasIntercept(products: readonly Linear[]): boolean {
  return products.some(({ bias }) => bias[0] !== 0);
}

export function gated(table: Table, gate: Field | undefined): Table {
  return gate ? { ...table, terms: [...table.terms, { field: gate, coefficient: 0 }] } : table;
}

function probabilityOf(value: string): Answer {
  return plainAnswer(`share(${value})`, { feature: "probability", value });
}

/**
 * `namesWinner` says whether every scorer breaks a tie as the engine does. With `mayCancel`, infinite
 * features can make a margin NaN, for which the engine names its first class.
 */
function answersOf(
  { classes, probability, prediction }: Classifier,
  namesWinner: boolean,
  unsure: readonly Node[],
  mayCancel = false,
): Omit<WholeModel, "cores" | "write"> {
  const label = plainAnswer("predictedLabel", PREDICTED, "string");
  const indexOfLabel = (results: Results): Element =>
    mapValues(
      results.nameOf(results.field("predictedLabel", PREDICTED, "string")),
      classes.map((each, at) => [each, at]),
      { dataType: "double" },
    );
  const index: Answer = {
    otherwise: 0,
    expression(results) {
      const best = namesWinner ? indexOfLabel(results) : firstHighest(classes, results);
      if (mayCancel) return unlessOverflowed(best, results, literal(0, "double"));
      return probability.kind === "softmax" ? unlessOverflowed(best, results) : best;
    },
  };
  const isLabelSure =
    namesWinner && unsure.length === 0 && !mayCancel && probability.kind !== "softmax";
  return {
    answers: new Map([
      [probability, classes.map(probabilityOf)],
      [prediction, [index]],
    ]),
    label: isLabelSure ? label : undefined,
    unsure,
    hasTarget: true,
  };
}

/** Where its scores overflow, a scorer has NaN for its probabilities and yet names a class. */
function unlessOverflowed(index: Element, results: Results, ...otherwise: Element[]): Element {
  const share = results.reference(results.field("winningShare", { feature: "probability" }));
  const isNumber = applyWith("lessOrEqual", { mapMissingTo: false }, [share, literal(1, "double")]);
  return apply("if", isNumber, index, ...otherwise);
}

function firstHighest(classes: readonly string[], results: Results): Element {
  const shares = (): Element[] => classes.map((label) => probabilityOf(label).expression(results));
  const index = (at: number): Element => literal(at, "double");
  if (classes.length === 2) return apply("if", apply("lessThan", ...shares()), index(1), index(0));
  const highest = results.derive("highestShare", applyWith("max", {}, shares()));
  const candidates = shares().map((share, at) =>
    apply("if", apply("equal", share, results.reference(highest)), index(at)),
  );
  return applyWith("min", {}, candidates);
}
