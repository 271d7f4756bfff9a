import { InputError, messageOf } from "@pipeport/errors";
import { stringFromBytes } from "@pipeport/files";
import { parquetMetadata, parquetReadObjects } from "hyparquet";

const BUILT_IN_CODECS = ["UNCOMPRESSED", "SNAPPY"];

export async function readParquet(bytes: Uint8Array, source: string): Promise<unknown[]> {
  const file = new Uint8Array(bytes).buffer;
  try {
    const metadata = parquetMetadata(file);
    const codecs = metadata.row_groups.flatMap(({ columns }) =>
      columns.map(({ meta_data }) => meta_data?.codec ?? "UNCOMPRESSED"),
    );
    const needsMore = codecs.some((codec) => !BUILT_IN_CODECS.includes(codec));
    const compressors = needsMore ? (await import("hyparquet-compressors")).compressors : undefined;
    return await parquetReadObjects({ file, metadata, compressors, parsers: { stringFromBytes } });
  } catch (error) {
    throw notParquet(source, error);
  }
}

export function notParquet(source: string, error: unknown): InputError {
  return new InputError(`${source} is cut off, or is not Parquet (${messageOf(error)}).`);
}
