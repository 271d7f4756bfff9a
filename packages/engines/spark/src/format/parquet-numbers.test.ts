import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Folder } from "@pipeport/files";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { keepOriginal } from "./original.js";
import { readNumberRows } from "./parquet-numbers.js";

const CASES = fileURLToPath(new URL("../../../../../bench/cases", import.meta.url));

const parquetFiles = () =>
  readdirSync(CASES)
    .flatMap((name) => [...keepOriginal(Folder.open(join(CASES, name, "model.zip"))).files])
    .filter(([path]) => path.endsWith(".parquet"));

const asText = (rows: unknown) =>
  JSON.stringify(rows, (_, value) => (typeof value === "bigint" ? Number(value) : value));

test("the files that it takes, forests among them, hold the rows that hyparquet finds", async () => {
  const taken = [];
  for (const [path, bytes] of parquetFiles()) {
    const file = new Uint8Array(bytes).buffer;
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
