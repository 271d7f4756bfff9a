/**
 * A save records neither its input types nor ANSI mode. Where a stage minds one of those, the
 * pipeline is lowered again the other way, and a guard holds in the rows where the two differ.
 */

import { isDeepStrictEqual } from "node:util";
import { quote } from "@pipeport/errors";
import {
  datumAt,
  type Guard,
  type Node,
  nodesOf,
  ops,
  type Plan,
  rewrite,
  Sameness,
  type Setting,
  type Settings,
  type StageName,
  type SymbolicColumn,
} from "@pipeport/plan";
import { type Column, type DataType, describeType } from "@pipeport/table";
import { type Effect, type Frame, sourcesOf } from "./frame.js";
import { type Step, tryLowering } from "./lower.js";

/** Another way that things may have been. */
interface Alternative {
  readonly needs: Setting;
  /** Follows a stage's name. */
  readonly reason: string;
  readonly types: ReadonlyMap<string, DataType>;
  readonly settings: Settings;
}

/** With more open types than this, they are tried only all at once. */
const MAX_TRIED_ALONE = 16;

/** The guards, with those of the alternatives among them. `needed` is what the outputs involve. */
export function withAlternatives(
  guards: readonly Guard[],
  steps: readonly Step[],
  frame: Frame,
  needed: ReadonlySet<Effect>,
  settings: Settings,
): Guard[] {
  const all = [...guards];
  for (const alternative of alternativesOf(frame, needed, settings)) {
    const minding = frame.minding.filter(({ setting }) => setting === alternative.needs);
    const last = Math.max(...minding.map(({ stage }) => stage.position));
    const taken = Array.from(frame.inputs, ([name, { type }]) => [name, type] as const);
    const inputTypes = frame.inputTypes.withTypes(new Map([...taken, ...alternative.types]));
    const other = tryLowering(steps.slice(0, last), inputTypes, alternative.settings)?.frame;
    if (!other) continue;
    const stages = new Set(minding.map(({ stage }) => stage));
    for (const found of differences(frame, other, stages, needed, alternative)) {
      const { needs, reason } = alternative;
      const guard = {
        when: found.when,
        stage: found.stage,
        status: "invalid",
        needs,
        reason,
      } as const;
      all.splice(found.filter ? all.indexOf(found.filter) : placeAfter(found.stage, all), 0, guard);
    }
  }
  return all;
}

/** What was lowered the other way comes from the stage too, should a back end have to refuse it. */
export function originsWith(guards: readonly Guard[], given: Plan["origins"]): Plan["origins"] {
  const origins = new Map(given);
  const isOld = (node: Node): boolean => origins.has(node) || node.inputs.length === 0;
  for (const { when, stage } of guards)
    if (stage) for (const node of nodesOf([when], isOld)) origins.set(node, stage);
  return origins;
}

function alternativesOf(
  frame: Frame,
  needed: ReadonlySet<Effect>,
  settings: Settings,
): Alternative[] {
  const { inputTypes } = frame;
  const inputsOf = (setting: Setting): string[] | undefined => {
    const stages = frame.minding.filter((each) => each.setting === setting).map((at) => at.stage);
    const lists = [...frame.made, ...filtersOf(frame)]
      .filter(({ stage, effects }) => stage && stages.includes(stage) && areIn(effects, needed))
      .map(({ effects }) => sourcesOf(effects));
    return lists.length > 0 ? [...new Set(lists.flat())] : undefined;
  };
  const open = (inputsOf("schema") ?? []).flatMap((name) => {
    const type = inputTypes.wholeType(name);
    return type && frame.inputs.get(name)?.type.kind === "double" ? [[name, type] as const] : [];
  });
  const alone = open.length <= MAX_TRIED_ALONE ? open.map((entry) => [entry]) : [];
  const alternatives = [...alone, ...(open.length > 1 ? [open] : [])].map(
    (entries): Alternative => ({
      needs: "schema",
      reason: `gives another answer if ${entries.map(([name, type]) => `${quote(name)} is ${describeType(type)}`).join(", ")}, and not double`,
      types: new Map(entries),
      settings,
    }),
  );
  if (!inputsOf("ansi")) return alternatives;
  const reason = "gives another answer in ANSI mode than without it";
  return [
    ...alternatives,
    { needs: "ansi", reason, types: new Map(), settings: { ...settings, invertsAnsi: true } },
  ];
}

interface Difference {
  readonly when: Node;
  readonly stage: StageName;
  /** The guard before which it goes, where the two differ on whether a row is dropped. */
  readonly filter?: Guard;
}

/** A made column, or a filter as the column of whether it drops a row. */
interface Result extends SymbolicColumn {
  readonly stage?: StageName;
  readonly effects: readonly Effect[];
  readonly filter?: Guard;
}

function filtersOf({ timeline }: Frame): Result[] {
  return timeline.flatMap((effect) => {
    if (effect.kind !== "skip") return [];
    const { guard, after } = effect;
    const column = { type: { kind: "boolean" }, value: guard.when, missing: ops.FALSE } as const;
    return { ...column, stage: guard.stage, effects: [...after, effect], filter: guard };
  });
}

function differences(
  frame: Frame,
  other: Frame,
  stages: ReadonlySet<StageName>,
  needed: ReadonlySet<Effect>,
  { types }: Alternative,
): Difference[] {
  const filters = filtersOf(frame);
  const pairs = [
    ...other.made.map((theirs, at): [Result?, Result?] => [frame.made[at], theirs]),
    ...filtersOf(other).map((theirs, at): [Result?, Result?] => [filters[at], theirs]),
  ].flatMap(([ours, theirs]) =>
    ours?.stage && theirs && stages.has(ours.stage) && areIn(ours.effects, needed)
      ? { ours, theirs, stage: ours.stage }
      : [],
  );
  const sameness = new Sameness();
  const inputs = new Map<string, Node>();
  for (const node of nodesOf(pairs.flatMap(({ ours }) => nodesIn(ours)))) {
    if (node.kind === "input") inputs.set(node.name, node);
    sameness.first(node);
  }
  // A whole number is null where a file or the evaluator holds NaN.
  const onOurInputs = (node: Node, given: Node): Node | undefined => {
    const [first] = given.inputs;
    if (given.kind === "input") return inputs.get(given.name);
    const asksNull = given.kind === "test" && first.kind === "input" && types.has(first.name);
    return asksNull ? ops.isNull(inputs.get(first.name) ?? first) : node;
  };
  const moved = rewrite(
    pairs.flatMap(({ theirs }) => nodesIn(theirs)),
    (node, given) => sameness.first(onOurInputs(node, given) ?? node),
  );
  return pairs.flatMap(({ ours, theirs, stage }) => {
    const [value, missing, ...rejections] = nodesIn(theirs).map((at) => moved.get(at) ?? at);
    const [ownValue, ownMissing, ...ownRejections] = nodesIn(ours).map((at) => sameness.first(at));
    const differs = ops.or(
      ...rejections.filter((flag) => !ownRejections.includes(flag)),
      missing === ownMissing ? ops.FALSE : valuesDiffer(missing, ownMissing),
      value === ownValue
        ? ops.FALSE
        : ops.and(ops.not(ownMissing), valuesDiffer(ownValue, value, ours.type)),
    );
    const varied = sourcesOf(ours.effects).filter((name) => types.has(name));
    const fits = varied.flatMap((name) => inputs.get(name) ?? []).map(isWholeOrNull);
    const when = ops.and(differs, ...fits);
    const isUntouched = types.size > 0 && varied.length === 0;
    return isUntouched || ops.is(when, 0) ? [] : { when, stage, filter: ours.filter };
  });
}

/** Its value, where it is null, and then each flag on which its own stage throws. */
function nodesIn({ value, missing, effects, stage }: Result): Node[] {
  const guards = effects.flatMap((effect) => (effect.kind === "reject" ? effect.guard : []));
  const own = guards.filter((guard) => guard.stage === stage && !guard.needs);
  return [value, missing, ...own.map(({ when }) => when)];
}

function valuesDiffer(a: Node, b: Node, type: DataType = { kind: "boolean" }): Node {
  if (a.type !== b.type || a.width !== b.width) return ops.TRUE;
  if (a.type === "flag") return ops.or(ops.and(a, ops.not(b)), ops.and(b, ops.not(a)));
  if (a.type === "tokens") return collectionsDiffer(a, b, type);
  const isBlank = a.type === "text" ? ops.isNull : ops.isNotANumber;
  const differs = ops.not(ops.or(ops.equal(a, b), ops.and(isBlank(a), isBlank(b))));
  return a.width === undefined ? differs : ops.any(differs);
}

function collectionsDiffer(a: Node, b: Node, type: DataType): Node {
  const compute = ([ours, theirs]: readonly Column[], rows: number): Column => ({
    kind: "number",
    values: Float64Array.from({ length: rows }, (_, row) =>
      isDeepStrictEqual(datumAt(ours, type, row), datumAt(theirs, type, row)) ? 0 : 1,
    ),
  });
  return ops.equal(ops.call({ name: "compares two arrays", compute }, "number", [a, b]), 1);
}

function isWholeOrNull(input: Node): Node {
  return ops.or(ops.isNull(input), ops.equal(ops.subtract(input, ops.math("floor", input)), 0));
}

function areIn(effects: readonly Effect[], needed: ReadonlySet<Effect>): boolean {
  return effects.every((effect) => needed.has(effect));
}

/** A row that the stage itself turns away has its status, whichever way things were. */
function placeAfter({ position }: StageName, guards: readonly Guard[]): number {
  const own = guards.findLastIndex(({ stage }) => stage?.position === position);
  if (own >= 0) return own + 1;
  const later = guards.findIndex(({ stage }) => (stage?.position ?? 0) > position);
  return later < 0 ? guards.length : later;
}
