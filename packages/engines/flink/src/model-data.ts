import { InputError } from "@pipeport/errors";
import type { Folder } from "@pipeport/files";
import { RecordReader } from "./record-reader.js";

type Decoder<T> = (reader: RecordReader) => T;

/** What a model learned: records with no header, back to back, in the files of its `data`. */
export class ModelData {
  constructor(private readonly stage: Folder) {}

  /** In no particular order, since each task of the job writes a file of its own. */
  records<T>(decode: Decoder<T>): T[] {
    const folder = this.stage.hasFolder("data") ? this.stage.folder("data") : undefined;
    const parts = folder?.list().filter((name) => !name.startsWith("_")) ?? [];
    if (!folder || parts.length === 0) throw this.#absence(folder);
    return parts.flatMap((name) => recordsIn(folder.read(name), folder.pathOf(name), decode));
  }

  record<T>(decode: Decoder<T>): T {
    const records = this.records(decode);
    if (records.length !== 1) throw this.damage(`it holds ${records.length} records, not 1`);
    return records[0];
  }

  damage(problem: string): InputError {
    return new InputError(`${this.stage.pathOf("data")} is damaged: ${problem}.`);
  }

  #absence(folder: Folder | undefined): InputError {
    const cause = folder?.listHidden().some((name) => name.includes(".inprogress"))
      ? "The job that writes it has not finished: let it run to its end."
      : "Flink ML's save() writes only metadata, and the job writes the data: " +
        "call execute() after save().";
    return new InputError(`The model ${this.stage.path} has nothing in data/. ${cause}`);
  }
}

function recordsIn<T>(bytes: Uint8Array, path: string, decode: Decoder<T>): T[] {
  const reader = new RecordReader(bytes);
  const records: T[] = [];
  try {
    while (!reader.isAtEnd) records.push(decode(reader));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(`${path} is damaged: ${error.message}.`);
  }
  return records;
}
