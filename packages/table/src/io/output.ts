import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@pipeport/errors";
import { fileError, PendingFile, writeWhole } from "@pipeport/files";
import { isHiddenName } from "./input.js";

/** Somewhere that bytes go. What is not committed leaves no file. */
export interface Output {
  write(bytes: Uint8Array): Promise<void>;
  commit(): void;
  discard(): void;
}

export function isFolderPath(path: string): boolean {
  return /[/\\]$/.test(path) || (path !== "-" && existsSync(path) && statSync(path).isDirectory());
}

/** A folder is filled as Spark fills one: with a part file, and then `_SUCCESS`. */
export function openOutput(path: string, extension: string): Output {
  if (path === "-") return standardOutput;
  const part = isFolderPath(path) ? `part-00000${extension}` : undefined;
  const present = part && existsSync(path) ? readdirSync(path) : [];
  const stranger = present.find((name) => name !== part && !isHiddenName(name));
  if (stranger) {
    throw new InputError(`The folder ${path} already holds ${stranger}. Name a new or empty one.`);
  }
  const file = new PendingFile(part ? join(path, part) : path);
  return {
    write: async (bytes) => file.write(bytes),
    commit() {
      file.commit();
      if (part) writeWhole([join(path, "_SUCCESS"), ""]);
    },
    discard: () => file.discard(),
  };
}

const standardOutput: Output = {
  write: (bytes) =>
    new Promise((resolve, reject) => {
      process.stdout.write(bytes, (error) =>
        error ? reject(fileError("write", "standard output", error)) : resolve(),
      );
    }),
  commit() {},
  discard() {},
};
