import { type Blocker, PipeportError, RefusalError } from "@pipeport/errors";
import type { Settings } from "@pipeport/plan";
import { type Node, nodesOf, type StageName } from "@pipeport/plan";
import { types } from "@pipeport/table";
import type { EngineRules } from "../engine-rules.js";
import { Columns, type Outputs } from "./columns.js";
import { Frame } from "./frame.js";
import { GuessCorrected, type InputTypes } from "./inputs.js";
import type { PipelineRecord } from "./record.js";

/** One stage of a pipeline that has been laid flat. */
export interface Step {
  readonly uid: string;
  readonly className: string;
  readonly isModel: boolean;
  /** How far the engine's own rounding can move its answers. The default suits doubles. */
  readonly tolerance?: number;
  /** "spark 4.3.0", where the stage was loaded from a save. */
  readonly engine?: string;
  readonly rules: EngineRules;
  /** What was saved with its pipeline, or given when that was loaded. */
  readonly record?: PipelineRecord;
  /** What was noticed when the stage was loaded. */
  readonly warnings: readonly string[];
  /** Its params as texts, with those that shaped only its training. */
  params?(): Readonly<Record<string, string>>;
  lower(columns: Columns, settings: Settings): Outputs | undefined;
}

export interface Lowered {
  readonly frame: Frame;
  readonly stages: readonly StageName[];
  readonly origins: ReadonlyMap<Node, StageName>;
}

export function stageNames(steps: readonly Step[]): StageName[] {
  return steps.map(({ uid, className, isModel }, at) => ({
    uid,
    className,
    isModel,
    position: at + 1,
    of: steps.length,
  }));
}

/** Has each stage say what it computes. */
export function lowerSteps(
  steps: readonly Step[],
  inputTypes: InputTypes,
  settings: Settings,
): Lowered {
  for (;;) {
    try {
      const lowered = lowerOnce(steps, new Frame(inputTypes, settings), settings);
      if (!inputTypes.adoptFloats()) return lowered;
    } catch (error) {
      if (!(error instanceof GuessCorrected)) throw error;
    }
  }
}

/** As `lowerSteps`. A stage that refuses a double, as SQL's `&` does, may want whole numbers. */
export function lowerWithGuesses(
  steps: readonly Step[],
  inputTypes: InputTypes,
  settings: Settings,
): Lowered {
  const asWhole = (names: readonly string[]): Lowered | undefined => {
    const own = names.map((name) => [name, inputTypes.wholeType(name) ?? types.long] as const);
    return tryLowering(steps, inputTypes.withTypes(new Map(own)), settings);
  };
  try {
    return lowerSteps(steps, inputTypes, settings);
  } catch (error) {
    const open = [...inputTypes.given.keys()].filter((name) => inputTypes.wholeType(name));
    if (!(error instanceof RefusalError) || open.length === 0 || !asWhole(open)) throw error;
    const lowered = asWhole(
      open.filter((name) => !asWhole(open.filter((other) => other !== name))),
    );
    if (!lowered) throw error;
    return lowered;
  }
}

/** Undefined where the stages cannot run that way. */
export function tryLowering(
  steps: readonly Step[],
  inputTypes: InputTypes,
  settings: Settings,
): Lowered | undefined {
  try {
    return lowerSteps(steps, inputTypes, settings);
  } catch (error) {
    if (error instanceof PipeportError) return undefined;
    throw error;
  }
}

function lowerOnce(steps: readonly Step[], frame: Frame, settings: Settings): Lowered {
  const stages = stageNames(steps);
  const origins = new Map<Node, StageName>();
  const blockers: Blocker[] = [];
  steps.forEach((step, at) => {
    frame.rules = step.rules;
    frame.settings = settingsOf(step, settings);
    const columns = new Columns(frame, stages[at]);
    const [madeBefore, eventsBefore] = [frame.made.length, frame.timeline.length];
    try {
      columns.define(step.lower(columns, frame.settings) ?? {});
    } catch (error) {
      // Later stages are still tried, so that one refusal lists every blocker. What they say of
      // their columns then means nothing, since a blocked stage made none.
      if (error instanceof RefusalError) blockers.push(...error.blockers);
      else if (blockers.length === 0) throw error;
    }
    const made = frame.made.slice(madeBefore);
    const effects = [
      ...made.flatMap(({ effects }) => effects),
      ...frame.timeline.slice(eventsBefore),
    ];
    const roots = [
      ...made.flatMap(({ value, missing }) => [value, missing]),
      ...effects.flatMap((effect) => ("guard" in effect ? effect.guard.when : [])),
    ];
    const isOld = (node: Node): boolean => origins.has(node) || node.inputs.length === 0;
    for (const node of nodesOf(roots, isOld)) origins.set(node, stages[at]);
  });
  if (blockers.length > 0) throw new RefusalError("use this model", blockers);
  return { frame, stages, origins };
}

/** A stage that no engine saved has had no session but pipeport's own. */
function settingsOf({ record, engine }: Step, given: Settings): Settings {
  const named = Object.entries(given).filter(([, value]) => value !== undefined);
  return { hasDefaults: engine === undefined, ...record?.settings, ...Object.fromEntries(named) };
}
