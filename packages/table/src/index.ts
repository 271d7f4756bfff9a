export { exactCell, isSparse, numberCell, scalarsOf } from "./cell.js";
export type {
  Cell,
  Column,
  DenseColumn,
  NumberColumn,
  SparseColumn,
  SparseVector,
} from "./column.js";
export { foldName, holderOf } from "./column-names.js";
export { parseDate, parseTimestamp } from "./dates.js";
export { EntryNumbers } from "./dictionary.js";
export { EPOCH_UNITS } from "./epochs.js";
export {
  DIGITS_IN_DOUBLE,
  doubleOf,
  isWide,
  SECONDS_WITH_MICROS,
  unitsOf,
  unitsOfText,
} from "./exact.js";
export { cellToJson, parseExactJson, toJson } from "./exact-json.js";
export { failOnInvalid } from "./faults.js";
export { Arena } from "./formats/arena.js";
export { type Batch, type Block, decodeBatch, isBlock } from "./formats/batch.js";
export type { Decoded } from "./formats/decoded.js";
export { doublesOf } from "./formats/parquet/encodings.js";
export { chunkOf, pagesOf } from "./formats/parquet/pages.js";
export { unlessSlow } from "./io/byte-reader.js";
export { isHiddenName, partsOf, sizeOf } from "./io/input.js";
export { exactUnits, parseNumber } from "./parse-cell.js";
export { readTables, readWholeTable, sampleSchema } from "./read.js";
export type { ReadOptions } from "./read-options.js";
export { takeRows } from "./reshape.js";
export { Rows } from "./rows.js";
export {
  type DataType,
  describeType,
  type Field,
  isIntegral,
  isNumeric,
  LOCAL_TIMESTAMP,
  type MapType,
  mapType,
  type Schema,
  type StructType,
  structType,
  types,
} from "./schema.js";
export { parseSchema, type SchemaLike, schemaToJson, toSchema } from "./schema-json.js";
export { parseType } from "./schema-text.js";
export { type Row, type RowFault, Table } from "./table.js";
export {
  buffersOf,
  outputFormat,
  type Piece,
  type TableEncoder,
  tableEncoder,
  type WriteOptions,
  writeEncoded,
  writeTables,
} from "./write.js";
export { HISTORY_ENDS, instantIn, sessionZone, UTC, type Zone, zoneNamed } from "./zone.js";
