import { readFileSync } from "node:fs";
import { parseSchema, RefusalError, readWholeTable } from "pipeport";
import { describe, expect, test } from "vitest";
import { fixture } from "../support/pipeport.js";
import { answers, saved, savedAs, scoredFile } from "../support/rows.js";

const NEW_YORK = { timeZone: "America/New_York" };
const firstCell = async (path: string, schema: string, options: object) =>
  Object.values((await readWholeTable(path, schema, options)).toRows()[0])[0];

test.each(["utc.parquet", "utc-int96.parquet", "utc.arrow"])(
  "%s has an instant, in any zone",
  async (name) => {
    for (const options of [NEW_YORK, { requireTimeZone: true }]) {
      const cell = await firstCell(fixture("rows", "faults", name), "ts timestamp", options);
      expect(cell).toBe("2024-07-01T12:00:00");
    }
  },
);

describe.each([
  ["CSV", () => savedAs("a.csv", "seen\n2024-01-05 10:00:07\n"), "seen timestamp"],
  ["JSON", () => savedAs("a.jsonl", '{"seen":"2024-01-05T10:00:07"}'), "seen timestamp"],
  ["Parquet", () => fixture("rows", "rows.parquet"), "seen timestamp"],
  ["Arrow", () => fixture("rows", "lz4.feather"), "seen timestamp"],
  ["a workbook", () => fixture("rows", "rows.xlsx"), "seen timestamp"],
  [
    "a partition's name",
    () => saved({ "seen=2024-01-05 10%3A00%3A07/a.csv": "x\n1\n" })(),
    "seen timestamp",
  ],
  ["an array", () => savedAs("a.csv", 'a\n"[""2024-01-05T10:00:07""]"\n'), "a array<timestamp>"],
  [
    "a struct",
    () => savedAs("a.jsonl", '{"s":{"t":"2024-01-05T10:00:07"}}'),
    "s struct<t:timestamp>",
  ],
  [
    "a struct's field",
    () => savedAs("a.jsonl", '{"s":{"t":"2024-01-05T10:00:07"}}'),
    "`s.t` timestamp",
  ],
  [
    "a map",
    () => savedAs("a.jsonl", '{"m":{"k":"2024-01-05T10:00:07"}}'),
    "m map<string,timestamp>",
  ],
])("a time with no offset in %s", (_, path, schema) => {
  test("is read on the clocks of the zone", async () => {
    expect(String(await firstCell(path(), schema, NEW_YORK))).toContain("2024-01-05T15:00:07");
    const local = schema.replace("timestamp", "timestamp_ntz");
    expect(String(await firstCell(path(), local, NEW_YORK))).toContain("2024-01-05T10:00:07");
  });

  test("is refused where a zone is required, and none is known", async () => {
    const reading = firstCell(path(), schema, { requireTimeZone: true });
    await expect(reading).rejects.toThrow(RefusalError);
    await expect(reading).rejects.toThrow("--time-zone");
  });
});

test("a column that is only kept needs no zone", async () => {
  const rows = savedAs("a.csv", "seen,x\n2024-01-05 10:00:07,1\n");
  const columns = [{ name: "seen", type: { kind: "timestamp" } }] as const;
  expect(await answers(rows, { keep: ["seen"], columns, requireTimeZone: true })).toEqual([
    "2024-01-05 10:00:07",
  ]);
});

test("nor does a kept timestamp in a row that is invalid anyway", async () => {
  const rows = saved({
    "a.csv": "seen,x\n2024-01-05 10:00:07Z,1\n",
    "b.csv": "seen,x\n2024-01-05 10:00:07\n",
  });
  const options = { keep: ["seen"], columns: parseSchema("seen timestamp"), requireTimeZone: true };
  const scores = await scoredFile(rows(), { ...options, onInvalid: "skip", to: "parquet" });
  expect((await readWholeTable(scores)).toRows()).toEqual([{ seen: "2024-01-05T10:00:07", y: 10 }]);
});

const legacy = JSON.parse(readFileSync(fixture("rows", "legacy", "spark.json"), "utf8"));

test.each(Object.keys(legacy))(
  "%s, in Spark's legacy calendar, is read as Spark reads it",
  async (name) => {
    const rows = (await readWholeTable(fixture("rows", "legacy", name))).toRows();
    const micros = (time: string) =>
      BigInt(Date.parse(`${time.slice(0, 19)}Z`)) * 1000n + BigInt(time.slice(20));
    expect(rows.map(({ t, d }) => `${micros(t)} ${d}`)).toEqual(legacy[name]);
  },
);
