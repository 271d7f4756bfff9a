/** Reads what `pipeport/_sklearn/dump.py` writes. It is data alone, and no code of it is run. */

import { InputError } from "@pipeport/errors";
import { type Folder, isJsonObject, JsonRecord, parseJson } from "@pipeport/files";
import { EngineVersion } from "@pipeport/pipeline-model";
import { parseSchema, type Schema } from "@pipeport/table";
import { SKLEARN } from "../rules.js";
import { Held, Named, NdArray, type PythonClass, Saved, type Value } from "./values.js";

const FORMAT = 1;

export interface Dump {
  readonly model: Saved;
  readonly schema: Schema;
  /** What the rows were that came with the model: a frame or an array, and its columns. */
  readonly rows: Held;
  /** Whether every step gave a frame, unless it was told otherwise. */
  readonly givesFrames: boolean;
  /** Whether a new frame makes NaN of a None among texts, as it does from pandas 3. */
  readonly infersStrings: boolean;
  /** Whether anything in it is an array of floats. */
  readonly holdsFloats: boolean;
}

export function readDump(folder: Folder): Dump {
  const source = folder.pathOf("estimator.json");
  const root = new JsonRecord(parseJson(folder.readText("estimator.json"), source), source);
  if (root.number("format") !== FORMAT)
    throw new InputError(`${source} was written by a later pipeport. Upgrade this one.`);
  const version = new EngineVersion(SKLEARN, root.record("versions").string("sklearn"));
  const entries = root.records("objects");
  const objects = entries.map((entry) => {
    const lineage = lineageOf(entry.string("class"), root.record("classes"));
    const path = entry.string("path") || lineage[0].name.replace(/.*\./, "");
    return new Saved(lineage, path, entry.has("methods") ? entry.strings("methods") : [], version);
  });
  if (objects.length === 0) throw new InputError(`${source} holds no estimator.`);
  const decoder = new Decoder(objects, folder.read("arrays.bin"), source);
  for (const [at, entry] of entries.entries())
    for (const [name, json] of Object.entries(entry.record("state").json))
      objects[at].state.set(name, decoder.value(json));
  return {
    model: objects[0],
    schema: parseSchema(JSON.stringify(root.record("schema").json), source),
    rows: new Held(decoder.value(root.json.rows), objects[0], "its rows"),
    givesFrames: root.string("transformOutput") !== "default",
    infersStrings: root.json.infersStrings === true,
    holdsFloats: decoder.holdsFloats,
  };
}

function lineageOf(own: string, classes: JsonRecord): PythonClass[] {
  return [own, ...classes.record(own).strings("bases")].map((name) => ({
    name: name.replace(/\..*\./, "."),
    overrides: classes.record(name).strings("overrides"),
  }));
}

const TYPED_ARRAYS = {
  bool: Uint8Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  float32: Float32Array,
  float64: Float64Array,
};

class Decoder {
  holdsFloats = false;
  readonly #bytes: Uint8Array<ArrayBuffer>;

  constructor(
    private readonly objects: readonly Saved[],
    bytes: Uint8Array,
    private readonly source: string,
  ) {
    const { buffer, byteOffset, length } = bytes;
    const isAligned = buffer instanceof ArrayBuffer && byteOffset % 8 === 0;
    this.#bytes = isAligned ? new Uint8Array(buffer, byteOffset, length) : new Uint8Array(bytes);
  }

  value(json: unknown): Value {
    if (typeof json === "number" || typeof json === "string" || typeof json === "boolean")
      return json;
    if (Array.isArray(json)) return json.map((item) => this.value(item));
    if (!isJsonObject(json)) return null;
    const record = new JsonRecord(json, this.source);
    if (record.has("float")) return Number(record.string("float").replace("inf", "Infinity"));
    if (record.has("name")) return this.#named(record.string("name"));
    if (record.has("array")) return this.#array(record);
    if (Array.isArray(json.dict) && json.dict.every(Array.isArray))
      return new Map(json.dict.map(([key, value]) => [this.value(key), this.value(value)]));
    return this.objects[record.number("object")] ?? this.#damaged();
  }

  #named(name: string): Named {
    this.holdsFloats ||= name === "float32";
    return new Named(name);
  }

  #array(record: JsonRecord): NdArray {
    const [dtype, shape] = [record.string("array"), record.numbers("shape")];
    if (Array.isArray(record.json.items)) {
      const items = record.json.items.map((item) => this.value(item));
      return new NdArray(dtype, shape, () => items);
    }
    const kind = Object.entries(TYPED_ARRAYS).find(([name]) => name === dtype)?.[1];
    const [start, length] = [record.number("start"), shape.reduce((all, size) => all * size, 1)];
    const end = start + length * (kind?.BYTES_PER_ELEMENT ?? 0);
    const fits = start >= 0 && start % 8 === 0 && length >= 0 && end <= this.#bytes.length;
    if (!kind || !fits) return this.#damaged();
    this.holdsFloats ||= dtype === "float32";
    const stored = new kind(this.#bytes.buffer, this.#bytes.byteOffset + start, length);
    return new NdArray(dtype, shape, () =>
      stored instanceof Float64Array || stored instanceof Uint8Array ? stored : asDoubles(stored),
    );
  }

  #damaged(): never {
    throw new InputError(`${this.source} is damaged, or the arrays.bin beside it is cut off.`);
  }
}

function asDoubles(stored: ArrayLike<number | bigint>): Float64Array {
  const doubles = new Float64Array(stored.length);
  for (let at = 0; at < doubles.length; at++) doubles[at] = Number(stored[at]);
  return doubles;
}
