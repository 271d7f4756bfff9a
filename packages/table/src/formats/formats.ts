import { extname } from "node:path";
import { InputError, quote, suggestion } from "@pipeport/errors";
import { csv } from "./csv.js";
import type { Format } from "./format.js";
import { jsonLines } from "./json-lines.js";
import { libsvm } from "./libsvm.js";

const FORMATS = [csv, jsonLines, libsvm];

/** The named format, or else the one that a path's extension stands for, if any. */
export function formatOf(path: string, name: string | undefined): Format | undefined {
  if (name === undefined) {
    return FORMATS.find(({ extensions }) => extensions.includes(extname(path).toLowerCase()));
  }
  const format = FORMATS.find((candidate) => candidate.name === name);
  if (format) return format;
  const names = FORMATS.map((candidate) => candidate.name);
  throw new InputError(`There is no format ${quote(name)}. ${suggestion(name, names)}`);
}

/** The format that a text with this start is in. */
export function formatOfText(start: string): Format {
  const line = /^\s*[^#\s].*/m.exec(start)?.[0].trim() ?? "";
  if (line.startsWith("{")) return jsonLines;
  return /^([^\s,]+\s+)?(qid|\d+):[^\s,]+(\s|$)/.test(line) ? libsvm : csv;
}
