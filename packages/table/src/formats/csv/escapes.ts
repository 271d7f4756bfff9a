/**
 * Inside quotes, Spark writes `\"` for a quote and `\\` for a backslash. RFC 4180 doubles the quote
 * and leaves the backslash. So some fields have two readings, and others must decide.
 */

import { InputError } from "@pipeport/errors";
import { type Dialect, Records } from "./records.js";

type Escape = NonNullable<Dialect["escape"]>;

const ESCAPES: readonly Escape[] = ['"', "\\"];

/** A field of a column that is read, as RFC 4180 has it and as Spark has it. */
export interface Doubt {
  readonly position: number;
  readonly line: number;
  readonly readings: readonly [string, string];
}

export function mayHaveEscapes(bytes: Buffer): boolean {
  return bytes.includes("\\") && bytes.includes('"');
}

/** The escape under which more of the records are whole, or else the fields that it matters to. */
export function escapeShownBy(bytes: Buffer, dialect: Dialect, width: number): Escape | Doubt[] {
  const [rfc, spark] = ESCAPES.map((each) => new Records(bytes, { ...dialect, escape: each }));
  const faultsOf = (records: Records): number =>
    records.lines.filter((_, at) => records.broken.has(at) || records.width(at) !== width).length;
  const balance = faultsOf(rfc) - faultsOf(spark) || -Number(hasLoneBackslash(spark));
  if (balance !== 0) return balance < 0 ? '"' : "\\";
  return rfc.lines.flatMap((line, record) => {
    const others = record < spark.count ? spark.texts(record) : [];
    return rfc.texts(record).flatMap((text, position): Doubt[] => {
      const other = others[position] ?? null;
      return text === other ? [] : [{ position, line, readings: [text ?? "", other ?? ""] }];
    });
  });
}

/** Spark would have doubled it. */
function hasLoneBackslash(records: Records): boolean {
  const { bytes, bounds, firsts, count } = records;
  for (let field = 0; field < firsts[count]; field++) {
    if (!records.isQuoted(field)) continue;
    const raw = bytes.toString("latin1", bounds[2 * field], bounds[2 * field + 1]);
    if (raw.replace(/\\["\\]/g, "").includes("\\")) return true;
  }
  return false;
}

/** By the reading that a model knows, or else by the file's name. `line` is the block's first. */
export function settleDoubts(
  doubts: readonly Doubt[],
  categoriesAt: (position: number) => readonly string[],
  source: string,
  line: number,
): Escape {
  const known = new Map<number, ReadonlySet<string>>();
  const votes = new Set(
    doubts.flatMap(({ position, readings }) => {
      const categories = known.get(position) ?? new Set(categoriesAt(position));
      known.set(position, categories);
      return ESCAPES.filter((_, at) => categories.has(readings[at]));
    }),
  );
  if (votes.size === 1) return [...votes][0];
  if (isSparksName(source)) return "\\";
  const [{ readings, line: lines }] = doubts;
  throw new InputError(
    `${source}, line ${line + lines}: a field is ${readings[0]} by RFC 4180, and ${readings[1]} as ` +
      `Spark writes. Give --escape '"' for the first, or --escape '\\' for the second.`,
  );
}

/** Spark names each file by its task, its job and its count. */
function isSparksName(path: string): boolean {
  return /part-\d{5}-[\da-f-]{36}[.-]c\d{3}\.[^/\\]*$/.test(path);
}
