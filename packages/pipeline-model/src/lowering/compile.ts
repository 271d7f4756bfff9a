import { InputError, quote, RefusalError, suggestion } from "@pipeport/errors";
import type { Compiled, CompileOptions } from "@pipeport/plan";
import { type Guard, ops, type Plan, settingsRefusal, withOutputs } from "@pipeport/plan";
import { type Field, type Schema, toSchema } from "@pipeport/table";
import { originsWith, withAlternatives } from "./alternatives.js";
import { fractionTypeGuards } from "./fraction-types.js";
import { type Effect, type Frame, type NamedColumn, sourcesOf } from "./frame.js";
import { InputTypes, sizeUnknown } from "./inputs.js";
import { mindLastBits } from "./last-bits.js";
import type { Step } from "./lower.js";
import { lowerWithGuesses } from "./lower.js";
import { mindNonFiniteWeights } from "./non-finite-weights.js";
import { evidenceOfInputs } from "./record.js";

/** Checks the stages against their columns, and gives the plan for the selected outputs. */
export function compile(steps: readonly Step[], options: CompileOptions = {}): Compiled {
  const records = [...new Set(steps.flatMap(({ record }) => record ?? []))];
  const schema = options.schema === undefined ? undefined : toSchema(options.schema);
  const sample = evidenceOfInputs(records, options.sample);
  const { frame, origins } = lowerWithGuesses(steps, new InputTypes(schema, sample), options);
  const selected = selectColumns(frame, options.select);
  const effects = effectsInOrder(frame, selected);
  checkInputs(frame, effects);

  const needs = new Set(effects);
  const unread = schema?.filter(({ name }) => !frame.inputs.has(name)) ?? [];
  const known = withAlternatives(guardsOf(effects, frame), steps, frame, needs, options);
  const whole: Plan = {
    inputs: [...inSchemaOrder([...frame.inputs.values()], schema ?? sample), ...unread],
    outputs: [],
    guards: known,
    columns: frame.made.filter((column) => column.effects.every((effect) => needs.has(effect))),
    origins: originsWith(known, origins),
    targets: frame.targets,
    timeZone:
      options.timeZone ?? records.find(({ settings }) => settings?.timeZone)?.settings?.timeZone,
    engine: steps.findLast(({ engine }) => engine)?.engine,
  };
  const edges = schema ? [] : fractionTypeGuards({ ...whole, outputs: selected }, frame.inputTypes);
  const guards = [...edges, ...whole.guards];
  const always = guards.filter(({ needs, when }) => needs && ops.is(when, 1));
  if (always.length > 0)
    throw settingsRefusal([...always, ...guards.filter(({ needs }) => needs === "ansi")]);
  const guarded = mindLastBits(withOutputs({ ...whole, guards }, selected), frame.rough);
  const plan = mindNonFiniteWeights(guarded, [...frame.consumed]);
  const fitted = new Set(records.flatMap((record) => record.schema?.map(({ name }) => name) ?? []));
  const warnings = [...steps.flatMap((step) => step.warnings), ...frame.warnings];
  return {
    plan,
    guessed: schema ? [] : plan.inputs.filter(({ name }) => !fitted.has(name)),
    warnings: [...new Set(warnings)],
    unusedInputs: unusedInputs(frame, plan),
    lacksTimeZone: plan.timeZone === undefined && !frame.settings.hasDefaults,
    columnNames: frame.names(),
  };
}

function selectColumns(frame: Frame, select: CompileOptions["select"]): NamedColumn[] {
  const made = [...frame.live.values()].filter(({ stage }) => stage);
  const labels = labelColumns(frame);
  if (select === "all") {
    return made.filter((column) => !isLabelOnly(labels, column) || isComputable(frame, column));
  }
  if (select && select.length > 0) return [...new Set(select)].map((name) => named(frame, name));

  const lastModel = frame.made.findLast(({ stage }) => stage?.isModel)?.stage;
  const isPredicted = ({ effects }: NamedColumn): boolean =>
    effects.some((effect) => effect.kind === "predict" && effect.stage === lastModel);
  const isOffered = ({ effects }: NamedColumn): boolean =>
    !effects.some(
      (effect) =>
        (effect.kind === "lack" && effect.error instanceof RefusalError) ||
        (effect.kind === "optional" && effect.stage === lastModel),
    );
  const predicted = made.filter(isPredicted).filter(isOffered);
  if (predicted.length > 0) return predicted;
  const unconsumed = made.filter((column) => !frame.consumed.has(column));
  const computable = unconsumed.filter((column) => !isLabelOnly(labels, column));
  const chosen = computable.length > 0 ? computable : unconsumed;
  if (chosen.length === 0) throw new InputError("The model makes no column.");
  return chosen;
}

function named(frame: Frame, name: string): NamedColumn {
  const column =
    frame.live.get(name) ??
    frame.made.findLast((made) => made.name === name) ??
    frame.live.get(frame.resolve(name));
  if (column) return column;
  const known = new Set([...frame.made.map((made) => made.name), ...frame.inputs.keys()]);
  throw new InputError(`The model has no column ${quote(name)}. ${suggestion(name, known)}`);
}

/** A feature pipeline that is saved without its model still calls its label "label". */
function labelColumns(frame: Frame): NamedColumn[] {
  const names = frame.labels.size > 0 ? [...frame.labels] : ["label"];
  return frame.made.filter(({ name }) => names.includes(name));
}

function unusedInputs(frame: Frame, plan: Plan): Field[] {
  const { inputTypes, inputs, labels } = frame;
  const ofLabels = labelColumns(frame).flatMap(({ effects }) => sourcesOf(effects));
  const left = new Set([...plan.inputs.map(({ name }) => name), ...labels, ...ofLabels]);
  return [...inputs.values()].filter(
    ({ name }) => !left.has(name) && (!inputTypes.schema || inputTypes.inSchema(name)),
  );
}

function isLabelOnly(labels: readonly NamedColumn[], column: NamedColumn): boolean {
  return labels.some(({ effects }) => column.effects.every((effect) => effects.includes(effect)));
}

function isComputable({ inputTypes }: Frame, { effects }: NamedColumn): boolean {
  if (effects.some(({ kind }) => kind === "lack")) return false;
  return sourcesOf(effects).every((name) => !inputTypes.schema || inputTypes.declared(name));
}

/** What scoring the selected columns involves, in the order in which the engine would meet it. */
function effectsInOrder(frame: Frame, selected: readonly NamedColumn[]): Effect[] {
  const needed = new Set(selected.flatMap(({ effects }) => effects));
  const ofLabels = new Set(labelColumns(frame).flatMap(({ effects }) => effects));
  const read = new Set(sourcesOf([...needed]));
  const isAtHand = (name: string): boolean => read.has(name) || !!frame.inputTypes.declared(name);
  // A stage whose outputs go unused matters only for its faults, and must not ask for a label.
  const canThrow = (effects: readonly Effect[]): boolean =>
    effects.some(({ kind }) => kind === "reject") &&
    effects.every(({ kind }) => kind !== "lack") &&
    sourcesOf(effects).every(isAtHand);
  for (const effect of frame.timeline) {
    const runs = effect.kind === "skip" || (effect.kind === "forced" && canThrow(effect.after));
    // A filter on the label serves training: rows to be scored have none.
    if (!runs || ofLabels.has(effect)) continue;
    for (const earlier of [...effect.after, effect]) needed.add(earlier);
  }
  const timed = frame.timeline
    .filter((effect) => needed.has(effect))
    .flatMap((effect) => [...("after" in effect ? effect.after : []), effect]);
  return [...new Set([...timed, ...needed])];
}

function guardsOf(effects: readonly Effect[], { inputTypes }: Frame): Guard[] {
  const guards = new Map<unknown, Guard>();
  for (const effect of effects) {
    if (!("guard" in effect) || ops.is(effect.guard.when, 0)) continue;
    // A later stage's fitted values may have settled the type since.
    const { ifWhole } = effect.kind === "reject" ? effect : {};
    if (ifWhole !== undefined && !inputTypes.wholeType(ifWhole)) continue;
    const key = effect.guard.needs ? effect.guard : effect.guard.when;
    if (!guards.has(key)) guards.set(key, effect.guard);
  }
  return [...guards.values()];
}

function checkInputs(frame: Frame, effects: readonly Effect[]): void {
  const { inputTypes } = frame;
  for (const effect of effects) {
    if (effect.kind === "lack") throw effect.error;
    if (effect.kind !== "read") continue;
    const { name, stage } = effect;
    if (inputTypes.schema && !inputTypes.inSchema(name)) {
      throw frame.absence(name, stage, "the schema");
    }
    if (inputTypes.lacksSize(name)) throw sizeUnknown(name);
    if (inputTypes.otherTypes(name).some(({ kind }) => kind === "date")) {
      const reason = `reads ${quote(name)}, which may be a date or a timestamp`;
      throw settingsRefusal([{ needs: "schema", reason, stage }]);
    }
  }
}

function inSchemaOrder(fields: readonly Field[], schema: Schema): Field[] {
  const positions = new Map(schema.map(({ name }, at) => [name, at]));
  const position = ({ name }: Field): number => positions.get(name) ?? schema.length;
  return fields.toSorted((a, b) => position(a) - position(b));
}
