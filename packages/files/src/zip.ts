import { createRequire } from "node:module";
import { InputError, messageOf } from "@pipeport/errors";
import type AdmZip from "adm-zip";
import { archiveStore, checkUnpackedSize, type Store } from "./archive.js";

export interface ZipStore extends Store {
  /** The size of each file when it is unzipped, by its name. */
  readonly sizes: ReadonlyMap<string, number>;
  /** The zip's bytes, with other contents for some of its files. */
  changed(contents: ReadonlyMap<string, Buffer>): Buffer;
}

const STORED = 0;

/** A file is unzipped, into memory and against its checksum, only when it is read. */
export function zipStore(bytes: Uint8Array, path: string): ZipStore {
  const { zip, entries } = opened(bytes, path);
  const total = entries.reduce((sum, { header }) => sum + header.size, 0);
  checkUnpackedSize(total, bytes.length, path);
  return {
    ...archiveStore(
      entries.map((entry) => [entry.entryName, () => entry.getData()]),
      path,
    ),
    sizes: new Map(entries.map(({ entryName, header }) => [entryName, header.size])),
    changed(contents) {
      for (const [name, content] of contents) zip.addFile(name, content).header.method = STORED;
      return zip.toBuffer();
    },
  };
}

function opened(
  { buffer, byteOffset, length }: Uint8Array,
  path: string,
): { zip: AdmZip; entries: AdmZip.IZipEntry[] } {
  // Most models are folders, so the library is loaded only here.
  const Zip: typeof AdmZip = createRequire(import.meta.url)("adm-zip");
  try {
    const zip = new Zip(Buffer.from(buffer, byteOffset, length));
    return { zip, entries: zip.getEntries() };
  } catch (error) {
    throw new InputError(`${path} is not a zip file, or is cut off (${messageOf(error)}).`);
  }
}
