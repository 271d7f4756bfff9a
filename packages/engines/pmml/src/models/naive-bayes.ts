import { quote } from "@pipeport/errors";
import { type Node, ops, upTo } from "@pipeport/plan";
import { definedValue } from "../expressions.js";
import { Fault } from "../faults.js";
import { numberAt } from "../ranking.js";
import { isMissing, numeric, parseScalar, type Value } from "../value.js";
import type { Element } from "../xml.js";
import { classified, type ModelReader, positionOf } from "./prediction.js";

/** Sums the logarithms of the likelihoods. An input that is missing adds nothing. */
export const naiveBayesModel: ModelReader = (model, scope) => {
  model.choice("functionName", { classification: true });
  const threshold = model.number("threshold");
  const output = model.child("BayesOutput");
  const classes = output.child("TargetValueCounts").children.map((count) => count.string("value"));
  const reads: Value[] = [];
  const terms = model.child("BayesInputs").children.map((input) => {
    const binned = input.find("DerivedField");
    const value = binned ? definedValue(binned, scope) : scope.get(input.string("fieldName"));
    reads.push(value);
    const statistics = input.find("TargetValueStats");
    if (!statistics) return ofCategory(value, input.all("PairCounts"), classes, threshold);
    const logs = ofNumber(numeric(value, "A BayesInput"), statistics, classes);
    return ops.choose(isMissing(value), 0, ops.clamp(logs, Math.log(threshold), Infinity));
  });
  const priors = ops.constant(countsIn(output, classes).map(Math.log));
  return classified(
    classes,
    ops.softmax(terms.reduce((sum, term) => ops.add(sum, term), priors)),
    reads,
  );
};

function countsIn(parent: Element, classes: readonly string[]): number[] {
  const entries = parent.child("TargetValueCounts").children;
  const labels = entries.map((entry) => entry.string("value"));
  return classes.map((label) => entries[positionOf(label, labels)]?.number("count") ?? 0);
}

function ofCategory(
  value: Value,
  pairs: readonly Element[],
  classes: readonly string[],
  threshold: number,
): Node {
  const counts = new Map(
    pairs.map((pair) => [parseScalar(pair.string("value"), value.type), countsIn(pair, classes)]),
  );
  const slots = classes.map((_, at) => {
    const own = [...counts.values()].map((row) => row[at]);
    const total = own.reduce((sum, count) => sum + count, 0);
    const values = own.map((count) => Math.log(count === 0 ? threshold : count / total));
    return ops.lookUp(value.node, { keys: [...counts.keys()], values, otherwise: 0 });
  });
  return ops.concat(slots);
}

function ofNumber(x: Node, statistics: Element, classes: readonly string[]): Node {
  const labels = statistics.children.map((entry) => entry.string("value"));
  const slots = classes.map((label) => {
    const distribution = statistics.children[positionOf(label, labels)]?.children[0];
    if (!distribution) throw new Fault(`a BayesInput has no distribution for ${quote(label)}`);
    const mean = distribution.number("mean");
    if (distribution.name === "PoissonDistribution") return logPoisson(x, mean);
    const variance = distribution.number("variance");
    const gap = ops.subtract(x, mean);
    const exponent = ops.divide(ops.multiply(gap, gap), -2 * variance);
    return ops.subtract(exponent, Math.log(2 * Math.PI * variance) / 2);
  });
  return ops.concat(slots);
}

/** From here on, Stirling's series gives a factorial to rounding. */
const LISTED_FACTORIALS = 100;

function logPoisson(k: Node, mean: number): Node {
  const listed = [0];
  for (const at of upTo(LISTED_FACTORIALS)) listed.push(listed[at] + Math.log(at + 1));
  const leading = ops.subtract(ops.multiply(ops.add(k, 0.5), ops.math("log", k)), k);
  const trailing = ops.subtract(ops.divide(1 / 12, k), ops.divide(1 / 360, ops.power(k, 3)));
  const stirling = ops.add(ops.add(leading, Math.log(2 * Math.PI) / 2), trailing);
  const logFactorial = ops.choose(ops.greater(k, LISTED_FACTORIALS), stirling, numberAt(k, listed));
  const log = ops.subtract(ops.subtract(ops.multiply(k, Math.log(mean)), mean), logFactorial);
  return ops.choose(ops.isNotANumber(log), -Infinity, log);
}
