import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@pipeport/errors";
import { fileError, Lock, PendingFile, writeStandardOutput, writeWhole } from "@pipeport/files";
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
  if (isFolderPath(path)) return folderOutput(path, `part-00000${extension}`);
  const file = new PendingFile(path);
  return {
    write: async (bytes) => file.write(bytes),
    commit: () => file.commit(),
    discard: () => file.discard(),
  };
}

function folderOutput(folder: string, part: string): Output {
  const file = new PendingFile(join(folder, part));
  let lock: Lock | undefined;
  const discard = (): void => {
    lock?.discard();
    file.discard();
  };
  try {
    lock = new Lock(join(folder, ".pipeport-lock"), folder);
    const stranger = readdirSync(folder).find((name) => name !== part && !isHiddenName(name));
    if (stranger)
      throw new InputError(
        `The folder ${folder} already holds ${stranger}. Name a new or empty one.`,
      );
  } catch (error) {
    discard();
    throw error;
  }
  return {
    write: async (bytes) => file.write(bytes),
    commit() {
      file.commit();
      writeWhole([join(folder, "_SUCCESS"), ""]);
    },
    discard,
  };
}

const standardOutput: Output = {
  write: (bytes) =>
    new Promise((resolve, reject) => {
      writeStandardOutput(bytes, (error) =>
        error ? reject(fileError("write", "standard output", error)) : resolve(),
      );
    }),
  commit() {},
  discard() {},
};
