import { type Node, ops } from "@pipeport/plan";
import { expression } from "../expressions.js";
import { Fault } from "../faults.js";
import { targetNames } from "../mining-schema.js";
import type { Scope } from "../scope.js";
import { derived, numeric, parseScalar, type Value } from "../value.js";
import type { Element } from "../xml.js";
import { classified, isClassification, type ModelReader, regressed, shares } from "./prediction.js";
import { optypeOf } from "./targets.js";

/** The inverse links that a RegressionModel calls normalizations. */
export const INVERSE_LINKS = {
  none: (y: Node): Node => y,
  logit: (y: Node): Node => ops.math("sigmoid", y),
  probit: (y: Node): Node => ops.math("normalCdf", y),
  exp: (y: Node): Node => ops.math("exp", y),
  cloglog: (y: Node): Node => ops.subtract(1, ops.math("exp", ops.negate(ops.math("exp", y)))),
  loglog: (y: Node): Node => ops.math("exp", ops.negate(ops.math("exp", ops.negate(y)))),
  cauchit: (y: Node): Node => ops.add(ops.divide(ops.math("atan", y), Math.PI), 0.5),
};

export const regressionModel: ModelReader = (model, scope) => {
  const tables = model.all("RegressionTable");
  if (tables.length === 0) throw new Fault("it has no RegressionTable");
  const scores = tables.map((table) => tableValue(table, scope));
  if (!isClassification(model)) {
    if (tables.length > 1) throw new Fault("a regression has one RegressionTable");
    const links = { ...INVERSE_LINKS, softmax: INVERSE_LINKS.logit };
    return regressed(model.choice("normalizationMethod", links, "none")(scores[0].node), scores);
  }
  const classes = tables.map((table) => table.string("targetCategory"));
  const nodes = scores.map(({ node }) => node);
  return classified(classes, normalized(model, nodes, scope), scores);
};

function normalized(model: Element, scores: readonly Node[], { document }: Scope): Node {
  const all = ops.concat(scores);
  const method = model.attributes.normalizationMethod ?? "none";
  if (method === "softmax") return ops.softmax(all);
  if (method === "simplemax") return shares(all);
  const link = model.choice("normalizationMethod", INVERSE_LINKS, "none");
  const others = scores.slice(0, -1).map(link);
  if (scores.length > 2 && optypeOf(model, targetNames(model)[0], document) === "ordinal")
    return fromCumulative(others);
  if (scores.length > 2 && method !== "none") {
    document.findings.warnings.add(
      `The standard has ${method} for two classes only. Here each class's value is divided by their sum.`,
    );
    return shares(link(all));
  }
  // The last class gets what the others leave.
  const bounded = scores.length === 2 && method === "none" ? [ops.clamp(others[0], 0, 1)] : others;
  return ops.concat([...bounded, ops.subtract(1, ops.sum(ops.concat(bounded)))]);
}

/** The probability of each ordered class, from that of being at most each but the last. */
export function fromCumulative(atMost: readonly Node[]): Node {
  return ops.subtract(ops.concat([...atMost, 1]), ops.concat([0, ...atMost]));
}

function tableValue(table: Element, scope: Scope): Value {
  const reads = new Set<Value>();
  const field = (name: string): Value => {
    const value = scope.get(name);
    reads.add(value);
    return value;
  };
  const number = (name: string): Node => numeric(field(name), `The predictor ${name}`);
  const terms: [Node, number][] = [];
  for (const predictor of table.all("NumericPredictor")) {
    const term = ops.power(number(predictor.string("name")), predictor.number("exponent", 1));
    terms.push([term, predictor.number("coefficient")]);
  }
  // All the categories of one field are one look-up. A missing value adds nothing.
  const effects = new Map<Value, Map<string | number, number>>();
  for (const predictor of table.all("CategoricalPredictor")) {
    const source = field(predictor.string("name"));
    const own = effects.get(source) ?? new Map<string | number, number>();
    const key = parseScalar(predictor.string("value"), source.type);
    effects.set(source, own.set(key, (own.get(key) ?? 0) + predictor.number("coefficient")));
  }
  for (const [{ node }, own] of effects) {
    terms.push([
      ops.lookUp(node, { keys: [...own.keys()], values: [...own.values()], otherwise: 0 }),
      1,
    ]);
  }
  for (const term of table.all("PredictorTerm")) {
    const values = term.children.map((reference) => expression(reference, scope));
    for (const value of values) reads.add(value);
    const factors = values.map((value) => numeric(value, "A PredictorTerm"));
    terms.push([factors.reduce(ops.multiply, ops.constant(1)), term.number("coefficient")]);
  }
  return derived(weightedSum(terms, table.number("intercept")), "double", [...reads]);
}

export function weightedSum(terms: readonly (readonly [Node, number])[], intercept: number): Node {
  if (terms.length === 0) return ops.constant(intercept);
  if (terms.length === 1) return ops.add(ops.multiply(...terms[0]), intercept);
  const weights = Float64Array.from(terms, ([, weight]) => weight);
  return ops.dot(ops.concat(terms.map(([node]) => node)), weights, intercept);
}
