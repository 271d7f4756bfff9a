import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "@pipeport/errors";
import { discardOnExit, forget, isOwn, isRunning } from "./drafts.js";
import { fileError } from "./read.js";

/** A lock that is still empty after this long was left by a process that died as it took it. */
const TAKING_MILLIS = 10_000;

/** The right to write to a folder: a file with the number of the process that has it. */
export class Lock {
  readonly draftPath: string;

  constructor(path: string, folder: string) {
    this.draftPath = resolve(path);
    const busy = (holder: string): InputError =>
      new InputError(`${holder} is writing to ${folder} already. If it is not, delete ${path}.`);
    try {
      if (!create(path)) {
        const holder = holderOf(this.draftPath);
        if (holder) throw busy(holder);
        rmSync(path, { force: true });
        if (!create(path)) throw busy("Another process");
      }
    } catch (error) {
      throw fileError("write", folder, error);
    }
    discardOnExit(this);
  }

  /** Gives the right up. Does nothing the second time. */
  discard(): void {
    if (forget(this)) rmSync(this.draftPath, { force: true });
  }
}

/** False where the file is there already. */
function create(path: string): boolean {
  try {
    writeFileSync(path, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (error instanceof Error && "code" in error && error.code === "EEXIST") return false;
    throw error;
  }
}

/** Undefined where the holder has died. */
function holderOf(path: string): string | undefined {
  const pid = Number(readFileSync(path, "utf8"));
  if (!pid)
    return Date.now() - statSync(path).mtimeMs < TAKING_MILLIS ? "Another process" : undefined;
  // In a container, a restarted process has the number of the one that was killed.
  const isHeld = pid === process.pid ? isOwn(path) : isRunning(pid);
  return isHeld ? `Process ${pid}` : undefined;
}
