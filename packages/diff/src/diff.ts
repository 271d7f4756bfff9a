import { DEFAULT_TOLERANCE, readInput } from "@pipeport/conformance";
import { InputError, quote } from "@pipeport/errors";
import {
  type ExplanationOptions,
  openSource,
  type ScorerOptions,
  withSampleOf,
} from "@pipeport/runtime";
import { partsOf, type ReadOptions, type Table } from "@pipeport/table";
import { type Answers, type Both, compareAnswers, type Series } from "./answers.js";
import {
  type CategoryChange,
  type Change,
  categoryChanges,
  factChanges,
  fieldChanges,
  inputChanges,
} from "./changes.js";
import { sharedProbes } from "./probes.js";
import { type Reading, readingsOf, type Side, sideOf } from "./side.js";
import { type StageChange, stageChanges } from "./stages.js";

export interface DiffOptions extends Omit<ScorerOptions, keyof ExplanationOptions>, ReadOptions {
  /** The file of rows that both models score. The default is probes, which are made from the two. */
  readonly input?: string;
  readonly tolerance?: number;
}

export interface DiffReport {
  /** Whether any row's answer differs, or a class has another index. */
  readonly differs: boolean;
  /** Such as the engine's version, the classes, and the number of trees. */
  readonly facts: readonly Change[];
  readonly inputs: readonly Change[];
  readonly outputs: readonly Change[];
  readonly categories: readonly CategoryChange[];
  readonly stages: readonly StageChange[];
  readonly comparedOn: "input" | "probes";
  readonly tolerance: number;
  readonly answers: Answers;
  readonly warnings: readonly string[];
}

/** A report, with the numbers behind its plots. */
export interface Comparison {
  readonly report: DiffReport;
  readonly series: readonly Series[];
}

/** What changed from one model to another, and how their answers to the same rows differ. */
export async function diff(
  oldPath: string,
  newPath: string,
  options: DiffOptions = {},
): Promise<DiffReport> {
  return (await compareModels(oldPath, newPath, options)).report;
}

export async function compareModels(
  oldPath: string,
  newPath: string,
  options: DiffOptions,
): Promise<Comparison> {
  const { input } = options;
  if (options.tolerance !== undefined && !(options.tolerance >= 0))
    throw new InputError("--tolerance must be a number from 0.");
  if (input !== undefined && partsOf(input).some(({ size }) => size === undefined))
    throw new InputError("Each model reads the rows in its own types, so --input must be a file.");
  const sides = await openSides(oldPath, newPath, options);
  const [before, after] = sides;
  checkShared("input", sides, before.scorer.inputs, after.scorer.inputs);
  const readings = sharedReadings(sides);
  const tolerance =
    options.tolerance ??
    Math.max(...sides.map(({ source }) => source.model.tolerance ?? DEFAULT_TOLERANCE));
  const rowsFor = (side: Side, input: string): Promise<Table> =>
    readInput(side.scorer, { ...options, input });
  const tables: Both<Table> =
    input === undefined
      ? sharedProbes(sides)
      : [await rowsFor(before, input), await rowsFor(after, input)];
  const { answers, series } = await compareAnswers(sides, readings, tables, tolerance);
  if (answers.rowsScored + answers.rowsThatDiffer === 0) {
    const rows = input === undefined ? "probes. Give rows with --input" : "rows";
    throw new InputError(`Neither model scores any of the ${answers.rows} ${rows}.`);
  }

  const moved =
    before.classes?.filter(
      (label, at) => ![at, -1].includes(after.classes?.indexOf(label) ?? -1),
    ) ?? [];
  const warnings = sides.flatMap(({ compiled }) => compiled?.warnings ?? []);
  if (moved.length > 0)
    warnings.push(
      `The class ${quote(moved[0])} has another index. Answers are compared by label, but whatever reads an index or a slot must change.`,
    );
  if (input === undefined && sides.some(({ compiled }) => !compiled))
    warnings.push(
      "Probes cannot aim at the thresholds inside a graph. Real rows, given with --input, show more.",
    );
  const report: DiffReport = {
    differs: answers.rowsThatDiffer > 0 || moved.length > 0,
    facts: factChanges(sides),
    inputs: inputChanges(sides),
    outputs: fieldChanges(before.scorer.outputs, after.scorer.outputs),
    categories: categoryChanges(sides),
    stages: stageChanges(sides),
    comparedOn: input === undefined ? "probes" : "input",
    tolerance,
    answers,
    warnings: [...new Set(warnings)],
  };
  return { report, series };
}

/** A file's time zone stands in for the one that the other model's save does not record. */
async function openSides(
  oldPath: string,
  newPath: string,
  given: DiffOptions,
): Promise<Both<Side>> {
  const sources = [await openSource([oldPath], given), await openSource([newPath], given)];
  const sideAt = async (at: number): Promise<Side> => {
    const source = sources[at];
    const timeZone = given.timeZone ?? source.model.timeZone ?? sources[1 - at].model.timeZone;
    const options = { ...given, timeZone };
    return sideOf(
      source,
      given.input === undefined ? options : await withSampleOf(source, options, given.input, given),
    );
  };
  return [await sideAt(0), await sideAt(1)];
}

function sharedReadings(sides: Both<Side>): Both<Reading>[] {
  const [before, after] = [readingsOf(...sides), readingsOf(sides[1], sides[0])];
  checkShared("output", sides, before, after);
  const byName = new Map(after.map((reading) => [reading.name, reading]));
  return before.flatMap((was) => {
    const is = byName.get(was.name);
    return is ? [[was, is] as const] : [];
  });
}

function checkShared(
  kind: string,
  sides: Both<Side>,
  ...lists: Both<readonly { name: string }[]>
): void {
  const [before, after] = lists.map((list) => list.map(({ name }) => name));
  if (before.some((name) => after.includes(name))) return;
  const has = [before, after].map((names, at) => {
    const more = names.length > 5 ? ` and ${names.length - 5} more` : "";
    return `${sides[at].source.path} has ${names.slice(0, 5).map(quote).join(", ")}${more}`;
  });
  throw new InputError(
    `The two models share no ${kind}, so they cannot be compared. ${has.join("; ")}.`,
  );
}
