import { createRequire } from "node:module";
import { checkLimit, InputError, messageOf } from "@pipeport/errors";
import type AdmZip from "adm-zip";

/** A tree of files, addressed by the names on the way down. */
export interface Store {
  /** Undefined where the steps lead to no folder. */
  list(steps: readonly string[]): string[] | undefined;
  read(steps: readonly string[]): Uint8Array;
}

/** Up to this size, a zip may be packed as tightly as it likes. */
const SMALL_BYTES = 2 ** 28;

/** A file is unzipped, into memory and against its checksum, only when it is read. */
export function zipStore(bytes: Uint8Array, path: string): Store {
  const entries = entriesOf(bytes, path);
  const size = entries.reduce((sum, { header }) => sum + header.size, 0);
  checkLimit("zip", size, path);
  if (size > SMALL_BYTES) checkLimit("zipRatio", size / bytes.length, path);

  const files = new Map<string, AdmZip.IZipEntry>();
  const folders = new Map<string, Set<string>>();
  for (const entry of entries) {
    // Windows' own archiver has written backslashes.
    const steps = entry.entryName.split(/[/\\]/).filter((step) => step !== "" && step !== ".");
    steps.forEach((step, depth) => {
      const parent = steps.slice(0, depth).join("/");
      folders.set(parent, (folders.get(parent) ?? new Set<string>()).add(step));
    });
    files.set(steps.join("/"), entry);
  }
  return {
    list(steps) {
      const names = folders.get(steps.join("/"));
      return names && [...names];
    },
    read(steps) {
      const name = steps.join("/");
      const entry = files.get(name);
      if (!entry) throw new InputError(`${path} holds no file ${name}.`);
      try {
        return entry.getData();
      } catch (error) {
        throw new InputError(`${name} in ${path} is damaged (${messageOf(error)}).`);
      }
    },
  };
}

function entriesOf({ buffer, byteOffset, length }: Uint8Array, path: string): AdmZip.IZipEntry[] {
  // Most models are folders, so the library is loaded only here.
  const Zip: typeof AdmZip = createRequire(import.meta.url)("adm-zip");
  try {
    return new Zip(Buffer.from(buffer, byteOffset, length)).getEntries();
  } catch (error) {
    throw new InputError(`${path} is not a zip file, or is cut off (${messageOf(error)}).`);
  }
}
