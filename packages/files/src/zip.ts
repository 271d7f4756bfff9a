import { createRequire } from "node:module";
import { InputError, messageOf } from "@pipeport/errors";
import type AdmZip from "adm-zip";
import { archiveStore, checkUnpackedSize, type Store } from "./archive.js";

/** A file is unzipped, into memory and against its checksum, only when it is read. */
export function zipStore(bytes: Uint8Array, path: string): Store & { readonly size: number } {
  const entries = entriesOf(bytes, path);
  const size = entries.reduce((sum, { header }) => sum + header.size, 0);
  checkUnpackedSize(size, bytes.length, path);
  const store = archiveStore(
    entries.map((entry) => [entry.entryName, () => entry.getData()]),
    path,
  );
  return { ...store, size };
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
