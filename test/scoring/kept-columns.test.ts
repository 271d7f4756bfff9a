import { readFileSync } from "node:fs";
import { parseSchema, readWholeTable, SQLTransformer, Table, writeTables } from "pipeport";
import { describe, expect, test } from "vitest";
import { fixture, scratch, succeed } from "../support/pipeport.js";
import { answers, saved, savedAs, scoredFile, scoredText, TENFOLD } from "../support/rows.js";

const fault = (name: string) => fixture("rows", "faults", name);

/** Needs no column of the files that it is given. */
async function constantModel() {
  const model = scratch()("model");
  await new SQLTransformer().setStatement("SELECT 1 AS y FROM __THIS__").save(model);
  return model;
}

/** The JSON text of one kept column in each row. */
async function keptTexts(input: string, name: string) {
  const text = await scoredText(input, { model: await constantModel(), keep: [name] });
  return text
    .trim()
    .split("\n")
    .map((line) => line.slice(name.length + 4, -',"y":1}'.length));
}

describe("from Parquet", () => {
  test.each([
    ["d256", `${"1".repeat(50)}.5`],
    ["tsfar", '"9999-12-31T23:59:59.999999"'],
    ["tsns", '"2023-11-14T22:13:20.123456789"'],
    ["t32", '"01:02:03"'],
    ["lwide", "[12345678901234567890.123456789]"],
    ["sdec", '{"a":12345678901234567890.123456789}'],
    ["mp", '{"a":1,"__proto__":2}'],
    ["u64big", "18446744073709551615"],
  ])("%s has %s, also after a copy to Parquet", async (name, text) => {
    const input = fault(`${name}.parquet`);
    const copy = await scoredFile(input, {
      model: await constantModel(),
      keep: ["c"],
      to: "parquet",
    });
    expect(await keptTexts(input, "c")).toContain(text);
    expect(await keptTexts(copy, "c")).toEqual(await keptTexts(input, "c"));
  });

  test("each type is the same in the copy", async () => {
    const input = fault("kept-types.parquet");
    const copy = await scoredFile(input, { keep: "all", to: "parquet" });
    const [given, back] = [await readWholeTable(input), await readWholeTable(copy)];
    expect(back.schema.slice(0, -1)).toEqual(given.schema);
    const keep = given.schema.map(({ name }) => name);
    expect(await scoredText(copy, { keep })).toBe(await scoredText(input, { keep }));
    expect(await scoredText(copy, { keep })).toMatch(/"PT[\d.]+S"/);
  });

  test.each([
    ["null2str", ["null", "null", '"007"', '"12"']],
    ["int2str", ["1", "2", '"007"', '"1e3"']],
    ["double2long", ["1", "null", "9007199254740993", "1234567890123456789"]],
    ["f32to64", ["1", "2", "0.1", "16777217"]],
    ["widescale", expect.arrayContaining(["1.2345"])],
  ])(
    "the parts of %s keep their own types as text, and stop a run to Parquet",
    async (name, texts) => {
      expect(await keptTexts(fault(name), "k")).toEqual(texts);
      const options = { model: await constantModel(), keep: ["k"], to: "parquet" };
      await expect(scoredFile(fault(name), options)).rejects.toThrow(
        /part-1.*"k".*an earlier part/,
      );
    },
  );
});

describe("from JSON", () => {
  const VALUES = [
    "1.0",
    "12345678901234567891",
    "0.1234567890123456789012",
    "1e400",
    '"007"',
    '{"b":1,"1":[2.50]}',
  ];

  test("a value is written as it came", async () => {
    const rows = VALUES.map((value) => `{ "k" :\n ${value.replace(":[", ": [")} , "x":1}`);
    expect(await keptTexts(savedAs("rows.json", `[${rows}]`), "k")).toEqual(VALUES);
  });

  test.each(VALUES.slice(1))("%s comes back from Parquet", async (value) => {
    const copy = await scoredFile(savedAs("rows.jsonl", `{"k":${value},"x":1}`), {
      keep: ["k"],
      to: "parquet",
    });
    expect(await keptTexts(copy, "k")).toEqual([value]);
  });

  test.each([
    ["1", '"007"'],
    ["1", "1.5"],
    ['"a"', "7"],
    ["0.5", "9007199254740993"],
    ["true", "1"],
    ["[1]", '["1"]'],
  ])("a run to Parquet that began with %s stops at %s", async (early, late) => {
    const line = (value: string) => `{"k":${value},"x":1}\n`;
    const inputs = [
      savedAs("rows.jsonl", line(early).repeat(30_000) + line(late)),
      saved({ "a.jsonl": line(early), "b.jsonl": line(late) })(),
    ];
    for (const input of inputs)
      await expect(scoredFile(input, { keep: ["k"], to: "parquet" })).rejects.toThrow(
        `would change ${late}`,
      );
  });
});

describe("from CSV", () => {
  test.each([
    ["1.50", 1.5],
    ["0.10000000000000001", 0.1],
    ["007", "007"],
    ["12345678901234567891", "12345678901234567891"],
    ["True", true],
  ])("%s, which the model reads as a number, is kept as %j", async (text, kept) => {
    expect(await answers(savedAs("rows.csv", `x\n${text}\n`), { keep: ["x"] })).toEqual([kept]);
  });

  test("a later value that the first rows' type would change stops the run", async () => {
    const rows = savedAs("rows.csv", `x\n${"1\n".repeat(200_000)}007\n`);
    await expect(answers(rows, { keep: ["x"] })).rejects.toThrow(/line 200002.*would change "007"/);
  });

  test.each([
    ["decimal(5,2)", "1.25", "decimal", "1.25"],
    ["decimal(5,2)", "1.255", "string", '"1.255"'],
    ["timestamp", "2024-07-01 14:00:00+02:00", "timestamp", '"2024-07-01T12:00:00Z"'],
    ["timestamp", "2024-07-01 12:00:00", "string", '"2024-07-01 12:00:00"'],
    ["timestamp_ntz", "9999-12-31 23:59:59.999999", "timestamp", '"9999-12-31T23:59:59.999999"'],
  ])("a declared %s of %s goes to Parquet as a %s", async (type, text, kind, back) => {
    const options = { keep: ["k"], columns: parseSchema(`k ${type}, x double`), to: "parquet" };
    const copy = await scoredFile(savedAs("rows.csv", `k,x\n${text},1\n`), options);
    expect([(await readWholeTable(copy)).schema[0].type.kind, await keptTexts(copy, "k")]).toEqual([
      kind,
      [back],
    ]);
  });

  test("--keep-all keeps an index that has no name", async () => {
    const rows = savedAs("rows.csv", ",x,\n7,1,\n");
    expect(await scoredText(rows, { keep: "all", to: "csv" })).toBe("_c0,x,y\n7,1,10\n");
  });
});

test.each([
  ["JSON", { "a.jsonl": `${'{"x":1}\n'.repeat(50_000)}{"x":1,"coupon":"A"}\n` }],
  ["JSON parts", { "a.jsonl": '{"x":1}', "b.jsonl": '{"x":1,"coupon":"A"}' }],
  ["CSV parts", { "a.csv": "x\n1\n", "b.csv": "x,coupon\n1,A\n" }],
])("--keep-all stops at a column that comes late in %s", async (_, files) => {
  await expect(answers(saved(files)(), { keep: "all" })).rejects.toThrow(/"coupon".*--keep/);
});

test("--keep-all stops at a column that a later Parquet part adds", async () => {
  const options = { model: await constantModel(), keep: "all" } as const;
  await expect(answers(fault("added"), options)).rejects.toThrow(/part-1.*"k".*--keep/);
});

describe("TFRecord", () => {
  test.each([
    ["16777217.25", "16777217.25"],
    ['{"a":1}', "a nested value"],
  ])("cannot hold %s", async (value, what) => {
    const rows = savedAs("rows.jsonl", `{"x":1,"k":${value}}`);
    await expect(scoredFile(rows, { keep: ["k"], to: "tfrecord" })).rejects.toThrow(
      `cannot hold ${what}`,
    );
  });

  test("stops at a feature of another kind than the first records had", async () => {
    const at = scratch();
    const write = async (name: string, k: unknown, type: string) => {
      const table = Table.fromRows([{ x: 1, k }], `x float, k ${type}`);
      await writeTables(at(name), table.schema, [table]);
      return readFileSync(at(name));
    };
    const records = [
      await write("a.tfrecord", 0.5, "float"),
      await write("b.tfrecord", 16_777_217, "long"),
    ];
    const rows = savedAs("rows.tfrecord", Buffer.concat(records));
    await expect(answers(rows, { keep: ["k"] })).rejects.toThrow("--schema-hint");
  });
});

test("LibSVM cannot hold vectors of several sizes", async () => {
  const options = { model: await constantModel(), to: "libsvm" };
  const input = fixture("rows", "pages", "snappy.parquet");
  expect(await scoredText(input, { ...options, keep: ["dense"] })).toMatch(/^1 \d:0\./m);
  await expect(scoredFile(input, { ...options, keep: ["odd"] })).rejects.toThrow("several sizes");
});

test("a partition's key is kept alike on any thread", async () => {
  const text = `x\n${"1\n".repeat(400_000)}`;
  const at = saved({ "in/day=007/a.csv": text, "in/day=8/a.csv": text });
  const [one, two] = ["1", "2"].map((threads) =>
    succeed(
      "score",
      TENFOLD,
      "-i",
      at("in"),
      "--keep-all",
      "--threads",
      threads,
      "--output-format",
      "csv",
    ),
  );
  const expected = `x,day,y\n${"1,007,10\n".repeat(400_000)}${"1,8,10\n".repeat(400_000)}`;
  expect([one === expected, two === expected]).toEqual([true, true]);
});
