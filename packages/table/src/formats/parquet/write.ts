import { parquetSchema, type SchemaTree } from "hyparquet";
import { ByteWriter, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import { writeColumn } from "hyparquet-writer/src/column.js";
import type { Cell, Column } from "../../column.js";
import type { Schema } from "../../schema.js";
import { holdsText, leavesOf, type StoredLeaf } from "../../stored/type.js";
import type { Encoder, Marking, Page } from "../format.js";
import { blankRows, MARKS, markColumns } from "../marks.js";
import { type Shredded, shred } from "./assemble.js";
import { otherSchemas } from "./other-schemas.js";
import { elementsOf, leafPaths, writtenTypeOf } from "./schema.js";
import { storedCells } from "./stored-cells.js";
import { withVariantVersions } from "./variant-footer.js";
import { type ColumnChunk, doublePage, holdsDoubles, writeDoubles } from "./write-doubles.js";

/** A row group is held in memory until it has this many numbers and texts. */
const VALUES_IN_GROUP = 1 << 19;
const PAGE_BYTES = 1 << 20;

export function parquetEncoder(given: Schema, marking: Marking): Encoder {
  const schema = [...given, ...(marking.marks ? MARKS : [])];
  // Any part of an input may have a null where the first could not.
  const types = schema.map(({ type, stored }) => ({
    ...(stored?.type ?? writtenTypeOf(type)),
    isRequired: false,
  }));
  const elements: SchemaElement[] = [
    { name: "root", num_children: schema.length },
    ...schema.flatMap(({ name }, at) => elementsOf(name, types[at])),
  ];
  const bytes = new ByteWriter();
  const footer = otherSchemas(schema);
  const kvMetadata = footer.length > 0 ? footer : undefined;
  const writer = new ParquetWriter({ writer: bytes, schema: elements, kvMetadata });
  const trees = parquetSchema({ schema: elements }).children;
  let [pages, cells] = [schema.map((): Page[] => []), schema.map((): Cell[][] => [])];
  let [held, rows] = [0, 0];
  const writeCells = (at: number): ColumnChunk[] => {
    const [leaves, paths] = [leavesOf(types[at]), leafPaths(trees[at])];
    return shred(types[at], cells[at].flat()).map((levels, leaf) =>
      writeLeaf(writer, leaves[leaf], paths[leaf], levels),
    );
  };
  const writeGroup = (): void => {
    if (rows === 0) return;
    const columns = schema.flatMap((field, at) =>
      holdsDoubles(field.type) ? writeDoubles(bytes, field, pages[at]) : writeCells(at),
    );
    const sizes = columns.map(({ meta_data }) => meta_data?.total_uncompressed_size ?? 0n);
    const size = sizes.reduce((sum, each) => sum + each, 0n);
    writer.row_groups.push({ columns, total_byte_size: size, num_rows: BigInt(rows) });
    writer.num_rows += BigInt(rows);
    [pages, cells] = [schema.map(() => []), schema.map(() => [])];
    [held, rows] = [0, 0];
  };
  const drain = (): Uint8Array => {
    const written = bytes.getBytes();
    bytes.index = 0;
    return written;
  };
  return {
    encode(table) {
      const { rowCount } = table;
      const marks = marking.marks ? markColumns(table) : [];
      const columns = schema.map((field, at) => {
        const isMark = at >= given.length;
        const column = isMark ? marks[at - given.length] : table.column(field.name);
        const blank = new Set(isMark ? [] : blankRows(table, field.name, marking));
        return holdsDoubles(field.type) && rowCount > 0
          ? doublePage(column, rowCount, nullsOf(column, blank, rowCount))
          : storedCells(column, field, rowCount, blank);
      });
      return { rowCount, columns };
    },
    append({ rowCount, columns }) {
      rows += rowCount;
      columns.forEach((column, at) => {
        if ("bytes" in column) pages[at].push(column);
        else cells[at].push(column);
        held += "bytes" in column ? column.count : sizeOf(column);
      });
      if (held >= VALUES_IN_GROUP) writeGroup();
      return drain();
    },
    finish() {
      writeGroup();
      writer.finish();
      const hasVariant = elements.some((element) => element.logical_type?.type === "VARIANT");
      return hasVariant ? withVariantVersions(drain()) : drain();
    },
  };
}

function nullsOf(column: Column, blank: ReadonlySet<number>, rows: number): Uint8Array | undefined {
  const own = "nulls" in column ? column.nulls : undefined;
  if (blank.size === 0) return own;
  return Uint8Array.from({ length: rows }, (_, row) => own?.[row] || +blank.has(row));
}

/** A long text counts as many values. */
function sizeOf(cell: Cell): number {
  if (typeof cell === "string" || cell instanceof Uint8Array) return 1 + (cell.length >> 6);
  return Array.isArray(cell) ? cell.reduce((sum: number, item) => sum + sizeOf(item), 1) : 1;
}

/** The library is told only how the values lie, since it would convert them for their annotation. */
function writeLeaf(
  { writer, codec, compressors }: ParquetWriter,
  leaf: StoredLeaf,
  path: readonly SchemaTree[],
  levels: Shredded,
): ColumnChunk {
  const outer = path.map(({ element: { name, repetition_type } }) => ({ name, repetition_type }));
  const { type = "BYTE_ARRAY", type_length } = leaf.element;
  const element: SchemaElement = {
    ...outer[outer.length - 1],
    ...(type === "INT96"
      ? { type: "FIXED_LEN_BYTE_ARRAY", type_length: 12 }
      : { type, type_length }),
    converted_type: holdsText(leaf) ? "UTF8" : undefined,
  };
  // Its dictionary would take a negative zero for the other.
  const hasNegativeZero = levels.values.some((value) => Object.is(value, -0));
  const { chunk } = writeColumn({
    writer,
    column: {
      columnName: outer[0].name,
      element,
      schemaPath: [{ name: "root" }, ...outer],
      codec,
      compressors,
      stats: isOrderedAsStored(leaf),
      pageSize: PAGE_BYTES,
      columnIndex: false,
      offsetIndex: false,
      encoding: hasNegativeZero ? "PLAIN" : undefined,
    },
    pageData: {
      ...levels,
      maxDefinitionLevel: outer.filter((each) => each.repetition_type !== "REQUIRED").length,
    },
  });
  return { ...chunk, meta_data: chunk.meta_data && { ...chunk.meta_data, type } };
}

/** Readers pass over pages by their least and greatest values, so those must be the true ones. */
function isOrderedAsStored({ meaning, element: { type } }: StoredLeaf): boolean {
  if (meaning.kind === "integer") return meaning.isSigned;
  if (meaning.kind === "decimal" || meaning.kind === "null") return false;
  return meaning.kind === "string" || !(type === "INT96" || type?.endsWith("BYTE_ARRAY"));
}
