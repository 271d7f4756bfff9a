import { CheckError, InputError, messageOf, quote } from "@pipeport/errors";
import type { OnnxRuntime } from "@pipeport/onnx-scorer";
import {
  type ElementType,
  inferTypes,
  type Model,
  type Step,
  validateModel,
} from "@pipeport/onnx-tools";
import { type Comparison, compareAnswers } from "./compare.js";
import { type Feed, seededFeeds } from "./feeds.js";
import { type Answers, type Runner, withRunner } from "./run.js";

/** What a model answered before any pass. */
export interface Baseline {
  readonly trials: readonly { readonly feed: Feed; readonly answers: Answers }[];
  /** Why there are no trials, or which outputs they leave out. */
  readonly warnings: readonly string[];
}

/** Runs a model on the user's feeds, which must work, or on whichever seeded ones do. */
export async function recordBaseline(
  runtime: OnnxRuntime,
  model: Model,
  feeds?: readonly Feed[],
): Promise<Baseline> {
  const attempts = feeds?.map((feed) => [() => feed]) ?? seededFeeds(model);
  try {
    return await withRunner(runtime, model, (run) => record(run, attempts, !!feeds));
  } catch (error) {
    const cause = messageOf(error)
      .replace(/Load model from .*? failed:/, "")
      .trim()
      .replace(/\.$/, "");
    if (feeds)
      throw new InputError(`ONNX Runtime cannot run the model on the given feeds: ${cause}.`);
    const warning = `The result is NOT checked, since ONNX Runtime cannot run the original on seeded inputs: ${cause}. Give inputs that it can run with --feeds.`;
    return { trials: [], warnings: [warning] };
  }
}

async function record(
  run: Runner,
  attempts: readonly (readonly (() => Feed)[])[],
  mustAllRun: boolean,
): Promise<Baseline> {
  const trials: Baseline["trials"][number][] = [];
  const failures: unknown[] = [];
  const random = new Set<string>();
  for (const guesses of attempts) {
    for (const guess of guesses) {
      try {
        const feed = guess();
        const [answers, again] = [await run(feed), await run(feed)];
        for (const [name, answer] of Object.entries(answers)) {
          if (compareAnswers({ [name]: answer }, again, 0).difference) random.add(name);
        }
        trials.push({ feed, answers });
        break;
      } catch (error) {
        failures.push(error);
      }
    }
  }
  if (trials.length === 0 || (mustAllRun && failures.length > 0)) throw failures[0];
  const steady = (answers: Answers): Answers =>
    Object.fromEntries(Object.entries(answers).filter(([name]) => !random.has(name)));
  return {
    trials: trials.map(({ feed, answers }) => ({ feed, answers: steady(answers) })),
    warnings: [...random].map(
      (name) => `The output ${quote(name)} is NOT checked, since it differs from run to run.`,
    ),
  };
}

const TOLERANCES: readonly (readonly [ElementType, number])[] = [
  ["bfloat16", 1e-1],
  ["float16", 1e-2],
  ["float", 1e-4],
];

/** Rounding is as coarse as the narrowest float that the graph computes in. */
export function toleranceFor(model: Model): number {
  const elements = new Set(
    [...inferTypes(model).values()].map((type) => type?.kind === "tensor" && type.element),
  );
  return TOLERANCES.find(([element]) => elements.has(element))?.[1] ?? 1e-9;
}

/** Gives the largest difference from the baseline, or throws and names the guilty pass. */
export async function checkSteps(
  runtime: OnnxRuntime | undefined,
  original: Model,
  steps: readonly Step[],
  { trials }: Baseline,
  tolerance: number,
): Promise<number> {
  const wasValid = validateModel(original).faults.length === 0;
  const judge = async ({ model }: Step): Promise<Comparison> => {
    const [fault] = wasValid ? validateModel(model).faults : [];
    if (fault)
      return { largest: 0, difference: `the graph is no longer valid. ${fault.slice(0, -1)}` };
    return runtime && trials.length > 0
      ? compareRuns(runtime, model, trials, tolerance)
      : { largest: 0 };
  };
  if (steps.length === 0) return 0;
  let [innocent, guilty] = [-1, steps.length - 1];
  let verdict = await judge(steps[guilty]);
  if (!verdict.difference) return verdict.largest;
  while (guilty - innocent > 1) {
    const middle = (innocent + guilty) >> 1;
    const found = await judge(steps[middle]);
    if (found.difference) [guilty, verdict] = [middle, found];
    else innocent = middle;
  }
  const { pass } = steps[guilty];
  throw new CheckError(
    `After the pass ${pass}, ${verdict.difference}.\nNothing was written. Leave the pass out with --skip ${pass}.`,
  );
}

async function compareRuns(
  runtime: OnnxRuntime,
  model: Model,
  trials: Baseline["trials"],
  tolerance: number,
): Promise<Comparison> {
  const compare = async (run: Runner): Promise<Comparison> => {
    let largest = 0;
    for (const { feed, answers } of trials) {
      const comparison = compareAnswers(answers, await run(feed), tolerance);
      if (comparison.difference) return comparison;
      largest = Math.max(largest, comparison.largest);
    }
    return { largest };
  };
  return withRunner(runtime, model, compare).catch((error: unknown) => ({
    largest: 0,
    difference: `ONNX Runtime can no longer run the graph: ${messageOf(error)}`,
  }));
}
