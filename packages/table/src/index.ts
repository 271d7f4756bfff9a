export { type Cell, cellAt, isSparse, type SparseVector, scalarsOf } from "./cell.js";
export type {
  Column,
  DenseColumn,
  ListColumn,
  NumberColumn,
  SparseColumn,
  TextColumn,
} from "./column.js";
export { parseDate, parseTimestamp } from "./dates.js";
export { type ReadOptions, readTables, readWholeTable, sampleSchema } from "./read.js";
export {
  type DataType,
  describeType,
  type Field,
  isIntegral,
  isNumeric,
  type Schema,
  types,
} from "./schema.js";
export { parseSchema, type SchemaLike, schemaToJson, toSchema } from "./schema-json.js";
export { parseType } from "./schema-text.js";
export { type Row, type RowFault, Table } from "./table.js";
export { type WriteOptions, writeTables } from "./write.js";
