import { InputError, messageOf } from "@pipeport/errors";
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
import { formatDate, formatTimestamp } from "../../dates.js";
import type { Input } from "../../io/input.js";
import type { Field } from "../../schema.js";
import { decodedFrom } from "../decoded.js";
import type { OpenFile } from "../format.js";
import { typeOf } from "./types.js";

const ROWS_IN_BATCH = 4096;
const BUILT_IN_CODECS = ["UNCOMPRESSED", "SNAPPY"];

/** A `Date` would lose the microseconds. */
const PARSERS = {
  dateFromDays: formatDate,
  timestampFromMilliseconds: (millis: bigint) => formatTimestamp(Number(millis) / 1e3),
  timestampFromMicroseconds: (micros: bigint) => formatTimestamp(Number(micros) / 1e6),
  timestampFromNanoseconds: (nanos: bigint) => formatTimestamp(Number(nanos / 1000n) / 1e6),
};

/** Reads one row group at a time, and of it only the columns that are asked for. */
export async function openParquet(input: Input): Promise<OpenFile> {
  const { source } = input;
  const unreadable = (error: unknown): never => {
    throw new InputError(`${source} is cut off, or is not Parquet (${messageOf(error)}).`);
  };
  const file = input.file
    ? await asyncBufferFromFile(input.file.path)
    : new Uint8Array(await input.bytes.peek(Infinity)).buffer;
  const metadata = await parquetMetadataAsync(file).catch(unreadable);
  const columns = parquetSchema(metadata).children.map((tree) => ({
    name: tree.element.name,
    type: typeOf(tree),
  }));
  const names = new ColumnNames(
    columns.map(({ name }) => name),
    source,
  );
  const ownNames = ({ name }: Field): string[] =>
    [names.position(name) ?? names.slots(name)].flat().map((at) => names.names[at]);
  return {
    names: new Set(names.names),
    sampled: () => columns,
    lossless: () => columns,
    async *batches(schema) {
      const wanted = [...new Set(schema.flatMap(ownNames))];
      let first = 0;
      for (const group of metadata.row_groups) {
        const [start, end] = [first, first + Number(group.num_rows)];
        first = end;
        const chunks = await readRows(file, metadata, wanted, start, end).catch(unreadable);
        for (let from = start; from < end; from += ROWS_IN_BATCH) {
          const to = Math.min(end, from + ROWS_IN_BATCH);
          const values = schema.map((field): [string, unknown[]] => {
            const own = ownNames(field).map((name) => valuesBetween(chunks, name, from, to));
            const isWhole = names.position(field.name) !== undefined;
            return [
              field.name,
              isWhole ? own[0] : own[0].map((_, row) => own.map((at) => at[row])),
            ];
          });
          const place = (row: number): string => `${source}, row ${from + row + 1}`;
          yield decodedFrom(schema, new Map(values), new Map(), to - from, place);
        }
      }
    },
  };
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
