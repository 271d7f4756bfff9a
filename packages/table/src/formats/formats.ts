import { extname } from "node:path";
import { InputError, quote, suggestion } from "@pipeport/errors";
import type { Input } from "../io/input.js";
import { csv, tsv } from "./csv/csv.js";
import type { Format } from "./format.js";
import { jsonLines } from "./json/json-lines.js";
import { libsvm } from "./libsvm.js";
import { markedFormat } from "./magic.js";

/** Its libraries are loaded only when a file needs them. */
const parquet: Format = {
  name: "parquet",
  extensions: [".parquet", ".pq"],
  open: async (input, _wanted, options) =>
    (await import("./parquet/read.js")).openParquet(input, options),
  encoder: async (schema, marking) =>
    (await import("./parquet/write.js")).parquetEncoder(schema, marking),
};

const tfRecord: Format = {
  name: "tfrecord",
  extensions: [".tfrecord", ".tfrecords"],
  open: async (input, _wanted, options) =>
    (await import("./tfrecord/read.js")).openTfRecord(input, options),
  encoder: async (schema, marking) =>
    (await import("./tfrecord/write.js")).tfRecordEncoder(schema, marking),
};

const arrow: Format = {
  name: "arrow",
  extensions: [".arrow", ".arrows", ".feather", ".ipc"],
  open: async (input, _wanted, options) =>
    (await import("./arrow/read.js")).openArrow(input, options),
};

const xlsx: Format = {
  name: "xlsx",
  extensions: [".xlsx", ".xlsm"],
  open: async (input, wanted, options) =>
    (await import("./xlsx/read.js")).openWorkbook(input, wanted, options),
};

const FORMATS = [csv, tsv, jsonLines, parquet, arrow, xlsx, libsvm, tfRecord];

const FORMAT_NAMES = FORMATS.map(({ name }) => name);

export const WRITTEN_FORMATS = FORMATS.filter(({ encoder }) => encoder).map(({ name }) => name);

/** The named format, or else the one that a path's extension stands for, if any. */
export function formatOf(path: string, name: string | undefined): Format | undefined {
  if (name === undefined) {
    const extension = extname(path.replace(/\.gz$/i, "")).toLowerCase();
    return FORMATS.find(({ extensions }) => extensions.includes(extension));
  }
  const format = FORMATS.find((candidate) => candidate.name === name);
  if (format) return format;
  throw new InputError(`There is no format ${quote(name)}. ${suggestion(name, FORMAT_NAMES)}`);
}

/** The format to read a file in. The mark of a binary format counts for more than any name. */
export async function formatOfInput(
  { bytes, source }: Input,
  path: string,
  name: string | undefined,
): Promise<Format> {
  const start = await bytes.gather(1, 1 << 16);
  return formatOf(path, markedFormat(start, source) ?? name) ?? formatOfContent(start);
}

function formatOfContent(start: Buffer): Format {
  // The upper half of a record's length. The checksum is left to the reader, which can name it.
  if (start.length >= 8 && start.readUInt32LE(4) === 0) return tfRecord;
  // What tells the formats apart is all ASCII, so the encoding need not be known yet.
  const ascii = start.toString("latin1", 0, 1 << 16).replace(/[^\t\n\r -~]/g, "");
  const line = /^\s*(?!#|\/\/|```)\S.*/m.exec(ascii)?.[0].trim() ?? "";
  if (/^(\[\s*)?(\{|$)/.test(line)) return jsonLines;
  return /^([^\s,]+\s+)?(qid|\d+):[^\s,:]+(\s|$)/.test(line) ? libsvm : csv;
}
