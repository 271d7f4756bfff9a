import { readdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export interface Draft {
  readonly draftPath: string | undefined;
  discard(): void;
}

const drafts = new Set<Draft>();

/** Sees that the draft is discarded if the process ends, or is told to, before `forget`. */
export function discardOnExit(draft: Draft): void {
  if (drafts.size === 0) {
    process.on("exit", discardAll);
    for (const signal of SIGNALS) process.on(signal, interrupt);
  }
  drafts.add(draft);
}

/** Says whether the draft was still to be discarded. */
export function forget(draft: Draft): boolean {
  const wasKnown = drafts.delete(draft);
  if (drafts.size === 0) {
    process.off("exit", discardAll);
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
  return wasKnown;
}

function discardAll(): void {
  for (const draft of [...drafts].reverse()) draft.discard();
}

function interrupt(signal: NodeJS.Signals): void {
  // A program that listens for the signal itself decides whether it ends.
  if (process.listenerCount(signal) > 1) return;
  discardAll();
  process.kill(process.pid, signal);
}

let count = 0;

/** A hidden path beside the target. Its drafts that a killed process left are removed. */
export function newDraftPath(target: string): string {
  const [folder, stem] = [dirname(target), `.${basename(target).slice(0, 60)}.`];
  try {
    for (const name of readdirSync(folder).filter((each) => each.startsWith(stem))) {
      const owner = Number(/^(\d+)-\d+\.tmp$/.exec(name.slice(stem.length))?.[1] ?? 0);
      const path = join(folder, name);
      // In a container, a restarted process has the number of the one that was killed.
      const isLeft = owner === process.pid ? !isOwn(path) : owner > 0 && !isRunning(owner);
      if (isLeft) rmSync(path);
    }
  } catch {
    // A folder that is new, or that is another user's, need not be tidied.
  }
  return join(folder, `${stem}${process.pid}-${count++}.tmp`);
}

export function isOwn(path: string): boolean {
  return [...drafts].some((draft) => draft.draftPath === path);
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return error instanceof Error && "code" in error && error.code === "EPERM";
  }
}
