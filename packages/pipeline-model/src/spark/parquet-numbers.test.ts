import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { readNumberRows } from "./parquet-numbers.js";

const CASES = fileURLToPath(new URL("../../../../bench/cases", import.meta.url));

const asText = (rows: unknown) =>
  JSON.stringify(rows, (_, value) => (typeof value === "bigint" ? Number(value) : value));

test("the files that it takes, forests among them, hold the rows that hyparquet finds", async () => {
  const paths = readdirSync(CASES, { recursive: true }).filter((path) => path.endsWith(".parquet"));
  const taken = [];
  for (const path of paths) {
    const file = new Uint8Array(readFileSync(join(CASES, path))).buffer;
    const rows = readNumberRows(file, parquetMetadata(file));
    if (!rows) continue;
    taken.push(path);
    expect(asText(rows) === asText(await parquetReadObjects({ file })), path).toBe(true);
  }
  expect(taken.filter((path) => /(Forest|GBT)\w+.data/.test(path))).toHaveLength(2);
});

test("a null or a text is left to hyparquet", () => {
  for (const data of [[1.5, null], ["a"]]) {
    const file = parquetWriteBuffer({ columnData: [{ name: "x", data }] });
    expect(readNumberRows(file, parquetMetadata(file))).toBeUndefined();
  }
});
