import { ColumnNames } from "../../column-names.js";
import { asBuffer, LF, openText, type Text, type TextBlock, textBlocks } from "../../io/text.js";
import type { ReadOptions } from "../../read-options.js";
import { isNumeric, type Schema, types } from "../../schema.js";
import type { Format, OpenFile } from "../format.js";
import type { CsvBlock } from "./decode.js";
import { csvEncoder } from "./encode.js";
import { escapeShownBy, mayHaveEscapes, settleDoubts } from "./escapes.js";
import { type Layout, layoutOf } from "./layout.js";
import { afterLastRecord, type Dialect } from "./records.js";
import { keptType, type Sample, sampledTypes, sampleOf } from "./sample.js";
import { doubtsOf, hasEmptyRow, tailOf } from "./tail.js";

/** Numbers go straight into typed arrays, so a block of nothing else may grow to this size. */
const BYTES_OF_NUMBERS = 1 << 20;

export const csv: Format = {
  name: "csv",
  extensions: [".csv"],
  open: async (input, wanted, options) => open(await openText(input, options), wanted, options),
  encoder: async (schema, marking) => csvEncoder(schema, marking, ","),
};

export const tsv: Format = {
  ...csv,
  name: "tsv",
  extensions: [".tsv", ".tab"],
  encoder: async (schema, marking) => csvEncoder(schema, marking, "\t"),
};

function open(text: Text, wanted: Schema, options: ReadOptions): OpenFile {
  const layout = layoutOf(text, wanted, options);
  const names = new Set(layout?.names.filter((name) => name !== ""));
  let sample: Sample | undefined;
  const sampled = (): Sample => {
    sample ??= layout ? sampleOf(text.head, layout) : new Map();
    return sample;
  };
  return {
    names,
    notation: layout?.notation,
    advice: wanted.some(({ name }) => names.has(name)) ? undefined : adviceFor(wanted),
    sampled: () => (layout ? sampledTypes(sampled(), layout) : []),
    kept(name, keeping, earlier) {
      const isToText = keeping.output === "csv" || keeping.output === "tsv";
      const type =
        earlier ?? (layout && !isToText ? keptType(name, keeping, sampled, layout) : types.string);
      return { name, type };
    },
    async *batches(schema, keepsAll) {
      if (!layout) return;
      for await (const block of blocks(text, layout, schema, options)) yield { ...block, keepsAll };
    },
  };
}

/** For a file that has none of the wanted columns. */
function adviceFor(wanted: Schema): string {
  const slots = wanted.some(({ type }) => type.kind === "vector")
    ? " If a vector's slots are columns, name them with --feed (ONNX) or --feature-names."
    : "";
  return ` If it has no header, list its columns in --schema and give --no-header.${slots}`;
}

async function* blocks(
  text: Text,
  given: Layout,
  schema: Schema,
  { verbatim, categories, isGlimpse }: ReadOptions,
): AsyncGenerator<CsvBlock> {
  let layout = given;
  const width = layout.names.length;
  // Empty rows and totals wait for the next block, since only that shows whether they end the file.
  const cut = (ahead: Buffer): number => {
    const end = afterLastRecord(ahead, layout.dialect);
    return verbatim ? end : tailOf(ahead.subarray(0, end), layout.dialect).totals;
  };
  const mostBytes = schema.every(({ type }) => isNumeric(type)) ? BYTES_OF_NUMBERS : undefined;
  for await (const { bytes: block, line, isLast } of textBlocks(text, cut, mostBytes)) {
    const bytes = asBuffer(block);
    if (!layout.dialect.escape && !isGlimpse && mayHaveEscapes(bytes)) {
      const settled = escapeOf({ bytes, line }, layout, schema, categories);
      layout = { ...layout, dialect: { ...layout.dialect, escape: settled } };
    }
    const { dialect } = layout;
    const shared = { kind: "csv", line, layout, schema } as const;
    if (!isLast || verbatim) yield { ...shared, bytes };
    else if (verbatim === false)
      yield { ...shared, bytes: bytes.subarray(0, tailOf(bytes, dialect).totals) };
    else {
      const rows = text.head.subarray(startOfLine(text.head, layout.firstLine - 1));
      const areData = [rows, ...(line > 1 ? [bytes] : [])].some((each) =>
        hasEmptyRow(each, dialect, width),
      );
      yield { ...shared, bytes, doubts: doubtsOf(bytes, line, dialect, areData) };
    }
  }
}

function startOfLine(bytes: Buffer, line: number): number {
  let start = 0;
  for (let at = 1; at < line; at++) start = bytes.indexOf(LF, start) + 1;
  return start;
}

/** Undefined where nothing that is read hangs on it. */
function escapeOf(
  { bytes, line }: TextBlock,
  { dialect, names, source }: Layout,
  schema: Schema,
  categories: ReadOptions["categories"],
): Dialect["escape"] {
  const shown = escapeShownBy(asBuffer(bytes), dialect, names.length);
  if (typeof shown === "string") return shown;
  const columns = new ColumnNames(names, source);
  const read = new Map(schema.map(({ name }) => [columns.position(name), name]));
  const doubts = shown.filter(({ position }) => read.has(position));
  const categoriesAt = (at: number): readonly string[] => categories?.(read.get(at) ?? "") ?? [];
  return doubts.length > 0 ? settleDoubts(doubts, categoriesAt, source, line) : undefined;
}
