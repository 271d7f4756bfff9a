import { closeSync, openSync, readSync, statSync } from "node:fs";
import { Folder, fileError, isTar, readBytes, TAR_HEAD } from "@pipeport/files";

/** A file or a folder that may hold a model. Engines look at it in turn, and it is read once. */
export class ModelFile {
  #bytes?: Uint8Array;
  #folder?: Folder;

  private constructor(
    /** What messages call it. */
    readonly path: string,
    /** The first bytes of a file. A folder has none. */
    readonly head: Uint8Array,
    readonly place: "folder" | "file" | "memory",
    bytes?: Uint8Array,
  ) {
    this.#bytes = bytes;
  }

  static at(path: string): ModelFile {
    try {
      if (statSync(path).isDirectory()) return new ModelFile(path, new Uint8Array(), "folder");
      const [head, descriptor] = [new Uint8Array(Math.max(TAR_HEAD, 512)), openSync(path, "r")];
      const length = readSync(descriptor, head);
      closeSync(descriptor);
      return new ModelFile(path, head.subarray(0, length), "file");
    } catch (error) {
      throw fileError("read", path, error);
    }
  }

  static inMemory(bytes: Uint8Array, path: string): ModelFile {
    return new ModelFile(path, bytes.subarray(0, 512), "memory", bytes);
  }

  /** The head, with one character for each byte. */
  get start(): string {
    return Buffer.from(this.head).toString("latin1");
  }

  /** Whether it is a folder, a zip or a tar. */
  get holdsFiles(): boolean {
    return this.place === "folder" || this.start.startsWith("PK") || isTar(this.head);
  }

  bytes(): Uint8Array {
    this.#bytes ??= readBytes(this.path);
    return this.#bytes;
  }

  folder(): Folder {
    this.#folder ??= Folder.open(this.path);
    return this.#folder;
  }

  /** The folder that passes a test: this one, or one that is alone inside it. */
  find(test: (folder: Folder) => boolean): Folder | undefined {
    const folder = this.holdsFiles ? this.folder().unwrapped(test) : undefined;
    return folder && test(folder) ? folder : undefined;
  }
}
