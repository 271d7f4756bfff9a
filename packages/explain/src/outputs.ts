import { InputError, quote, suggestion } from "@pipeport/errors";
import { columnOf, type Node, ops, type PlanColumn, type Predicted, upTo } from "@pipeport/plan";
import { types } from "@pipeport/table";
import type { Breakdown, Explanation } from "./explanation.js";

export interface ExplainOptions {
  /** Adds `rawScore`, and the `baseValue` and each input's `contribution(...)`, which add up to it. */
  readonly explain?: boolean;
  /** Adds so many columns `reason(1)`, ...: the inputs that pushed most, by their names. */
  readonly reasons?: number;
  /**
   * The class that the reasons pushed against. By default they pushed towards the row's own.
   * For a regressor it is "high", the default, or "low".
   */
  readonly against?: string;
}

export function explanationColumns(
  explanation: Explanation,
  options: ExplainOptions,
): PlanColumn[] {
  const { stage, sources } = explanation;
  const breakdowns = explanation.breakdowns.map(blanked);
  const together = (each: (breakdown: Breakdown) => readonly Node[], isVector = false): Node => {
    const values = breakdowns.flatMap(each);
    return values.length > 1 || isVector ? ops.concat(values) : values[0];
  };
  const numbers = (): [string, Node][] => [
    ["rawScore", together(({ margin }) => [margin])],
    ["baseValue", together(({ base }) => [base])],
    ...sources.columns.map(({ name, sources: own, isBySlot }): [string, Node] => [
      `contribution(${name})`,
      together(({ contributions }) => own.map((source) => contributions[source]), isBySlot),
    ]),
  ];
  const reasons = options.reasons ? reasonsOf({ ...explanation, breakdowns }, options) : [];
  return [
    ...(options.explain ? numbers() : []).map(([name, value]) => ({
      name,
      ...columnOf(value),
      stage,
    })),
    ...reasons.map((value, at) => ({
      name: `reason(${at + 1})`,
      type: types.string,
      value,
      missing: ops.isNull(value),
      stage,
    })),
  ];
}

/** A row in which any part is NaN has nothing to explain. */
function blanked({ margin, base, contributions }: Breakdown): Breakdown {
  const hasNaN = ops.any(ops.isNotANumber(ops.concat([margin, base, ...contributions])));
  const blank = (value: Node): Node => ops.choose(hasNaN, Number.NaN, value);
  return { margin: blank(margin), base: blank(base), contributions: contributions.map(blank) };
}

/** Of equals the first input comes first. One that did not push that way is no reason. */
function reasonsOf(explanation: Explanation, { reasons = 0, against }: ExplainOptions): Node[] {
  const { names } = explanation.sources;
  const given = pushesOf(explanation, against);
  let pushes = ops.choose(ops.greater(given, 0), given, 0);
  return upTo(reasons).map((rank) => {
    if (rank >= names.length) return ops.constant(null);
    const strongest = ops.argmax(pushes);
    const source = ops.choose(ops.greater(ops.reduce("max", pushes), 0), strongest, -1);
    pushes = ops.choose(ops.equal(strongest, upTo(names.length)), 0, pushes);
    return ops.lookUp(source, { keys: upTo(names.length), values: names, otherwise: null });
  });
}

/** How far each source pushed in the way that is asked about. */
function pushesOf({ targets, breakdowns }: Explanation, against?: string): Node {
  if (targets.length > 1)
    throw new InputError(`--reasons needs a model of one target, and this has ${targets.length}.`);
  const [target] = targets;
  const vectors = breakdowns.map(({ contributions }) => ops.concat(contributions));
  const towards = vectors.length > 1 ? vectors : [ops.negate(vectors[0]), vectors[0]];
  if (against !== undefined || !target.classes)
    return ops.negate(towards[classAt(target, against ?? "high")]);
  const index = indexOfAnswer(target);
  return towards.reduceRight((rest, own, at) => ops.choose(ops.equal(index, at), own, rest));
}

function classAt({ classes = ["low", "high"] }: Predicted, name: string): number {
  const names = classes.map(String);
  const at = names.includes(name)
    ? names.indexOf(name)
    : names.findIndex((each) => name !== "" && Number(each) === Number(name));
  if (at >= 0) return at;
  throw new InputError(
    `--against takes one of the model's answers, and not ${quote(name)}. ${suggestion(name, names)}`,
  );
}

function indexOfAnswer({ prediction, classIndex, classes = [] }: Predicted): Node {
  if (classIndex) return classIndex;
  return prediction.type === "text"
    ? ops.indexOf(prediction, classes.map(String), Number.NaN)
    : prediction;
}
