import { inferSchema } from "../../infer-schema.js";
import { asBuffer, countLines, openText, type Text, textBlocks } from "../../io/text.js";
import { readings } from "../../notation.js";
import type { ReadOptions } from "../../read-options.js";
import { isNumeric, type Schema, types } from "../../schema.js";
import type { Format, OpenFile } from "../format.js";
import type { CsvBlock } from "./decode.js";
import { csvEncoder } from "./encode.js";
import { escapesIn, isSparksName } from "./escapes.js";
import { type Layout, layoutOf, sampleOf } from "./layout.js";
import { afterLastRecord, emptyTail } from "./records.js";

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
  return {
    names,
    advice: wanted.some(({ name }) => names.has(name)) ? undefined : adviceFor(wanted),
    sampled: () => (layout ? sampledTypes(text.head, layout) : []),
    lossless: () => [...names].map((name) => ({ name, type: types.string })),
    async *batches(schema) {
      if (layout) yield* blocks(text, layout, schema, options);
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
  { verbatim }: ReadOptions,
): AsyncGenerator<CsvBlock> {
  let layout = given;
  let isSettled = given.dialect.escape !== undefined;
  // Empty rows wait for the next block, since only that shows whether they end the file.
  const cut = (ahead: Buffer): number => {
    const { dialect } = layout;
    const end = afterLastRecord(ahead, dialect);
    return verbatim ? end : emptyTail(ahead.subarray(0, end), dialect).start;
  };
  const mostBytes = schema.every(({ type }) => isNumeric(type)) ? BYTES_OF_NUMBERS : undefined;
  for await (const { bytes, line, isLast } of textBlocks(text, cut, mostBytes)) {
    const escapes = isSettled ? "not at all" : escapesIn(asBuffer(bytes), layout.dialect);
    isSettled ||= escapes !== "not at all";
    if (escapes === "as Spark" || (escapes === "either way" && isSparksName(text.source))) {
      layout = { ...layout, dialect: { ...layout.dialect, escape: "\\" } };
    } else if (escapes === "either way") {
      text.warn(
        `${text.source} has \\\\ inside quotes, which is read as two backslashes. ` +
          "If Spark wrote it, that is one: give --escape '\\'.",
      );
    }
    const end = isLast && !verbatim ? endOfRows(asBuffer(bytes), line, layout, text) : bytes.length;
    yield { kind: "csv", bytes: bytes.subarray(0, end), line, layout, schema };
  }
}

function endOfRows(last: Buffer, line: number, { dialect, names }: Layout, text: Text): number {
  const { start, rows } = emptyTail(last, dialect);
  if (rows > 0 || (names.length === 1 && start < last.length)) {
    text.warn(`The empty rows that end ${text.source} are left out. --verbatim keeps them.`);
  }
  const lastRow = last.lastIndexOf("\n", Math.max(0, start - 2)) + 1;
  if (/^"?(grand )?totals?:?"?[,;\t|]/i.test(last.toString("latin1", lastRow, lastRow + 16))) {
    const number = line + countLines(last.subarray(0, lastRow));
    text.warn(`${text.source}, line ${number} looks like a row of totals, and is read as data.`);
  }
  return start;
}

function sampledTypes(head: Buffer, layout: Layout): Schema {
  const { names, notation, nullValues } = layout;
  const plain = (text: string | null): string | null => {
    if (text === null || nullValues.includes(text)) return null;
    return readings(text, false, notation)[0] ?? readings(text, true, notation)[0] ?? text;
  };
  const columns = sampleOf(head, layout).map((texts, at) => ({
    name: names[at],
    values: [...new Set(texts)].map(plain),
  }));
  const named = columns.filter(({ name }) => name !== "");
  return inferSchema(new Map(named.map(({ name, values }) => [name, values])), true);
}
