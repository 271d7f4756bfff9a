import { closeSync, existsSync, openSync, realpathSync, rmSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, PipeportError } from "@pipeport/errors";
import { copyAccess } from "@pipeport/files";
import type { Scorer } from "@pipeport/plan";
import { outputFormat } from "@pipeport/table";
import { type Candidate, candidateAt, candidatesIn, digestOf, isUnchanged } from "./arrivals.js";
import { type Entry, Journal } from "./journal.js";
import { type Counts, type ScoreOptions, scoreRows } from "./score-rows.js";

export interface WatchOptions extends ScoreOptions {
  /** How long a file must stay as it is to count as complete. The default is 2,000. */
  readonly settleMillis?: number;
  /** End once every file that is there has been dealt with. */
  readonly once?: boolean;
  /** The files or folders that the scorer was read from. */
  readonly modelPaths?: readonly string[];
  /** Whatever else changes its answers or their columns, as text. */
  readonly settings?: string;
  /** The engine's settings, by flag. One may be added for a file that asked for it, but not changed. */
  readonly session?: Readonly<Record<string, unknown>>;
  readonly signal?: AbortSignal;
}

/** What became of a file. One that failed is tried again when it changes, or at the next start. */
export type Arrival =
  | ({ readonly input: string; readonly output: string } & Counts)
  | { readonly input: string; readonly error: PipeportError };

interface Scored {
  readonly counts: Counts;
  readonly entry: Entry;
}

const POLL_MILLIS = 200;

/**
 * Scores each file that comes into `folder`, once, to a file of its own in `outputFolder`.
 * A file that changes afterwards is scored again, to a new file: no scores are ever replaced.
 */
export async function* watchFolder(
  scorer: Scorer,
  folder: string,
  outputFolder: string,
  options: WatchOptions = {},
): AsyncGenerator<Arrival> {
  const { settleMillis = 2000, once = false, signal } = options;
  const [extension] = outputFormat("-", options.outputFormat).extensions;
  checkFolders(folder, outputFolder);
  const journal = new Journal(outputFolder);
  /** Those that failed, and those that were only touched. */
  const passedOver = new Map<string, Candidate>();
  let unsettled = new Map<string, { candidate: Candidate; since: number }>();

  function isDone(candidate: Candidate): boolean {
    const { stamp, touched = candidate.touched } = journal.latest(candidate.name) ?? {};
    const isScored = stamp === candidate.stamp && touched === candidate.touched;
    return isScored || isUnchanged(candidate, passedOver.get(candidate.name));
  }

  /** Undefined where there are no new scores. */
  async function score(candidate: Candidate, draft: string): Promise<Scored | undefined> {
    const { name, stamp, touched } = candidate;
    const [input, earlier] = [join(folder, name), journal.latest(name)];
    const digest = await digestOf([input]);
    if (earlier?.stamp === stamp && earlier.digest === digest) return undefined;
    const counts = await scoreRows(scorer, input, draft, options);
    if (!isUnchanged(candidateAt(folder, name), candidate)) return undefined;
    const output = journal.nextOutput(name, extension);
    const path = join(outputFolder, output);
    if (existsSync(path)) throw new InputError(`${path} is there already. Move it away.`);
    if (earlier) inheritAccess(draft, join(outputFolder, earlier.output));
    return {
      counts,
      entry: { input: name, stamp, touched, digest, output, draft: basename(draft) },
    };
  }

  async function attempt(candidate: Candidate): Promise<Arrival | undefined> {
    const [input, draft] = [join(folder, candidate.name), journal.nextDraft(extension)];
    const result = await score(candidate, draft).catch((error: unknown) => {
      if (error instanceof PipeportError) return error;
      throw error;
    });
    if (result && !(result instanceof PipeportError)) {
      journal.commit(result.entry);
      return { input, output: join(outputFolder, result.entry.output), ...result.counts };
    }
    rmSync(draft, { force: true });
    passedOver.set(candidate.name, candidate);
    const isStill = isUnchanged(candidateAt(folder, candidate.name), candidate);
    return result && isStill ? { input, error: result } : undefined;
  }

  try {
    await checkModel(journal, outputFolder, options);
    while (!signal?.aborted) {
      const now = performance.now();
      const waiting = candidatesIn(folder)
        .filter((candidate) => !isDone(candidate))
        .map((candidate) => {
          const seen = unsettled.get(candidate.name);
          return seen && isUnchanged(candidate, seen.candidate) ? seen : { candidate, since: now };
        });
      if (once && waiting.length === 0) return;
      unsettled = new Map(waiting.map((each) => [each.candidate.name, each]));
      for (const { candidate, since } of waiting) {
        const arrival =
          now - since >= settleMillis && !signal?.aborted && (await attempt(candidate));
        if (arrival) yield arrival;
      }
      await sleep(POLL_MILLIS);
    }
  } finally {
    journal.close();
  }
}

/** No folder holds the scores of two models. */
async function checkModel(
  journal: Journal,
  folder: string,
  { modelPaths, settings, session = {} }: WatchOptions,
): Promise<void> {
  const [changed] =
    Object.entries(session).find(
      ([flag, value]) => value !== undefined && !journal.adopts(flag, String(value)),
    ) ?? [];
  const other =
    (changed && `another --${changed}`) ||
    (modelPaths && !journal.adopts("model", await digestOf(modelPaths)) && "another model") ||
    (settings !== undefined && !journal.adopts("settings", settings) && "other flags");
  if (!other) return;
  throw new InputError(
    `The scores in ${folder} are from ${other}. Name a new --output, and every file is scored again.`,
  );
}

/** Where an input's earlier scores were made private, so are its next. */
function inheritAccess(draft: string, earlier: string): void {
  const stats = statSync(earlier, { throwIfNoEntry: false });
  if (!stats) return;
  const descriptor = openSync(draft, "r");
  copyAccess(stats, descriptor);
  closeSync(descriptor);
}

function checkFolders(folder: string, outputFolder: string): void {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) {
    throw new InputError(`Cannot watch ${folder}: there is no such folder.`);
  }
  if (existsSync(outputFolder) && realpathSync(outputFolder) === realpathSync(folder)) {
    throw new InputError("The scores cannot go into the watched folder. Name another output.");
  }
}
