import { readFileSync, writeFileSync } from "node:fs";
import { InputError, readWholeTable, Table, writeTables } from "pipeport";
import { describe, expect, test } from "vitest";
import { fixture, ROOT, scratch, succeed } from "../support/pipeport.js";

const rowsOf = async (path: string, schema?: string) =>
  (await readWholeTable(path, schema)).toRows().map(({ $reason, ...row }) => row);

describe.each(["snappy", "plain-gzip", "second-zstd", "rare-brotli", "int96"])(
  "the layout %s",
  (layout) => {
    const path = fixture("rows", "pages", `${layout}.parquet`);

    test("gives rows or a plain error, whichever byte is damaged", async () => {
      const [bytes, copy] = [readFileSync(path), scratch()("rows.parquet")];
      const errors = [];
      for (let at = 4; at < bytes.length / 2; at += 61) {
        writeFileSync(copy, Uint8Array.from(bytes).fill(0xff, at, at + 1));
        await readWholeTable(copy).catch((error) => errors.push(error));
      }
      expect(errors.length).toBeGreaterThan(3);
      expect(errors.filter((error) => !(error instanceof InputError))).toEqual([]);
    });
  },
);

test("doubles and short vectors are written as they are read back", async () => {
  const schema = "id long, x double, name string, v vector(3)";
  const rows = Array.from({ length: 50 }, (_, id) => ({
    id,
    x: id % 7 === 0 ? null : id % 5 === 0 ? Number.NaN : -id / 3,
    name: `n${id % 3}`,
    v: id % 9 === 4 ? null : [id, 0, 0.1],
  }));
  const sparse = { id: 50, x: -0, name: null, v: { size: 3, indices: [1], values: [2] } };
  const tables = [rows.slice(0, 3), [], rows.slice(3), [sparse]].map((part) =>
    Table.fromRows(part, schema),
  );
  const path = scratch()("rows.parquet");
  await writeTables(path, tables[0].schema, tables);
  expect(await rowsOf(path, schema)).toEqual([...rows, { ...sparse, v: [0, 2, 0] }]);
});

test("a page that fails its checksum stops the run", async () => {
  const reading = rowsOf(fixture("rows", "faults", "bad-checksum.parquet"));
  await expect(reading).rejects.toThrow(/column "x".*fails its checksum/);
});

test("fastparquet's LZ4, which is not Hadoop's, is read", async () => {
  const path = fixture("rows", "faults", "fastparquet-lz4.parquet");
  const [{ values }] = (await readWholeTable(path)).columns;
  expect([values.length, values.reduce((sum, value) => sum + (value || 0), 0)]).toEqual([
    140_000, 7500076,
  ]);
});

test("two threads score a long row group as one does, and as its CSV is scored", async () => {
  const at = scratch();
  const folder = `${ROOT}/bench/cases/wide-linear`;
  const own = await readWholeTable(`${folder}/input.jsonl`);
  const many = own.take(Array.from({ length: 280_000 }, (_, row) => (row * 7) % 997));
  for (const name of ["rows.parquet", "rows.csv"]) await writeTables(at(name), many.schema, [many]);
  const model = [`${folder}/model.zip`, "--schema", `${folder}/schema.json`, "--keep", "c0"];
  const scores = [
    ["rows.csv", "1"],
    ["rows.parquet", "1"],
    ["rows.parquet", "2"],
  ].map(([input, threads]) => {
    succeed("score", ...model, "-i", at(input), "-o", at("scores.csv"), "--threads", threads);
    return readFileSync(at("scores.csv"));
  });
  expect(scores.map((each) => each.equals(scores[0]))).toEqual([true, true, true]);
  succeed("score", ...model, "-i", at("rows.csv"), "-o", at("scores.parquet"), "--threads", "2");
  const written = await readWholeTable(at("scores.parquet"), "c0 string, prediction double");
  expect(written.columns).toEqual((await readWholeTable(at("scores.csv"), written.schema)).columns);
});
