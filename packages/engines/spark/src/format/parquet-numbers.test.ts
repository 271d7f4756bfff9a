import { fileURLToPath } from "node:url";
import { Folder } from "@pipeport/files";
import { parquetReadObjects } from "hyparquet";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { keepOriginal } from "./original.js";
import { readNumberColumn } from "./parquet-numbers.js";

const FOREST = fileURLToPath(
  new URL("../../../../../bench/cases/forest/model.zip", import.meta.url),
);

const listsIn = (bytes: Uint8Array, ...names: string[]) =>
  [...readNumberColumn(bytes, "nodes", names)].flatMap(({ values, starts }) =>
    Array.from(starts.subarray(1), (end, row) => [...values.subarray(starts[row], end)]),
  );

test.each([
  "treeID",
  "nodeData.gain",
  "nodeData.impurityStats",
  "nodeData.split.leftCategoriesOrThreshold",
])("a forest's %s is what hyparquet finds", async (column) => {
  const files = [...keepOriginal(Folder.open(FOREST)).files];
  const [, bytes] = files.find(([path]) => /Forest\w+.data.*parquet$/.test(path));
  const rows = await parquetReadObjects({ file: new Uint8Array(bytes).buffer });
  const names = column.split(".");
  const expected = rows.map((row) => [names.reduce((value, name) => value[name], row)].flat());
  expect(JSON.stringify(listsIn(bytes, ...names)) === JSON.stringify(expected)).toBe(true);
});

test.each([[[1.5, null]], [["a"]]])("a column of %j is damage", (data) => {
  const bytes = new Uint8Array(parquetWriteBuffer({ columnData: [{ name: "x", data }] }));
  expect(() => listsIn(bytes, "x")).toThrow("x is no column of numbers");
});
