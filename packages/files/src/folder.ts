import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@pipeport/errors";
import type { Store } from "./archive.js";
import { decodeText } from "./decode.js";
import { fileError, readBytes } from "./read.js";
import { isTar, tarStore } from "./tar.js";
import { zipStore } from "./zip.js";

/** A folder on disk or inside a zip, read alike. Only names that it lists can be opened. */
export class Folder {
  private constructor(
    /** Where it is, for messages. */
    readonly path: string,
    private readonly store: Store,
    private readonly steps: readonly string[],
    private readonly isPacked: boolean,
  ) {}

  /** Opens a folder, a zip or a tar. */
  static open(path: string): Folder {
    try {
      if (statSync(path).isDirectory()) return new Folder(path, diskStore(path), [], false);
      return Folder.#ofArchive(readBytes(path), path);
    } catch (error) {
      throw fileError("read", path, error);
    }
  }

  static #ofArchive(bytes: Uint8Array, path: string): Folder {
    return new Folder(path, (isTar(bytes) ? tarStore : zipStore)(bytes, path), [], true);
  }

  /** The names in it, sorted, less hidden files and what archivers add. */
  list(): string[] {
    const names = this.store.list(this.steps) ?? [];
    return names.filter((name) => !name.startsWith(".") && name !== "__MACOSX").sort();
  }

  has(name: string): boolean {
    return this.list().includes(name);
  }

  hasFolder(name: string): boolean {
    return this.has(name) && this.store.list([...this.steps, name]) !== undefined;
  }

  folder(name: string): Folder {
    if (!this.hasFolder(name)) throw new InputError(`The folder ${this.pathOf(name)} is missing.`);
    return new Folder(this.pathOf(name), this.store, [...this.steps, name], this.isPacked);
  }

  read(name: string): Uint8Array {
    if (!this.has(name)) throw new InputError(`The file ${this.pathOf(name)} is missing.`);
    return this.store.read([...this.steps, name]);
  }

  readText(name: string): string {
    return decodeText(this.read(name), this.pathOf(name));
  }

  /** The hidden names in it. Hadoop leaves a `.NAME.crc` beside each file that it writes. */
  listHidden(): string[] {
    return (this.store.list(this.steps) ?? []).filter((name) => name.startsWith("."));
  }

  pathOf(name: string): string {
    return join(this.path, name);
  }

  /** Steps into a lone subfolder for as long as there is one, or into a job's `model.tar.gz`. */
  unwrapped(isContent: (folder: Folder) => boolean): Folder {
    const [name, another] = this.list();
    if (name === undefined || another !== undefined || isContent(this)) return this;
    if (this.hasFolder(name)) return this.folder(name).unwrapped(isContent);
    const isPacked = !this.isPacked && /\.(tar|tar\.gz|tgz)$/.test(name);
    return isPacked
      ? Folder.#ofArchive(this.read(name), this.pathOf(name)).unwrapped(isContent)
      : this;
  }
}

function diskStore(root: string): Store {
  return {
    list(steps) {
      const path = join(root, ...steps);
      try {
        return statSync(path).isDirectory() ? readdirSync(path) : undefined;
      } catch (error) {
        throw fileError("read", path, error);
      }
    },
    read: (steps) => readBytes(join(root, ...steps)),
  };
}
