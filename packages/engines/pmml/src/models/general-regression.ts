import { type Node, ops } from "@pipeport/plan";
import { Fault, Unimplemented } from "../faults.js";
import { numberAt } from "../ranking.js";
import { derived, numeric, parseScalar, type Value } from "../value.js";
import type { Element } from "../xml.js";
import { designOf, type FieldReader } from "./design.js";
import {
  classified,
  isClassification,
  type ModelReader,
  positionOf,
  regressed,
  unionOf,
} from "./prediction.js";
import { fromCumulative, INVERSE_LINKS, weightedSum } from "./regression.js";
import { firstValue } from "./selection.js";
import { declaredClasses } from "./targets.js";

export const generalRegressionModel: ModelReader = (model, scope) => {
  const reads: Value[] = [];
  const field: FieldReader = (name) => reads[reads.push(scope.get(name)) - 1];
  const design = designOf(model, field, scope.document);
  const cells = model.child("ParamMatrix").children;
  const isFor = ({ attributes: { targetCategory } }: Element, category?: string): boolean =>
    category === undefined || !targetCategory || positionOf(targetCategory, [category]) === 0;
  const predictor = (category?: string): Node => {
    const terms = cells
      .filter((cell) => isFor(cell, category))
      .map(
        (cell) => [design(cell.string("parameterName"), category), cell.number("beta")] as const,
      );
    return weightedSum(terms, 0);
  };
  const setting = (name: string, fallback: number): Node => {
    const variable = model.attributes[`${name}Variable`];
    if (variable) return numeric(field(variable), `The ${name}`);
    return ops.constant(model.number(`${name}Value`, fallback));
  };
  const offset = (category?: string): Node => ops.add(predictor(category), setting("offset", 0));
  const kind = model.choice("modelType", {
    regression: "linear",
    generalLinear: "linear",
    generalizedLinear: "linked",
    multinomialLogistic: "softmax",
    ordinalMultinomial: "ordinal",
    CoxRegression: "hazard",
  });
  const mean = (category?: string): Node =>
    kind === "linked" ? inverseLink(model, offset(category)) : predictor(category);
  if (kind === "hazard") return regressed(cumulativeHazard(model, predictor(), field), reads);
  if (!isClassification(model)) {
    if (kind === "softmax" || kind === "ordinal") throw new Fault("its modelType needs classes");
    return regressed(
      kind === "linked" ? ops.multiply(mean(), setting("trials", 1)) : mean(),
      reads,
    );
  }

  const modelled = unionOf([cells.flatMap(({ attributes }) => attributes.targetCategory || [])]);
  const named = model.attributes.targetReferenceCategory;
  const classes = unionOf([declaredClasses(model, scope.document), modelled, named ? [named] : []]);
  if (classes.length < 2) throw new Fault("it names fewer than two classes");
  if (kind === "ordinal") {
    const link = model.choice("cumulativeLink", INVERSE_LINKS);
    return classified(
      classes,
      fromCumulative(classes.slice(0, -1).map((label) => link(offset(label)))),
      reads,
    );
  }
  const isModelled = (label: string): boolean => positionOf(label, modelled) >= 0;
  const reference = named
    ? classes[positionOf(named, classes)]
    : classes.findLast((label) => !isModelled(label));
  if (kind === "softmax") {
    const scores = classes.map((label) =>
      label === reference && !isModelled(label) ? 0 : predictor(label),
    );
    return classified(classes, ops.softmax(ops.concat(scores)), reads);
  }
  if (classes.length !== 2)
    throw new Unimplemented(`${model.name} with a link and ${classes.length} classes`);
  const others = classes.filter((label) => label !== reference);
  const fitted = others.find(isModelled) ?? classes.find(isModelled) ?? others[0];
  const probability = ops.clamp(mean(fitted), 0, 1);
  const both = classes.map((label) =>
    label === fitted ? probability : ops.subtract(1, probability),
  );
  return classified(classes, ops.concat(both), reads);
};

function inverseLink(model: Element, eta: Node): Node {
  const { none, exp, ...others } = INVERSE_LINKS;
  const parameter = (): number => model.number("linkParameter");
  const links = {
    ...others,
    identity: none,
    log: exp,
    logc: (y: Node) => ops.subtract(1, exp(y)),
    power: (y: Node) => (parameter() === 0 ? exp(y) : ops.power(y, 1 / parameter())),
    negbin: (y: Node) =>
      ops.divide(
        1,
        ops.multiply(ops.subtract(exp(ops.negate(y)), 1), model.number("distParameter")),
      ),
    oddspower(y: Node): Node {
      if (parameter() === 0) return others.logit(y);
      const odds = ops.power(ops.add(ops.multiply(y, parameter()), 1), -1 / parameter());
      return ops.divide(1, ops.add(odds, 1));
    },
  };
  return model.choice<(y: Node) => Node>("linkFunction", links)(eta);
}

/** Cox's model: the baseline at the row's time, times its risk against the reference point's. */
function cumulativeHazard(model: Element, risk: Node, field: FieldReader): Node {
  const points = new Map(
    model
      .child("ParameterList")
      .children.map((each) => [each.string("name"), each.number("referencePoint", 0)]),
  );
  const reference = model
    .child("ParamMatrix")
    .children.reduce(
      (sum, cell) => sum + cell.number("beta") * (points.get(cell.string("parameterName")) ?? 0),
      0,
    );
  const time = numeric(field(model.string("endTimeVariable")), "The end time");
  const baselineIn = (table: Element): Node => {
    const steps = table.all("BaselineCell").sort((a, b) => a.number("time") - b.number("time"));
    const step = ops.bucket(
      time,
      steps.map((each) => each.number("time")),
    );
    const hazard = numberAt(step, [0, ...steps.map((each) => each.number("cumHazard"))]);
    return ops.choose(ops.greater(time, table.number("maxTime")), Number.NaN, hazard);
  };
  const tables = model.child("BaseCumHazardTables");
  const byStratum = (stratum: Value): Node =>
    firstValue(
      [tables.child("BaselineStratum"), ...tables.all("BaselineStratum").slice(1)].map((table) => ({
        when: ops.equal(stratum.node, parseScalar(table.string("value"), stratum.type)),
        value: derived(baselineIn(table), "double"),
      })),
    ).node;
  const strata = model.attributes.baselineStrataVariable;
  const baseline = strata ? byStratum(field(strata)) : baselineIn(tables);
  const hazard = ops.multiply(baseline, ops.math("exp", ops.subtract(risk, reference)));
  return ops.choose(ops.equal(baseline, 0), 0, hazard);
}
