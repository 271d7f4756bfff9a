import { gunzipSync } from "node:zlib";
import { checkLimit, InputError, LIMITS, messageOf } from "@pipeport/errors";

/** A tree of files, addressed by the names on the way down. */
export interface Store {
  /** Undefined where the steps lead to no folder. */
  list(steps: readonly string[]): string[] | undefined;
  read(steps: readonly string[]): Uint8Array;
}

/** Up to this size, an archive may be packed as tightly as it likes. */
const SMALL_BYTES = 2 ** 28;

export function checkUnpackedSize(unpacked: number, packed: number, path: string): void {
  checkLimit("zip", unpacked, path);
  if (unpacked > SMALL_BYTES) checkLimit("zipRatio", unpacked / packed, path);
}

/** Stops as soon as the content is past the limits of an archive. `unpack` is one of zlib's. */
export function unpacked(
  bytes: Uint8Array,
  path: string,
  unpack: typeof gunzipSync = gunzipSync,
): Buffer {
  const most = Math.min(
    LIMITS.zip.most,
    Math.max(SMALL_BYTES, bytes.length * LIMITS.zipRatio.most),
  );
  try {
    return unpack(bytes, { maxOutputLength: most });
  } catch (error) {
    if (error instanceof RangeError) checkUnpackedSize(most + 1, bytes.length, path);
    throw new InputError(`${path} is damaged, or is cut off (${messageOf(error)}).`);
  }
}

export type ArchiveEntry = readonly [name: string, read: () => Uint8Array];

export function archiveStore(entries: readonly ArchiveEntry[], path: string): Store {
  const files = new Map<string, ArchiveEntry[1]>();
  const folders = new Map<string, Set<string>>();
  for (const [name, read] of entries) {
    // Windows' own archiver has written backslashes.
    const steps = name.split(/[/\\]/).filter((step) => step !== "" && step !== ".");
    steps.forEach((step, depth) => {
      const parent = steps.slice(0, depth).join("/");
      folders.set(parent, (folders.get(parent) ?? new Set<string>()).add(step));
    });
    files.set(steps.join("/"), read);
  }
  return {
    list(steps) {
      const names = folders.get(steps.join("/"));
      return names && [...names];
    },
    read(steps) {
      const name = steps.join("/");
      const read = files.get(name);
      if (!read) throw new InputError(`${path} holds no file ${name}.`);
      try {
        return read();
      } catch (error) {
        throw new InputError(`${name} in ${path} is damaged (${messageOf(error)}).`);
      }
    },
  };
}
