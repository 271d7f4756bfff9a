import { readFileSync } from "node:fs";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { decompress } from "fzstd";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { describe, expect, test } from "vitest";
import { fixture, scratch } from "../../../../../test/support/pipeport.js";
import { formatDate, formatMicros } from "../../dates.js";
import { readWholeTable } from "../../read.js";
import { Rows } from "../../rows.js";
import { parseSchema } from "../../schema-json.js";
import { Table } from "../../table.js";
import { writeTables } from "../../write.js";
import { Arena } from "../arena.js";
import { decodeBatch } from "../batch.js";
import { assemble } from "./assemble.js";
import { LeafReader } from "./leaf-reader.js";
import { PageIndex } from "./page-index.js";

const LIBRARY = {
  compressors: {
    GZIP: (bytes) => new Uint8Array(gunzipSync(bytes)),
    BROTLI: (bytes) => new Uint8Array(brotliDecompressSync(bytes)),
    ZSTD: (bytes) => decompress(bytes),
  },
  parsers: {
    dateFromDays: formatDate,
    timestampFromMilliseconds: (millis) => formatMicros(millis * 1000n),
    timestampFromNanoseconds: (nanos) => formatMicros(nanos / 1000n),
    stringFromBytes: (bytes) => Buffer.from(bytes).toString(),
  },
};

const rowsOf = (table: Table) => table.toRows().map(({ $reason, ...row }) => row);

describe.each(["snappy", "plain-gzip", "second-zstd", "rare-brotli", "int96"])(
  "the layout %s",
  (layout) => {
    const path = fixture("rows", "pages", `${layout}.parquet`);
    const bytes = readFileSync(path);

    test.each([
      "double double, full double, float float, int int, long long, huge long, flag boolean",
      "text string, day date, seen timestamp, none double, money decimal(9,2), grid array<array<int>>",
      "float double, int double, long double, huge double, flag double, day timestamp, money double",
      "double float, int long, flag string, full string, day string, none int",
      "dense vector, mixed vector, floats vector",
      "dense vector(3), mixed vector(3), odd vector(3), floats array<float>",
      "dense vector(2), mixed vector(4)",
      "long int",
      "full int, text double",
    ])("is read as the library reads it, with the schema %s", async (schema) => {
      const columns = parseSchema(schema).map(({ name }) => name);
      const objects = await parquetReadObjects({
        file: new Uint8Array(bytes).buffer,
        columns,
        ...LIBRARY,
      });
      expect(rowsOf(await readWholeTable(path, schema))).toEqual(
        rowsOf(Table.fromRows(objects, schema)),
      );
    });

    test("has a wide decimal as the nearest double", async () => {
      const [{ values: texts }] = (await readWholeTable(path, "wide string")).columns;
      expect(texts).toContain("-12345678901234567890.123456789000000000");
      const rows = rowsOf(await readWholeTable(path, "wide double"));
      expect(rows).toEqual(texts.map((text) => ({ wide: text && Number(text) })));
    });

    test("reads the same into an arena that other rows have been through", async () => {
      const schema = (await Rows.open(path, []))
        .sampled()
        .filter(({ type }) => type.kind !== "other");
      const arena = new Arena();
      arena.bytes(1 << 24).fill(0xa5);
      const cells = (block, memory?) =>
        Array.from(decodeBatch(block, memory), ({ table }) => rowsOf(table));
      let blocks = 0;
      for await (const block of (await Rows.open(path, schema)).batches(schema)) {
        expect(cells(block, arena)).toEqual(cells(block));
        blocks++;
      }
      expect(blocks).toBeGreaterThan(0);
    });

    test("can be read from any row", async () => {
      const schema = parseSchema("text string, mixed vector, grid array<array<int>>");
      const rows = await Rows.open(path, schema);
      const read = (start, size) => bytes.subarray(start, start + size);
      for await (const { columns, start, end } of rows.batches(schema)) {
        for (const { type, spans } of columns.values()) {
          const cells = (from, to) => {
            const parts = spans.map(({ chunk }) =>
              new PageIndex(chunk, end - start, read).span(from, to),
            );
            return assemble(
              type,
              parts.map((span) => new LeafReader(span, read).take(to - from)),
              to - from,
            );
          };
          const whole = cells(0, end - start);
          for (let from = 0; from + 9 < whole.length; from += 7)
            expect(cells(from, from + 9)).toEqual(whole.slice(from, from + 9));
        }
      }
    });
  },
);

test("a file of vectors is cut into blocks for any thread, and those into small batches", async () => {
  const [path, schema] = [scratch()("rows.parquet"), parseSchema("v vector(32)")];
  const values = Float64Array.from({ length: 32 * 8192 }, (_, at) => at);
  const table = new Table(schema, [{ kind: "dense", size: 32, values }], 8192);
  await writeTables(path, schema, [table, table, table]);
  const batches = [];
  for await (const block of (await Rows.open(path, schema)).batches(schema))
    batches.push(...[...decodeBatch(structuredClone(block))].map((each) => each.table));
  expect(batches.length).toBeGreaterThan(parquetMetadata(readFileSync(path)).row_groups.length);
  const read = Table.concat(schema, batches).columns[0].values;
  expect([read.length, read.every((value, at) => value === at % values.length)]).toEqual([
    3 * values.length,
    true,
  ]);
});
