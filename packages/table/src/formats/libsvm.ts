import { InputError, quote } from "@pipeport/errors";
import { isSparse } from "../cell.js";
import type { Cell } from "../column.js";
import { ColumnNames, foldName } from "../column-names.js";
import { linesOf, openText, textBlocks } from "../io/text.js";
import { cannotHold } from "../kept.js";
import type { ReadOptions } from "../read-options.js";
import { type Field, isNumeric, type Schema, types } from "../schema.js";
import type { Table } from "../table.js";
import { type Decoded, decodedBy } from "./decoded.js";
import type { Format } from "./format.js";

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

  async open(input, wanted, options) {
    const vectors = wanted.filter(({ type }) => type.kind === "vector");
    const vector = vectors.length === 1 ? vectors[0] : undefined;
    const name = vector?.name ?? "features";
    const wantedSize = vector?.type.kind === "vector" ? vector.type.size : undefined;
    if (wantedSize !== undefined && (options.numFeatures ?? wantedSize) !== wantedSize) {
      const given = options.numFeatures;
      throw new InputError(`numFeatures is ${given}, but the model takes ${wantedSize} features.`);
    }
    const text = await openText(input, options);
    async function* entries(): AsyncGenerator<Entry[]> {
      for await (const block of textBlocks(text)) {
        yield linesOf(block).map(([line, number]) => parseLine(line, number, text.source, options));
      }
    }
    // With no size given, none is known until the last line is read.
    const held: Entry[][] = [];
    const known = options.numFeatures ?? wantedSize;
    if (known === undefined) for await (const batch of entries()) held.push(batch);
    const highest = held
      .flat()
      .reduce((most, { indices }) => Math.max(most, indices.at(-1) ?? -1), -1);
    const size = known ?? highest + 1;
    const columns: Schema = [
      { name: "label", type: types.double },
      { name, type: { kind: "vector", size } },
    ];
    return {
      names: new Set(["label", name]),
      sampled: () => columns,
      kept: (kept) => columns[new ColumnNames(["label", name], text.source).positionOf(kept)],
      async *batches(schema) {
        for await (const batch of known === undefined ? held : entries()) {
          yield decode(batch, schema, { ...options, source: text.source, name, size });
        }
      },
    };
  },

  async encoder(schema, { marks }) {
    if (marks) throw new InputError("A LibSVM file cannot mark rows. Write .csv or .jsonl.");
    const { label, vector } = labelAndVector(schema);
    const line = (table: Table, row: number): string => {
      const first = label === undefined ? 0 : (table.cell(label, row) ?? Number.NaN);
      return `${[first, ...pairs(table.cell(vector, row))].join(" ")}\n`;
    };
    return {
      encode(table) {
        const skipped = [...table.faults.values()].find(({ status }) => status === "skipped");
        if (skipped) {
          throw new InputError(
            `A row is skipped (${skipped.reason}), and a LibSVM file has no line for that. ` +
              "Give --on-invalid skip to leave such rows out.",
          );
        }
        const column = table.column(vector);
        const ragged = "wrongSizes" in column ? [...(column.wrongSizes?.keys() ?? [])] : [];
        if (ragged.some((row) => !table.faults.has(row)))
          throw cannotHold("libsvm", vector, "vectors of several sizes");
        return Array.from({ length: table.rowCount }, (_, at) => line(table, at)).join("");
      },
    };
  },
};

function parseLine(
  text: string,
  number: number,
  source: string,
  { zeroBased }: ReadOptions,
): Entry {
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

interface Layout extends ReadOptions {
  readonly source: string;
  /** The vector's column. */
  readonly name: string;
  readonly size: number;
}

function decode(entries: Entry[], schema: Schema, layout: Layout): Decoded {
  const { source, name, size, vectorType } = layout;
  const problems = new Map<number, string>();
  const vectors = entries.map(({ indices, values, problem }, row) => {
    const needed = (indices.at(-1) ?? -1) + 1;
    const fault = problem ?? (needed > size ? `it has ${needed} features, not ${size}` : undefined);
    if (fault) problems.set(row, fault);
    if (fault) return null;
    if (vectorType !== "dense") return { size, indices, values };
    const dense = new Array<number | string>(size).fill(0);
    for (const [entry, index] of indices.entries()) dense[index] = values[entry];
    return dense;
  });
  const labels = entries.map(({ label }) => (label && !Number.isNaN(+label) ? +label : label));
  const lines = entries.map(({ line }) => line);
  const place = (row: number): string => `${source}, line ${lines[row]}`;
  const valuesOf = (field: Field): unknown[] =>
    foldName(field.name) === foldName(name) ? vectors : labels;
  return decodedBy(schema, valuesOf, { rowCount: lines.length, place, problems });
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
