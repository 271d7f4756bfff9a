/**
 * The fast path of `parquet.ts`, for the one large file that Spark saves: the nodes of a forest.
 * They are numbers, lists of numbers and structs, with no null, so each column is read as it lies
 * and nothing is assembled level by level.
 */
import { chunkOf, doublesOf, pagesOf } from "@pipeport/table";
import { type ColumnMetaData, type FileMetaData, parquetSchema, type SchemaTree } from "hyparquet";

type Reader = (row: number) => unknown;

/** One column of one row group. Row `r` holds the values from `starts[r]` to `starts[r + 1]`. */
interface Leaf {
  readonly values: Float64Array;
  readonly starts: Int32Array;
}

/** The file's rows, with longs as numbers. Undefined where it holds anything else than is said above. */
export function readNumberRows(file: ArrayBuffer, metadata: FileMetaData): unknown[] | undefined {
  const root = parquetSchema(metadata);
  const rows: unknown[] = [];
  for (const { columns, num_rows } of metadata.row_groups) {
    const count = Number(num_rows);
    const chunks = new Map(
      columns.map(({ meta_data }) => [String(meta_data?.path_in_schema), meta_data]),
    );
    const read = readerOf([root], (path) => {
      const chunk = chunks.get(String(path.at(-1)?.path));
      const leaf = chunk && readLeaf(file, chunk, path);
      return leaf?.starts.length === count + 1 ? leaf : undefined;
    });
    if (!read) return undefined;
    for (let row = 0; row < count; row++) rows.push(read(row));
  }
  return rows;
}

function readerOf(
  path: SchemaTree[],
  leafAt: (path: SchemaTree[]) => Leaf | undefined,
): Reader | undefined {
  const { element, children } = path[path.length - 1];
  if (path.length > 1 && element.repetition_type === "REPEATED") return undefined;
  if (element.converted_type === "LIST") {
    const [item, ...others] = children[0]?.children ?? [];
    const leaf = item && others.length === 0 && leafAt([...path, children[0], item]);
    return leaf ? (row) => listAt(leaf, row) : undefined;
  }
  if (children.length === 0) {
    const leaf = leafAt(path);
    return leaf && ((row) => leaf.values[row]);
  }
  if (element.converted_type || element.logical_type) return undefined;
  const names = children.map((child) => child.element.name);
  const readers: Reader[] = [];
  for (const child of children) {
    const reader = readerOf([...path, child], leafAt);
    if (!reader) return undefined;
    readers.push(reader);
  }
  const blank = Object.fromEntries(names.map((name): [string, unknown] => [name, null]));
  return (row) => {
    const struct = { ...blank };
    for (let at = 0; at < names.length; at++) struct[names[at]] = readers[at](row);
    return struct;
  };
}

function listAt({ values, starts }: Leaf, row: number): number[] {
  const list = new Array<number>(starts[row + 1] - starts[row]);
  for (let at = 0; at < list.length; at++) list[at] = values[starts[row] + at];
  return list;
}

function readLeaf(file: ArrayBuffer, meta: ColumnMetaData, path: SchemaTree[]): Leaf | undefined {
  const { element } = path[path.length - 1];
  const chunk = chunkOf(meta, path.slice(1));
  if (!chunk || !["INT32", "INT64", "DOUBLE"].includes(chunk.type)) return undefined;
  if (element.converted_type || element.logical_type) return undefined;
  const { present } = chunk;
  const isList = path.at(-2)?.element.repetition_type === "REPEATED";
  const emptyList = isList ? present - (element.repetition_type === "REQUIRED" ? 1 : 2) : -1;

  const bytes = new Uint8Array(file);
  const values = new Float64Array(Number(meta.num_values));
  const starts = new Int32Array(values.length + 1);
  let [filled, rows] = [0, 0];
  for (const [count, decode] of pagesOf(chunk, (at, size) => bytes.subarray(at, at + size))) {
    const { definitions, repetitions, codes, values: stored } = decode();
    const numbers = stored instanceof BigInt64Array ? doublesOf(stored) : stored;
    if (!(numbers instanceof Float64Array)) return undefined;
    for (let at = 0, next = 0; at < count; at++) {
      if (!repetitions?.[at]) starts[rows++] = filled;
      const level = definitions?.[at] ?? present;
      if (level === emptyList) continue;
      if (level !== present || filled === values.length) return undefined;
      values[filled++] = numbers[codes ? codes[next++] : next++];
    }
  }
  starts[rows] = filled;
  return { values, starts: starts.subarray(0, rows + 1) };
}
