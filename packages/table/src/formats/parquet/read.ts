import { stringFromBytes } from "@pipeport/files";
import {
  type AsyncBuffer,
  asyncBufferFromFile,
  type ColumnData,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
} from "hyparquet";
import { ColumnNames } from "../../column-names.js";
import { formatDate, formatMicros } from "../../dates.js";
import type { Input } from "../../io/input.js";
import type { ReadOptions } from "../../read-options.js";
import { batchesOf, positionsOf } from "../columnar.js";
import { decimalText, isWideDecimal } from "../decimals.js";
import type { OpenFile } from "../format.js";
import { flatChunkOf, ROWS_IN_BLOCK, unreadable } from "./blocks.js";
import type { FlatChunk } from "./flat-column.js";
import { typeOf } from "./types.js";

const BUILT_IN_CODECS = ["UNCOMPRESSED", "SNAPPY"];

/** A `Date` would lose the microseconds. */
const PARSERS = {
  dateFromDays: formatDate,
  timestampFromMilliseconds: (millis: bigint) => formatMicros(millis * 1000n),
  timestampFromMicroseconds: formatMicros,
  timestampFromNanoseconds: (nanos: bigint) => formatMicros(nanos / 1000n),
  stringFromBytes,
};

/** Reads one row group at a time, and of it only the columns that are asked for. */
export async function openParquet(input: Input, options: ReadOptions): Promise<OpenFile> {
  const { source } = input;
  const fail = (error: unknown): never => {
    throw unreadable(source, error);
  };
  const file = input.file
    ? await asyncBufferFromFile(input.file.path)
    : new Uint8Array(await input.bytes.peek(Infinity)).buffer;
  const metadata = await parquetMetadataAsync(file).catch(fail);
  const trees = parquetSchema(metadata).children;
  const columns = trees.map((tree) => ({
    name: tree.element.name,
    type: typeOf(tree),
  }));
  const names = new ColumnNames(
    columns.map(({ name }) => name),
    source,
  );
  const scales = takeWideDecimals(metadata);
  return {
    names: new Set(names.names),
    sampled: () => columns,
    lossless: () => columns,
    async *batches(schema) {
      const positions = new Set(schema.flatMap((field) => positionsOf(field, names)));
      const wanted = [...positions].map((at) => names.names[at]);
      const place = (row: number): string => `${source}, row ${row + 1}`;
      let first = 0;
      for (const group of metadata.row_groups) {
        const [start, end] = [first, first + Number(group.num_rows)];
        first = end;
        const flat = new Map<number, FlatChunk>();
        const metas = new Map(
          group.columns.map(({ meta_data: meta }) => [meta?.path_in_schema[0], meta]),
        );
        for (const at of positions) {
          const name = names.names[at];
          const chunk = scales.has(name) ? undefined : flatChunkOf(trees[at], metas.get(name));
          if (chunk) flat.set(at, chunk);
        }
        if (input.file && flat.size === positions.size) {
          const { dateOrder, decimal, epochUnit, timeZone } = options;
          const notation = { dateOrder, decimal, epochUnit, timeZone };
          const shared = { path: source, names: names.names, notation, schema, groupStart: start };
          for (let from = start; from < end; from += ROWS_IN_BLOCK) {
            const to = Math.min(end, from + ROWS_IN_BLOCK);
            yield { kind: "parquet", ...shared, chunks: flat, start: from, end: to };
          }
          continue;
        }
        const chunks = await readRows(file, metadata, wanted, start, end).catch(fail);
        const values = (at: number, from: number, to: number): unknown[] => {
          const stored = valuesBetween(chunks, names.names[at], from, to);
          const scale = scales.get(names.names[at]);
          return scale === undefined ? stored : stored.map((value) => digitsOf(value, scale));
        };
        yield* batchesOf({ names, notation: options, values, place }, schema, start, end);
      }
    },
  };
}

/**
 * The scale of each decimal column that a double cannot hold. The library would round it, so its
 * mark is taken out of the metadata, and it is read as it is stored.
 */
function takeWideDecimals(metadata: FileMetaData): Map<string, number> {
  const scales = new Map<string, number>();
  for (const tree of parquetSchema(metadata).children) {
    if (!isWideDecimal(typeOf(tree))) continue;
    const { element } = tree;
    scales.set(element.name, element.scale ?? 0);
    element.converted_type = undefined;
    element.logical_type = undefined;
  }
  return scales;
}

function digitsOf(stored: unknown, scale: number): unknown {
  if (typeof stored === "bigint") return decimalText(stored, scale);
  if (!(stored instanceof Uint8Array)) return stored;
  const unsigned = BigInt(`0x0${Buffer.from(stored).toString("hex")}`);
  return decimalText(BigInt.asIntN(8 * stored.length, unsigned), scale);
}

async function readRows(
  file: AsyncBuffer,
  metadata: FileMetaData,
  columns: string[],
  rowStart: number,
  rowEnd: number,
): Promise<ColumnData[]> {
  const needsMore = metadata.row_groups.some((group) =>
    group.columns.some(({ meta_data }) => meta_data && !BUILT_IN_CODECS.includes(meta_data.codec)),
  );
  const compressors = needsMore ? (await import("hyparquet-compressors")).compressors : undefined;
  const chunks: ColumnData[] = [];
  const onChunk = (chunk: ColumnData): void => void chunks.push(chunk);
  const decoding = { compressors, parsers: PARSERS, utf8: false };
  await parquetRead({ file, metadata, columns, rowStart, rowEnd, onChunk, ...decoding });
  return chunks;
}

function valuesBetween(chunks: ColumnData[], name: string, from: number, to: number): unknown[] {
  const values = new Array<unknown>(to - from).fill(null);
  for (const { columnName, columnData, rowStart, rowEnd } of chunks) {
    if (columnName !== name) continue;
    for (let row = Math.max(from, rowStart); row < Math.min(to, rowEnd); row++) {
      values[row - from] = columnData[row - rowStart];
    }
  }
  return values;
}
