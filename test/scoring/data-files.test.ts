import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import {
  type ReadOptions,
  readWholeTable,
  StringIndexerModel,
  Table,
  VectorAssembler,
} from "pipeport";
import { describe, expect, test } from "vitest";
import { pipelineOf } from "../support/forms.js";
import { fixture } from "../support/pipeport.js";
import { saved } from "../support/rows.js";

async function read(path: string, schema?: string, options: ReadOptions = {}) {
  const warnings: string[] = [];
  const table = await readWholeTable(path, schema, {
    ...options,
    warn: (text) => warnings.push(text),
  });
  const rows = table.toRows();
  return { rows, warnings, values: rows.map((row) => row.$status ?? Object.values(row)[0]) };
}

const readText = (
  name: string,
  text: string | Uint8Array,
  schema?: string,
  options?: ReadOptions,
) => read(saved({ [name]: text })(name), schema, options);

describe("a count since 1970", () => {
  test.each([
    ["date", "1578182400000", "ms", "2020-01-05"],
    ["date", "-86400000", "ms", "1969-12-31"],
    ["date", "1578182400", "s", "2020-01-05"],
    ["date", "1578182400000000000", "ns", "2020-01-05"],
    ["timestamp", "1713003770738", "ms", "2024-04-13T10:22:50.738000"],
    ["timestamp", "1713003770738001", "us", "2024-04-13T10:22:50.738001"],
  ] as const)(
    "in a %s, %s, stops the run until the unit %s is given",
    async (type, count, unit, iso) => {
      const [json, schema] = [`{"t":${count}}\n`, `t ${type}`];
      await expect(readText("a.jsonl", json, schema)).rejects.toThrow(`--epoch-unit ${unit}`);
      expect((await readText("a.jsonl", json, schema, { epochUnit: unit })).values).toEqual([iso]);
      expect(
        (await readText("a.csv", `t\n${count}\n`, schema, { epochUnit: unit })).values,
      ).toEqual([iso]);
      expect((await readText("a.csv", `t\n${count}\n`, schema)).values).toEqual(["invalid"]);
    },
  );

  test("is days or seconds where it can be, and is else never a date", () => {
    const rows = Table.fromRows(
      [18266, 0.5, 20240131, 1e30].map((t) => ({ t })),
      "t date",
    ).toRows();
    expect(rows.map((row) => row.$status ?? row.t)).toEqual([
      "2020-01-05",
      "invalid",
      "invalid",
      "invalid",
    ]);
  });
});

test.each([
  ["csv", "x\n1\n"],
  ["json", '{"x":1}\n'],
])("the keys of a partitioned folder of %s are columns", async (extension, text) => {
  const folders = [
    "plan=a%2Fb%3A é/year=2024",
    "plan=NA/year=7",
    "plan=__HIVE_DEFAULT_PARTITION__/year=1",
  ];
  const at = saved(Object.fromEntries(folders.map((name) => [`${name}/part.${extension}`, text])));
  const rows = [
    { x: 1, plan: "NA", year: 7 },
    { x: 1, plan: null, year: 1 },
    { x: 1, plan: "a/b: é", year: 2024 },
  ];
  expect((await read(at())).rows).toEqual(rows);
  expect((await read(at(), "year int, x double, plan string")).rows).toEqual(rows);
  expect((await read(at(), "year int")).values).toEqual([7, 1, 2024]);
});

const ROWS = [
  { city: "Köln", spend: 1.234, day: "2024-02-29", seen: "2024-01-05T10:00:07" },
  { city: "007", spend: null, day: null, seen: "1999-12-31T23:59:59" },
  { city: null, spend: -0.5, day: "1969-12-31", seen: null },
];
const SCHEMA = "city string, spend double, day date, seen timestamp";

describe.each(["lz4.feather", "zstd.feather", "stream.arrows", "rows.parquet", "rows.xlsx"])(
  "%s",
  (name) => {
    const bytes = readFileSync(fixture("rows", name));

    test("is read by its content, whatever its name", async () => {
      expect((await read(fixture("rows", name), SCHEMA)).rows).toEqual(ROWS);
      expect((await readText("rows.csv", gzipSync(bytes), SCHEMA)).rows).toEqual(ROWS);
    });

    test("is refused when it is cut off", async () => {
      await expect(readText(name, bytes.subarray(0, -30), SCHEMA)).rejects.toThrow("cut off");
    });
  },
);

test.each(["lz4.feather", "rows.parquet"])("%s gives every digit", async (name) => {
  const { rows } = await read(
    fixture("rows", name),
    "id long, tags array<long>, account string, amount string",
  );
  expect(rows).toEqual([
    {
      id: 2n ** 53n + 1n,
      tags: [1, null],
      account: `${10n ** 37n + 1n}`,
      amount: "-12345678901234567.89",
    },
    { id: 2, tags: [], account: `${10n ** 37n + 2n}`, amount: "0.05" },
    { id: null, tags: null, account: null, amount: "1.00" },
  ]);
});

describe("a workbook", () => {
  const book = fixture("rows", "rows.xlsx");

  test("has numbers that were typed as text beside true ones", async () => {
    expect((await read(book, "typed double")).values).toEqual([1234.5, 2.5, 1.234]);
  });

  test("has no date in a number that is not formatted as one", async () => {
    expect((await read(book, "serial date")).values).toEqual(["invalid", "invalid", "invalid"]);
  });

  test("names its sheets", async () => {
    await expect(read(book, SCHEMA, { sheet: "rows" })).rejects.toThrow('Did you mean "Rows"');
  });
});

test.each<[string, string | Uint8Array]>([
  ["an ORC file", readFileSync(fixture("rows", "rows.orc"))],
  ["a PNG image", "\x89PNG\r\n\x1a\n\0\0\0\rIHDR"],
  ["an Avro file", "Obj\x01\x04\x16avro.schema"],
  ["a Python pickle", "\x80\x05\x95\x02\0\0\0"],
  ["compressed with bzip2", "BZh11AY&SY\0\x01"],
  ["a PDF document", "%PDF-1.7\n"],
])("%s is refused by its name", async (what, content) => {
  const bytes = typeof content === "string" ? Buffer.from(content, "latin1") : content;
  await expect(readText("rows.csv", bytes, "x double")).rejects.toThrow(`is ${what}.`);
});

test("a header may start as a binary file does", async () => {
  expect((await readText("a.csv", "ORCID,x\na,1\n", "x double")).values).toEqual([1]);
});

describe("Table.fromRows", () => {
  test("takes a null as a value, of the type that a stage wants", () => {
    const model = pipelineOf(
      new StringIndexerModel("s", ["a"])
        .setInputCol("plan")
        .setOutputCol("i")
        .setHandleInvalid("keep"),
      new VectorAssembler().setInputCols(["i", "age"]).setOutputCol("v").setHandleInvalid("keep"),
    );
    expect(model.transform(Table.fromRows([{ plan: null, age: null }])).toRows()).toEqual([
      { plan: null, age: null, i: 1, v: [1, Number.NaN] },
    ]);
  });

  test.each(["spedn", "Spend", "spen", "spend "])("rejects the key %j", (key) => {
    expect(() => Table.fromRows([{ [key]: 1 }], "spend double")).toThrow('lacks "spend"');
    expect(() => Table.fromRows([{ spend: 1 }, { [key]: 1 }])).toThrow(/^Row 2 has the key/);
  });

  test("takes a key that is left out as null, and passes over other keys", () => {
    expect(Table.fromRows([{ id: 1, col2: 1 }], "col1 double").toRows()).toEqual([{ col1: null }]);
  });
});

test("polars' LZ4 frames are read, and held to their checksums", async () => {
  const bytes = readFileSync(fixture("rows", "faults", "polars-lz4.arrow"));
  expect((await readText("a.arrow", bytes)).values).toEqual([0.1234567, 0.7654321, 0.3141592]);
  bytes[bytes.indexOf(new Uint8Array(Float64Array.of(0.7654321).buffer))] ^= 1;
  await expect(readText("a.arrow", bytes)).rejects.toThrow("fails its checksum");
});

test("a feature list of a tf.SequenceExample is an array", async () => {
  const { values } = await read(fixture("rows", "faults", "sequence.tfrecord"), "x array<float>");
  expect(values).toEqual([
    [1, 0],
    [2, 2],
    [3, 4],
  ]);
});
