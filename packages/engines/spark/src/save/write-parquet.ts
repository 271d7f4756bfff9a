import { parquetWriteBuffer } from "hyparquet-writer";
import { type SqlType, structOf } from "../format/sql-types.js";

export type SavedRow = readonly (readonly [name: string, type: SqlType, value: unknown])[];

export function parquetOfRow(row: SavedRow): Uint8Array {
  const struct = structOf(row.map(([name, type]) => [name, type]));
  const file = parquetWriteBuffer({
    schema: struct.elements("spark_schema", "REQUIRED"),
    columnData: row.map(([name, , value]) => ({ name, data: [value], encoding: "PLAIN" })),
    statistics: false,
    kvMetadata: [
      { key: "org.apache.spark.sql.parquet.row.metadata", value: JSON.stringify(struct.json) },
    ],
  });
  return new Uint8Array(file);
}
