import { createRequire } from "node:module";
import { InputError } from "@pipeport/errors";
import { type ArchiveEntry, archiveStore, type Store, unpacked } from "./archive.js";

const MARK_AT = 257;
/** Enough of a file's start for `isTar`. */
export const TAR_HEAD = MARK_AT + "ustar".length;

/** Whether a file starts as a tar does, or as one that gzip has packed. */
export function isTar(start: Uint8Array): boolean {
  return isGzip(start) || Buffer.from(start.subarray(MARK_AT, TAR_HEAD)).toString() === "ustar";
}

function isGzip([first, second]: Uint8Array): boolean {
  return first === 0x1f && second === 0x8b;
}

/** It is unpacked into memory. Symbolic links are passed over. */
export function tarStore(bytes: Uint8Array, path: string): Store {
  const plain = isGzip(bytes) ? unpacked(bytes, path) : Buffer.from(bytes);
  if (isGzip(plain) || !isTar(plain))
    throw new InputError(`${path} is packed with gzip, but holds no tar. Unpack it first.`);
  // Most models are folders, so the library is loaded only here.
  const { Parser }: typeof import("tar") = createRequire(import.meta.url)("tar");
  const entries = new Map<string, ArchiveEntry[1]>();
  const parser = new Parser({
    onwarn(_code, message) {
      throw new InputError(`${path} is damaged, or is cut off (${message}).`);
    },
    onReadEntry(entry) {
      const chunks: Buffer[] = [];
      entry.on("data", (chunk) => chunks.push(chunk));
      if (entry.type.endsWith("File")) entries.set(entry.path, () => Buffer.concat(chunks));
      // A file's second name is stored as a link to its first.
      const first = entry.type === "Link" && entries.get(entry.linkpath ?? "");
      if (first) entries.set(entry.path, first);
    },
  });
  parser.end(plain);
  return archiveStore([...entries], path);
}
