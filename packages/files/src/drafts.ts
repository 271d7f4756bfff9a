const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export interface Draft {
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

export function forget(draft: Draft): void {
  if (!drafts.delete(draft) || drafts.size > 0) return;
  process.off("exit", discardAll);
  for (const signal of SIGNALS) process.off(signal, interrupt);
}

function discardAll(): void {
  for (const draft of drafts) draft.discard();
}

function interrupt(signal: NodeJS.Signals): void {
  // A program that listens for the signal itself decides whether it ends.
  if (process.listenerCount(signal) > 1) return;
  discardAll();
  process.kill(process.pid, signal);
}
