import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@pipeport/errors";
import { fileError, readBytes } from "./read.js";
import { type Store, zipStore } from "./zip.js";

/** A folder on disk or inside a zip, read alike. Only names that it lists can be opened. */
export class Folder {
  private constructor(
    /** Where it is, for messages. */
    readonly path: string,
    private readonly store: Store,
    private readonly steps: readonly string[],
  ) {}

  /** Opens a folder or a zip file. */
  static open(path: string): Folder {
    try {
      const store = statSync(path).isDirectory()
        ? diskStore(path)
        : zipStore(readBytes(path), path);
      return new Folder(path, store, []);
    } catch (error) {
      throw fileError("read", path, error);
    }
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
    return new Folder(this.pathOf(name), this.store, [...this.steps, name]);
  }

  read(name: string): Uint8Array {
    if (!this.has(name)) throw new InputError(`The file ${this.pathOf(name)} is missing.`);
    return this.store.read([...this.steps, name]);
  }

  /** The hidden names in it. Hadoop leaves a `.NAME.crc` beside each file that it writes. */
  listHidden(): string[] {
    return (this.store.list(this.steps) ?? []).filter((name) => name.startsWith("."));
  }

  pathOf(name: string): string {
    return join(this.path, name);
  }

  /** Steps into a lone subfolder for as long as there is one: zips often wrap their content. */
  unwrapped(isContent: (folder: Folder) => boolean): Folder {
    const names = this.list();
    const isWrapper = !isContent(this) && names.length === 1 && this.hasFolder(names[0]);
    return isWrapper ? this.folder(names[0]).unwrapped(isContent) : this;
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
