import { InputError, messageOf } from "@pipeport/errors";
import { stringFromBytes } from "@pipeport/files";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { readNumberRows } from "./parquet-numbers.js";

const BUILT_IN_CODECS = ["UNCOMPRESSED", "SNAPPY"];

export async function readParquet(bytes: Uint8Array, source: string): Promise<unknown[]> {
  const file = new Uint8Array(bytes).buffer;
  try {
    const metadata = parquetMetadata(file);
    const numbers = readNumberRows(file, metadata);
    if (numbers) return numbers;
    const codecs = metadata.row_groups.flatMap(({ columns }) =>
      columns.map(({ meta_data }) => meta_data?.codec ?? "UNCOMPRESSED"),
    );
    const needsMore = codecs.some((codec) => !BUILT_IN_CODECS.includes(codec));
    const compressors = needsMore ? (await import("hyparquet-compressors")).compressors : undefined;
    return await parquetReadObjects({ file, metadata, compressors, parsers: { stringFromBytes } });
  } catch (error) {
    throw new InputError(`${source} is cut off, or is not Parquet (${messageOf(error)}).`);
  }
}
