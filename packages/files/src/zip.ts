import { InputError, messageOf } from "@pipeport/errors";
import { unzipSync } from "fflate";

/** A tree of files, addressed by the names on the way down. */
export interface Store {
  /** Undefined where the steps lead to no folder. */
  list(steps: readonly string[]): string[] | undefined;
  read(steps: readonly string[]): Uint8Array;
}

export function zipStore(bytes: Uint8Array, path: string): Store {
  const files = new Map<string, Uint8Array>();
  const folders = new Map<string, Set<string>>();
  for (const [name, content] of Object.entries(unzip(bytes, path))) {
    // Windows' own archiver has written backslashes.
    const steps = name.split(/[/\\]/).filter((step) => step !== "" && step !== ".");
    steps.forEach((step, depth) => {
      const parent = steps.slice(0, depth).join("/");
      folders.set(parent, (folders.get(parent) ?? new Set<string>()).add(step));
    });
    files.set(steps.join("/"), content);
  }
  return {
    list(steps) {
      const names = folders.get(steps.join("/"));
      return names && [...names];
    },
    read(steps) {
      const content = files.get(steps.join("/"));
      if (!content) throw new InputError(`${path} holds no file ${steps.join("/")}.`);
      return content;
    },
  };
}

function unzip(bytes: Uint8Array, path: string): Record<string, Uint8Array> {
  try {
    return unzipSync(bytes);
  } catch (error) {
    throw new InputError(`${path} is not a zip file, or is cut off (${messageOf(error)}).`);
  }
}
