import {
  closeSync,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { discardOnExit, forget, newDraftPath } from "./drafts.js";
import { fileError } from "./read.js";

/** A file that appears under its name only once it is complete, even if the process is stopped. */
export class PendingFile {
  /** Absent for a device or a pipe, which is written to as it is. */
  #move: { readonly draft: string; readonly target: string } | undefined;
  /** The outermost folder that was made to hold it. */
  #madeFolder: string | undefined;
  #descriptor: number | undefined;

  constructor(readonly path: string) {
    discardOnExit(this);
    this.#attempt(() => {
      const stats = existsSync(path) ? statSync(path) : undefined;
      if (stats && !stats.isFile()) {
        this.#descriptor = openSync(path, "w");
        return;
      }
      // A link stays a link, and a private file stays private.
      const target = stats ? realpathSync(path) : resolve(path);
      this.#move = { draft: newDraftPath(target), target };
      this.#madeFolder = mkdirSync(dirname(target), { recursive: true });
      this.#descriptor = openSync(this.#move.draft, "wx", stats?.mode);
      if (stats) copyAccess(stats, this.#descriptor);
    });
  }

  get draftPath(): string | undefined {
    return this.#move?.draft;
  }

  write(content: string | Uint8Array): void {
    const descriptor = this.#descriptor;
    if (descriptor === undefined) throw new Error(`${this.path} is already closed`);
    this.#attempt(() => writeFileSync(descriptor, content));
  }

  commit(): void {
    this.#attempt(() => {
      // Some file systems tell of a full disk only now.
      if (this.#move && this.#descriptor !== undefined) fsyncSync(this.#descriptor);
      this.#close();
      if (this.#move) renameSync(this.#move.draft, this.#move.target);
      this.#move = undefined;
      forget(this);
    });
  }

  /** Leaves whatever had the name before. Does nothing after `commit`. */
  discard(): void {
    forget(this);
    const draft = this.#move?.draft;
    this.#move = undefined;
    try {
      this.#close();
      if (draft === undefined) return;
      rmSync(draft, { force: true });
      const outermost = this.#madeFolder?.length ?? Infinity;
      for (let folder = dirname(draft); folder.length >= outermost; folder = dirname(folder)) {
        rmdirSync(folder);
      }
    } catch {
      // Either the draft was never made, or its folder has come to hold something else.
    }
  }

  #close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.discard();
      throw fileError("write", this.path, error);
    }
  }
}

/** Gives an open file another's mode, whatever the umask, and as much of its owners as is allowed. */
export function copyAccess({ uid, gid, mode }: Stats, descriptor: number): void {
  const steps = [
    () => fchownSync(descriptor, -1, gid),
    () => fchmodSync(descriptor, mode),
    () => fchownSync(descriptor, uid, -1),
  ];
  for (const step of steps) {
    try {
      step();
    } catch {
      // Only root may give a file away, and some file systems have no modes.
    }
  }
}

/** `done` gets any error. Node's own stream takes a short write to a file for a whole one. */
export function writeStandardOutput(
  content: string | Uint8Array,
  done?: (error?: Error | null) => void,
): void {
  if (!fstatSync(1).isFile()) {
    process.stdout.write(content, done);
    return;
  }
  try {
    writeFileSync(1, content);
  } catch (error) {
    throw fileError("write", "standard output", error);
  }
  done?.();
}

/** Writes each file whole, and none of them unless all could be written. */
export function writeWhole(...files: readonly (readonly [string, string | Uint8Array])[]): void {
  const pending: PendingFile[] = [];
  try {
    for (const [path, content] of files) {
      const file = new PendingFile(path);
      pending.push(file);
      file.write(content);
    }
    for (const file of pending) file.commit();
  } finally {
    for (const file of pending) file.discard();
  }
}
