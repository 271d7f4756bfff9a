import { InputError } from "@pipeport/errors";
import { type Folder, type JsonObject, parseJson } from "@pipeport/files";
import type { SavedFiles, Transformer } from "@pipeport/pipeline-model";
import { EngineVersion } from "@pipeport/pipeline-model";
import { SPARK } from "../rules.js";
import { partText } from "./hadoop-text.js";
import { keepOriginal } from "./original.js";
import { readParquet } from "./parquet.js";
import { type NumberRun, readNumberColumn } from "./parquet-numbers.js";
import { SavedRecord } from "./saved-record.js";

/** The folder in which Spark saved one stage. */
export class SavedStage {
  readonly metadata: SavedRecord;
  readonly className: string;
  readonly uid: string;
  readonly version: EngineVersion;
  /** The params that were set. Before Spark 2.4 the defaults are among them. */
  readonly params: JsonObject;
  readonly defaults: JsonObject;
  #original: SavedFiles | undefined;

  /** @internal */
  constructor(
    readonly folder: Folder,
    private readonly readModel: (folder: Folder) => Promise<Transformer>,
  ) {
    const { path, text } = firstText(folder.folder("metadata"));
    const metadata = new SavedRecord(parseJson(text, path), path);
    const json = (name: string): JsonObject =>
      metadata.has(name) ? metadata.record(name).json : {};
    this.metadata = metadata;
    this.className = metadata.string("class");
    this.uid = metadata.has("uid") ? metadata.string("uid") : this.className;
    const version = metadata.has("sparkVersion") ? metadata.string("sparkVersion") : undefined;
    this.version = new EngineVersion(SPARK, version);
    this.params = json("paramMap");
    // Python stages list a param that has no default as null.
    const defaults = Object.entries(json("defaultParamMap"));
    this.defaults = Object.fromEntries(defaults.filter(([, value]) => value !== null));
  }

  /** The stage's files as they are, to be saved again. @internal */
  get original(): SavedFiles {
    this.#original ??= keepOriginal(this.folder);
    return this.#original;
  }

  /** Every row of a Parquet folder inside the stage's. */
  async rows(...path: readonly string[]): Promise<SavedRecord[]> {
    const folder = this.#inner(path.length > 0 ? path : ["data"]);
    const rows: SavedRecord[][] = [];
    for (const name of partFiles(folder)) {
      const source = folder.pathOf(name);
      const objects = await readParquet(folder.read(name), source);
      rows.push(objects.map((object) => new SavedRecord(object, source)));
    }
    return rows.flat();
  }

  /** Reads any column of numbers in `data`, through all its part files. */
  numberColumns(): (...names: string[]) => Generator<NumberRun> {
    const folder = this.#inner(["data"]);
    const parts = partFiles(folder).map((name) => ({
      bytes: this.original.files.get(`data/${name}`) ?? folder.read(name),
      source: folder.pathOf(name),
    }));
    return function* (...names) {
      for (const { bytes, source } of parts) yield* readNumberColumn(bytes, source, names);
    };
  }

  /** The one row that most stages keep in `data`. */
  async row(): Promise<SavedRecord> {
    const rows = await this.rows();
    if (rows.length === 1) return rows[0];
    throw this.damage(`its data has ${rows.length} rows, not 1. A part file may be missing`);
  }

  /** The JSON that a folder holds as its text. */
  json(...path: readonly string[]): SavedRecord {
    const { path: source, text } = firstText(this.#inner(path));
    return new SavedRecord(parseJson(text, source), source);
  }

  /** The text of a folder that Spark wrote as a text file. */
  text(...path: readonly string[]): string {
    return firstText(this.#inner(path)).text;
  }

  /** A model that is saved inside this one. */
  model(...path: readonly string[]): Promise<Transformer> {
    return this.readModel(this.#inner(path));
  }

  unfitted(): InputError {
    const what = `${this.folder.path} holds a ${this.className} that is not fitted`;
    return new InputError(`${what}. Save what its fit() returns.`);
  }

  /** The error for a save that contradicts itself. */
  damage(problem: string): InputError {
    return new InputError(`${this.folder.path} is damaged: ${problem}.`);
  }

  #inner(path: readonly string[]): Folder {
    return path.reduce((folder, name) => folder.folder(name), this.folder);
  }
}

function partFiles(folder: Folder): string[] {
  const parts = folder.list().filter((name) => name.startsWith("part-"));
  // Parts of one write differ only in their number, and each leaves a checksum file behind.
  const write = (name: string): string => name.replace(/\d+/, "");
  const lost = folder
    .listHidden()
    .map((name) => name.replace(/^\.(.*)\.crc$/, "$1"))
    .filter((name) => name.startsWith("part-") && !parts.includes(name))
    .find((name) => parts.length === 0 || write(name) === write(parts[0]));
  if (lost) throw new InputError(`The part file ${folder.pathOf(lost)} is missing.`);
  if (parts.length === 0) throw new InputError(`${folder.path} has no part file.`);
  return parts;
}

function firstText(folder: Folder): { path: string; text: string } {
  const parts = partFiles(folder).map((name) => ({
    path: folder.pathOf(name),
    text: partText(folder, name),
  }));
  return parts.find(({ text }) => text.trim() !== "") ?? parts[0];
}
