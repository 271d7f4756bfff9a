import { closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileError } from "./read.js";

let draftsMade = 0;

/** A file that appears under its name only once it is complete. */
export class PendingFile {
  readonly #draft: string;
  #descriptor: number | undefined;

  constructor(readonly path: string) {
    this.#draft = join(dirname(path), `.${basename(path)}.${process.pid}-${draftsMade++}.tmp`);
    this.#attempt(() => {
      mkdirSync(dirname(path), { recursive: true });
      this.#descriptor = openSync(this.#draft, "wx");
    });
  }

  write(content: string | Uint8Array): void {
    const descriptor = this.#descriptor;
    if (descriptor === undefined) throw new Error(`${this.path} is already closed`);
    this.#attempt(() => writeFileSync(descriptor, content));
  }

  commit(): void {
    this.#attempt(() => {
      this.#close();
      renameSync(this.#draft, this.path);
    });
  }

  /** Leaves whatever had the name before. Does nothing after `commit`. */
  discard(): void {
    this.#close();
    try {
      rmSync(this.#draft, { force: true });
    } catch {
      // The draft was never made, and the error that says why is on its way.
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
