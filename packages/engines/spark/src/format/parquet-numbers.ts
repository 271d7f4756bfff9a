/** The one large file that Spark saves is the nodes of a forest. It is read by columns, with no object for a row. */
import { chunkOf, doublesOf, pagesOf } from "@pipeport/table";
import { type ColumnMetaData, parquetMetadata, parquetSchema, type SchemaTree } from "hyparquet";
import { notParquet } from "./parquet.js";

/** A run of rows of one column. Row `r` holds the values from `starts[r]` to `starts[r + 1]`. */
export interface NumberRun {
  readonly values: Float64Array;
  readonly starts: Int32Array;
}

/** A column of numbers, or of lists of them, with no null. */
export function* readNumberColumn(
  bytes: Uint8Array,
  source: string,
  names: readonly string[],
): Generator<NumberRun> {
  try {
    const metadata = parquetMetadata(footerOf(bytes));
    const path = pathTo(parquetSchema(metadata), names);
    const own = String(path.at(-1)?.path);
    for (const { columns, num_rows } of metadata.row_groups) {
      const chunk = columns.find(({ meta_data }) => String(meta_data?.path_in_schema) === own);
      let left = Number(num_rows);
      for (const run of chunk?.meta_data ? runsOf(bytes, chunk.meta_data, path) : []) {
        left -= run.starts.length - 1;
        if (left >= 0) yield run;
      }
      if (left !== 0) throw new Error(`${names.join(".")} has not as many rows as its group`);
    }
  } catch (error) {
    throw notParquet(source, error);
  }
}

/** hyparquet takes only a whole buffer, and a copy of the file would be large. */
function footerOf(bytes: Uint8Array): ArrayBuffer {
  const length = new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 8, true);
  return new Uint8Array(bytes.subarray(-length - 8)).buffer;
}

/** It goes on through a list's inner levels, whatever they are called. */
function pathTo(root: SchemaTree, names: readonly string[]): SchemaTree[] {
  const path: SchemaTree[] = [];
  let tree = root;
  while (path.length < names.length || tree.children.length === 1) {
    const name = names.at(path.length);
    const next = tree.children.find(({ element }) => name === undefined || element.name === name);
    if (!next) throw new Error(`it has no column ${names.join(".")}`);
    tree = next;
    path.push(tree);
  }
  return path;
}

/** A page may end inside a row, which then goes with the next page's. */
function* runsOf(
  bytes: Uint8Array,
  meta: ColumnMetaData,
  path: SchemaTree[],
): Generator<NumberRun> {
  const chunk = chunkOf(meta, path);
  const { present } = chunk;
  const isOptional = path[path.length - 1].element.repetition_type === "OPTIONAL";
  const emptyList = chunk.depth > 0 ? present - (isOptional ? 2 : 1) : -1;
  const notNumbers = (): Error =>
    new Error(`${meta.path_in_schema.join(".")} is no column of numbers`);

  let open: Float64Array | undefined;
  for (const [count, decode] of pagesOf(chunk, (at, size) => bytes.subarray(at, at + size))) {
    const { definitions, repetitions, codes, values: stored } = decode();
    const numbers = stored instanceof BigInt64Array ? doublesOf(stored) : stored;
    if (!(numbers instanceof Float64Array)) throw notNumbers();
    let [filled, rows] = open ? [open.length, 1] : [0, 0];
    const [values, starts] = [new Float64Array(filled + count), new Int32Array(rows + count)];
    if (open) values.set(open);
    for (let at = 0, next = 0; at < count; at++) {
      if (!repetitions?.[at]) starts[rows++] = filled;
      const level = definitions?.[at] ?? present;
      if (level === present) values[filled++] = numbers[codes ? codes[next++] : next++];
      else if (level !== emptyList) throw notNumbers();
    }
    if (rows === 0) continue;
    open = values.subarray(starts[rows - 1], filled);
    yield { values, starts: starts.subarray(0, rows) };
  }
  if (open) yield { values: open, starts: Int32Array.of(0, open.length) };
}
