import { createHash } from "node:crypto";
import { existsSync, readdirSync, realpathSync, rmSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, PipeportError } from "@pipeport/errors";
import { fileError, readBytes } from "@pipeport/files";
import type { Scorer } from "@pipeport/plan";
import { isHiddenName, outputFormat, partsOf } from "@pipeport/table";
import { Journal } from "./journal.js";
import { type Counts, type ScoreOptions, scoreRows } from "./score-rows.js";

export interface WatchOptions extends ScoreOptions {
  /** How long a file must stay as it is to count as complete. The default is 2,000. */
  readonly settleMillis?: number;
  /** End once every file that is there has been dealt with. */
  readonly once?: boolean;
  /** The files or folders that the scorer was read from. */
  readonly modelPaths?: readonly string[];
  readonly signal?: AbortSignal;
}

/** What became of a file. One that failed is tried again when it changes, or at the next start. */
export type Arrival =
  | ({ readonly input: string; readonly output: string } & Counts)
  | { readonly input: string; readonly error: PipeportError };

const POLL_MILLIS = 200;
/** The names that browsers, editors, rsync and Hadoop give to a file that is still on its way. */
const UNFINISHED = /(\.(tmp|temp|part|partial|filepart|crdownload|inprogress|_COPYING_)|~)$/i;

/**
 * Scores each file that comes into `folder`, once, to a file of its own in `outputFolder`.
 * A file that changes afterwards is scored again, and its scores are replaced.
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
  const failed = new Map<string, string>();
  let unsettled = new Map<string, { stamp: string; since: number }>();

  async function score(name: string, stamp: string): Promise<Arrival | undefined> {
    const [input, draft] = [join(folder, name), journal.nextDraft(extension)];
    const result = await scoreRows(scorer, input, draft, options).catch((error: unknown) => {
      if (error instanceof PipeportError) return error;
      throw error;
    });
    if (stampOf(input) !== stamp) {
      rmSync(draft, { force: true });
      return undefined;
    }
    if (result instanceof PipeportError) {
      failed.set(name, stamp);
      return { input, error: result };
    }
    const output = name + extension;
    journal.commit({ input: name, stamp, output, draft: basename(draft) });
    return { input, output: join(outputFolder, output), ...result };
  }

  try {
    if (options.modelPaths && journal.changesModel(digestOf(options.modelPaths))) {
      options.warn?.(
        `The scores that are in ${outputFolder} already are from another model, and stay as they ` +
          `are. To score every file again, delete ${join(outputFolder, ".pipeport-watch")}.`,
      );
    }
    while (!signal?.aborted) {
      const now = performance.now();
      const waiting = candidatesIn(folder)
        .filter(([name, stamp]) => !journal.has(name, stamp) && failed.get(name) !== stamp)
        .map(([name, stamp]) => {
          const seen = unsettled.get(name);
          return [name, seen?.stamp === stamp ? seen : { stamp, since: now }] as const;
        });
      if (once && waiting.length === 0) return;
      unsettled = new Map(waiting);
      for (const [name, { stamp, since }] of waiting) {
        const arrival =
          now - since >= settleMillis && !signal?.aborted && (await score(name, stamp));
        if (arrival) yield arrival;
      }
      await sleep(POLL_MILLIS);
    }
  } finally {
    journal.close();
  }
}

/** It goes by content, so a model that is only moved or copied is the same one. */
function digestOf(paths: readonly string[]): string {
  const hash = createHash("sha256");
  for (const { path } of paths.flatMap(partsOf)) hash.update(readBytes(path));
  return hash.digest("hex");
}

function checkFolders(folder: string, outputFolder: string): void {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) {
    throw new InputError(`Cannot watch ${folder}: there is no such folder.`);
  }
  if (existsSync(outputFolder) && realpathSync(outputFolder) === realpathSync(folder)) {
    throw new InputError("The scores cannot go into the watched folder. Name another output.");
  }
}

/** The name and stamp of each input, in the order of the names. */
function candidatesIn(folder: string): [string, string][] {
  try {
    return readdirSync(folder)
      .filter((name) => !isHiddenName(name) && !UNFINISHED.test(name))
      .sort()
      .flatMap((name): [string, string][] => {
        const stamp = stampOf(join(folder, name));
        return stamp === undefined ? [] : [[name, stamp]];
      });
  } catch (error) {
    throw fileError("read", folder, error);
  }
}

/** Undefined for what is not there yet: an empty file, or a folder of parts with no `_SUCCESS`. */
function stampOf(path: string): string | undefined {
  try {
    if (statSync(path).isDirectory() && !existsSync(join(path, "_SUCCESS"))) return undefined;
    const stats = partsOf(path).map((part) => statSync(part.path));
    const size = stats.reduce((sum, part) => sum + part.size, 0);
    const time = stats.reduce((latest, part) => Math.max(latest, part.mtimeMs), 0);
    return size > 0 ? `${size} ${time}` : undefined;
  } catch {
    // It was moved or deleted while it was being looked at.
    return undefined;
  }
}
