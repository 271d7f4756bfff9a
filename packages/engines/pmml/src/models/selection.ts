import { type Node, ops } from "@pipeport/plan";
import { Unimplemented } from "../faults.js";
import { labelsOf, missingOf, type Value } from "../value.js";
import {
  type Ask,
  aligned,
  DETAILS,
  labelAt,
  lazy,
  type OutputField,
  type Prediction,
  type ReadModel,
  unionOf,
} from "./prediction.js";

/** A model, and the rows that it is for. */
export interface Branch extends ReadModel {
  readonly when: Node;
}

/** The value of the first case that holds, which is missing where none does. */
export function firstValue(cases: readonly { when: Node; value: Value }[]): Value {
  if (ops.is(cases[0].when, 1)) return cases[0].value;
  const types = new Set(cases.map(({ value }) => value.type));
  if (types.size > 1 && types.has("string"))
    throw new Unimplemented("a choice between segments that give strings and numbers");
  const type = types.size > 1 ? "double" : cases[0].value.type;
  const chosen = (part: (value: Value) => Node, otherwise: ops.Operand): Node =>
    cases.reduceRight(
      (rest, { when, value }) => ops.choose(when, part(value), rest),
      ops.constant(otherwise),
    );
  const invalid = chosen((value) => value.invalid, ops.FALSE);
  const lists = cases.map(({ value }) => labelsOf(value.node));
  if (type !== "string" || !lists.every((list) => list !== undefined))
    return { node: chosen(({ node }) => node, missingOf(type)), type, invalid };
  // A choice among listed labels stays a list, so that it can still be counted and cast.
  const labels = [...new Set(lists.flat())];
  const index = chosen(({ node }) => ops.indexOf(node, labels, Number.NaN), Number.NaN);
  return { node: labelAt(index, labels), type, invalid };
}

/** The results of the first branch that holds. */
export function firstBranch(branches: readonly Branch[]): ReadModel {
  if (ops.is(branches[0].when, 1)) return branches[0];
  return { prediction: firstPrediction(branches), outputs: firstOutputs(exclusive(branches)) };
}

/** The same results, each of which is invalid in some more rows. */
export function invalidWhere(invalid: Node, model: ReadModel): ReadModel {
  if (ops.is(invalid, 0)) return model;
  const marked = (value: Value): Value => ({ ...value, invalid: ops.or(value.invalid, invalid) });
  const mark = (prediction: Prediction): Prediction => {
    const { value, distribution, details = {}, byTarget } = prediction;
    const own = Object.entries(details).map(([name, give]) => [
      name,
      (ask: Ask) => marked(give(ask)),
    ]);
    return {
      ...prediction,
      value: () => marked(value()),
      distribution: distribution && {
        ...distribution,
        probabilities: () => marked(distribution.probabilities()),
      },
      details: Object.fromEntries(own),
      byTarget: byTarget && new Map([...byTarget].map(([name, each]) => [name, mark(each)])),
    };
  };
  const outputs = model.outputs.map((field) => ({ ...field, value: () => marked(field.value()) }));
  return { prediction: mark(model.prediction), outputs };
}

/** The same cases, each without the rows that one before it takes. */
export function exclusive<Case extends { when: Node }>(cases: readonly Case[]): Case[] {
  let isTaken = ops.FALSE;
  return cases.map((each) => {
    const when = ops.and(each.when, ops.not(isTaken));
    isTaken = ops.or(isTaken, each.when);
    return { ...each, when };
  });
}

/** Each output field, from the first branch that has it and holds. */
export function firstOutputs(branches: readonly Omit<Branch, "prediction">[]): OutputField[] {
  const byName = new Map<string, { when: Node; field: OutputField }[]>();
  for (const { when, outputs } of branches) {
    for (const [name, field] of new Map(outputs.map((output) => [output.name, output])))
      byName.set(name, [...(byName.get(name) ?? []), { when, field }]);
  }
  return [...byName].map(([name, cases]) => ({
    name,
    value: lazy(() => firstValue(cases.map(({ when, field }) => ({ when, value: field.value() })))),
    isFinal: cases.some(({ field }) => field.isFinal),
  }));
}

export function firstPrediction(branches: readonly Omit<Branch, "outputs">[]): Prediction {
  if (ops.is(branches[0].when, 1)) return branches[0].prediction;
  /** A part that some branches lack is missing in their rows. */
  const among = (part: (prediction: Prediction) => Value | undefined): Value =>
    firstValue(
      exclusive(branches).flatMap(({ when, prediction }) => {
        const value = part(prediction);
        return value ? { when, value } : [];
      }),
    );
  const all = branches.map(({ prediction }) => prediction);
  const classes = unionOf(all.map(({ distribution }) => distribution?.classes ?? []));
  const probabilities = lazy(() =>
    among(({ distribution }) => distribution && aligned(distribution, classes)),
  );
  const details = DETAILS.filter((name) => all.some(({ details }) => details?.[name])).map(
    (name) => [name, (ask: Ask) => among(({ details }) => details?.[name]?.(ask))],
  );
  const targets = new Set(all.flatMap(({ byTarget }) => [...(byTarget?.keys() ?? [])]));
  const ofTarget = (name: string): Prediction =>
    firstPrediction(
      exclusive(branches).flatMap(({ when, prediction: { byTarget } }) => {
        const prediction = byTarget?.get(name);
        return prediction ? { when, prediction: { ...prediction, byTarget: undefined } } : [];
      }),
    );
  return {
    value: lazy(() => among((prediction) => prediction.value())),
    distribution: classes.length > 0 ? { classes, probabilities } : undefined,
    details: Object.fromEntries(details),
    byTarget: targets.size > 0 ? new Map([...targets].map((at) => [at, ofTarget(at)])) : undefined,
  };
}
