import { InputError, quote } from "@pipeport/errors";
import { type Cell, isSparse } from "../cell.js";
import { isNumeric, type Schema } from "../schema.js";
import type { Format, RawBatch, ReadOptions } from "./format.js";
import { contentLines, type Line } from "./lines.js";

interface Entry {
  readonly line: number;
  readonly label: string | null;
  readonly indices: number[];
  readonly values: string[];
  readonly problem?: string;
}

/** The columns are `label` and `features`, or the one vector that the caller wants. */
export const libsvm: Format = {
  name: "libsvm",
  extensions: [".libsvm", ".svm", ".svmlight"],
  isTextual: false,

  async *read(text, source, options, wanted = []) {
    const vectors = wanted.filter(({ type }) => type.kind === "vector");
    const vector = vectors.length === 1 ? vectors[0] : undefined;
    const name = vector?.name ?? "features";
    const wantedSize = vector?.type.kind === "vector" ? vector.type.size : undefined;
    const size = options.numFeatures ?? wantedSize;
    if (wantedSize !== undefined && size !== wantedSize) {
      throw new InputError(`numFeatures is ${size}, but the model takes ${wantedSize} features.`);
    }
    const held: Entry[][] = [];
    for await (const lines of contentLines(text)) {
      const entries = lines.map((line) => parseLine(line, source, options));
      // With no size given, none is known until the last line is read.
      if (size === undefined) held.push(entries);
      else yield rawBatch(entries, name, size, options);
    }
    const all = held.flat();
    const highest = all.reduce((most, { indices }) => Math.max(most, indices.at(-1) ?? -1), -1);
    if (all.length > 0) yield rawBatch(all, name, highest + 1, options);
  },

  header(schema, marks) {
    if (marks) throw new InputError("A LibSVM file cannot mark rows. Write .csv or .jsonl.");
    labelAndVector(schema);
    return "";
  },

  write(table) {
    const { label, vector } = labelAndVector(table.schema);
    const lines = table.toRows().map((row) => {
      const words = [label === undefined ? 0 : (row[label] ?? Number.NaN), ...pairs(row[vector])];
      return `${words.join(" ")}\n`;
    });
    return lines.join("");
  },
};

function parseLine({ text, number }: Line, source: string, { zeroBased }: ReadOptions): Entry {
  const words = text.replace(/\s*#.*/, "").split(/\s+/);
  const label = words[0].includes(":") ? null : (words.shift() ?? null);
  const entry: Entry = { line: number, label, indices: [], values: [] };
  for (const word of words.filter((word) => !word.startsWith("qid:"))) {
    const [, written, value] = /^(\d+):(.+)$/.exec(word) ?? [];
    if (!value) return { ...entry, problem: `expected index:value, found ${quote(word)}` };
    const index = Number(written) - (zeroBased ? 0 : 1);
    if (index < 0) {
      throw new InputError(
        `${source}, line ${number}: index 0, but LibSVM counts from 1. ` +
          "If this file counts from 0, give --zero-based.",
      );
    }
    if (index <= (entry.indices.at(-1) ?? -1)) {
      return { ...entry, problem: `index ${written} is not above the one before it` };
    }
    entry.indices.push(index);
    entry.values.push(value);
  }
  return entry;
}

function rawBatch(entries: Entry[], name: string, size: number, options: ReadOptions): RawBatch {
  const problems = new Map<number, string>();
  const vectors = entries.map(({ indices, values, problem }, row) => {
    const needed = (indices.at(-1) ?? -1) + 1;
    const fault = problem ?? (needed > size ? `it has ${needed} features, not ${size}` : undefined);
    if (fault) problems.set(row, fault);
    if (fault) return null;
    if (options.vectorType !== "dense") return { size, indices, values };
    const dense = new Array<number | string>(size).fill(0);
    for (const [entry, index] of indices.entries()) dense[index] = values[entry];
    return dense;
  });
  const labels = entries.map(({ label }) => (label && !Number.isNaN(+label) ? +label : label));
  const values = new Map<string, unknown[]>([
    ["label", labels],
    [name, vectors],
  ]);
  return { values, lines: entries.map(({ line }) => line), problems };
}

function labelAndVector(schema: Schema): { label?: string; vector: string } {
  const vectors = schema.filter(({ type }) => type.kind === "vector");
  const labels = schema.filter(({ type }) => isNumeric(type));
  if (vectors.length !== 1 || labels.length > 1 || schema.length > labels.length + 1) {
    const names = schema.map(({ name }) => quote(name)).join(", ");
    throw new InputError(
      `A LibSVM file holds one vector and at most one number, not ${names}. Use --select.`,
    );
  }
  return { label: labels[0]?.name, vector: vectors[0].name };
}

function pairs(vector: Cell): string[] {
  if (isSparse(vector)) {
    return vector.indices.map((index, entry) => `${index + 1}:${vector.values[entry]}`);
  }
  const slots = Array.isArray(vector) ? vector : [];
  return slots.flatMap((value, slot) => (value === 0 ? [] : `${slot + 1}:${value}`));
}
