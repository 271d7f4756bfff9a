import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { Arena } from "./formats/arena.js";
import { decodeBatch } from "./formats/batch.js";
import { readWholeTable, sampleSchema } from "./read.js";
import type { ReadOptions } from "./read-options.js";
import { Rows } from "./rows.js";
import { describeType } from "./schema.js";
import { parseSchema } from "./schema-json.js";

const folder = mkdtempSync(join(tmpdir(), "pipeport-"));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, content: string | Uint8Array) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function read(
  name: string,
  content: string | Uint8Array,
  schema?: string,
  options?: ReadOptions,
) {
  return (await readWholeTable(saved(name, content), schema, options)).toRows();
}

async function column(type: string, fields: string[], options?: ReadOptions, delimiter = ";") {
  const text = ["x", ...fields].map((field) => `${field}${delimiter}k\n`).join("");
  return (await read("column.csv", text, `x ${type}`, options)).map((row) => row.$status ?? row.x);
}

const invalid = (reason: RegExp) => ({
  $status: "invalid",
  $reason: expect.stringMatching(reason),
});

const SCHEMA = "code string, city string, spend double";
const CLEAN = "code,city,spend\n007,Köln €,12.5\nNA,,\n";
const ROWS = [
  { code: "007", city: "Köln €", spend: 12.5 },
  { code: "NA", city: null, spend: null },
];

describe("CSV", () => {
  test.each<[string, string | Uint8Array]>([
    ["nothing odd", CLEAN],
    ["a byte-order mark", `\ufeff${CLEAN}`],
    ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16()],
    ["gzip", gzipSync(CLEAN)],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["no last line end", CLEAN.trimEnd()],
    ["semicolons and decimal commas", CLEAN.replaceAll(",", ";").replace(".", ",")],
    ["tabs", CLEAN.replaceAll(",", "\t")],
    ["a sep line", `sep=:\n${CLEAN.replaceAll(",", ":")}`],
    ["spaces after commas", CLEAN.replaceAll(",", ", ")],
    ["a title", `Spend, by city\n\n${CLEAN}`],
    ["a padded title", `Report,,\n,,\n${CLEAN}`],
    [
      "comments and blank lines",
      `# code, city\n${CLEAN.replace("\nNA", "\n\n  \n# checked by hand\nNA")}\n\n`,
    ],
    ["a header as a comment", `# ${CLEAN}`],
    [
      "a comment that names some columns, in the schema's order",
      `#${CLEAN.replace("city", "town")}`,
    ],
    ["another case and order", "SPEND ,City,x,CODE\n12.5,Köln €,1,007\nn/a,,2,NA\n"],
    ["trailing delimiters", `${CLEAN.replaceAll("\n", ",\n")}`],
    ["no header", CLEAN.slice(CLEAN.indexOf("\n") + 1)],
  ])("with %s gives the clean file's rows", async (_, content) => {
    expect(await read("rows.csv", content, SCHEMA, { columns: parseSchema(SCHEMA) })).toEqual(ROWS);
  });

  test.each([
    ["windows-1252", "x\nK\xf6ln \x80\n", "Köln €", 2],
    ["windows-1250", "x\n\xa3\xf3d\x9f\n", "Łódź", 2],
    ["windows-1254", "x\n\xddzmir\n", "İzmir", 2],
    ["cp1251", "x\n\xcc\xee\xf1\xea\xe2\xe0\n", "Москва", 2],
    ["cp932", "x\n\x93\x8c\x8b\x9e\n", "東京", 2],
    ["utf-16le", "x\0\n\0a\0\n\0", "a", 1],
    ["utf-16be", "\0x\0\n\0a\0\n", "a", 1],
  ])("in %s is read only once that is named", async (encoding, text, x, line) => {
    const bytes = Buffer.from(text, "latin1");
    await expect(read("a.csv", bytes)).rejects.toThrow(new RegExp(`line ${line}:.*--encoding`));
    expect(await read("a.csv", bytes, undefined, { encoding })).toEqual([{ x }]);
  });

  test("stops at bytes that do not fit, however late and in whichever encoding", async () => {
    const bytes = Buffer.from(`x\n${"abc\n".repeat(100_000)}\x93 \n`, "latin1");
    await expect(read("a.csv", bytes, "x string")).rejects.toThrow(/line 100002:.*--encoding/);
    await expect(read("a.csv", bytes, "x string", { encoding: "shift_jis" })).rejects.toThrow(
      /not shift_jis text.*--encoding/,
    );
  });

  test("tells null from the empty string, and takes no word for null in text", async () => {
    const fields = ["", '""', "null", "NA", "#1", " a"];
    expect(await column("string", fields)).toEqual([null, "", "null", "NA", "#1", " a"]);
    expect(await column("string", ["NA"], { nullValues: ["NA"] })).toEqual([null]);
    expect(await column("double", ["-999", "1"], { nullValues: ["-999"] })).toEqual([null, 1]);
  });

  test("reads quotes as RFC 4180 and as Spark escape them", async () => {
    const shared = ['5" pipe', '"two\nlines; one"'];
    const texts = ['a "b"', "C:\\", '27"; black', '5" pipe', "two\nlines; one"];
    expect(await column("string", ['"a ""b"""', '"C:\\"', '"27""; black"', ...shared])).toEqual(
      texts,
    );
    expect(
      await column("string", ['"a \\"b\\""', '"C:\\\\"', '"27\\"; black"', ...shared]),
    ).toEqual(texts);
    expect(await column("string", ['"27\\"; black"'])).toEqual(['27"; black']);
  });

  test.each<[string, string[], unknown[]]>([
    [
      "double",
      ["NULL", "\\N", "#N/A", "nan", "-inf", "1E3", " 2 "],
      [null, null, null, NaN, -Infinity, 1000, 2],
    ],
    [
      "double",
      ["1.234,5", "1.234", "−2", "1 000,25", "0x10", "1,2,3"],
      [1234.5, 1234, -2, 1000.25, "invalid", "invalid"],
    ],
    ["double", ["1,234.5", "1,234", "1.234"], [1234.5, 1234, 1.234]],
    ["integer", ["12.0", "2147483648", "1.5", "-0"], [12, "invalid", "invalid", 0]],
    ["long", ["9007199254740993", "9223372036854775808"], [2n ** 53n + 1n, "invalid"]],
    ["boolean", ["TRUE", "no", "Y", "0", "2"], [true, false, true, false, "invalid"]],
    [
      "date",
      ["2024/1/31", "31.01.2024", "31 Jan 2024", "January 31, 2024", "2024-01-31 00:00:00"],
      Array(5).fill("2024-01-31"),
    ],
    ["date", ["1/2/2024", "13/2/2024", "2024-02-30"], ["2024-02-01", "2024-02-13", "invalid"]],
    [
      "timestamp",
      ["1/31/2024 1:05 PM", "2024-01-31 14:05:00+01"],
      Array(2).fill("2024-01-31T13:05:00"),
    ],
  ])("reads a %s from %j", async (type, fields, values) => {
    expect(await column(type, fields)).toEqual(values);
  });

  test("names the flag that settles what is ambiguous", async () => {
    await expect(column("double", ["1.234"])).rejects.toThrow(/line 2, column "x".*--decimal/);
    await expect(column("double", ['"1,234"'], {}, ",")).rejects.toThrow(/--decimal/);
    expect(await column("double", ["1.234"], { decimal: "," })).toEqual([1234]);
    await expect(column("date", ["01/02/2024"])).rejects.toThrow(/--date-order/);
    expect(await column("date", ["01/02/2024"], { dateOrder: "mdy" })).toEqual(["2024-01-02"]);
    const columns = parseSchema("a string, b string");
    await expect(read("bare.csv", "p,q\n", "b string", { columns })).rejects.toThrow(/--no-header/);
    expect(await read("bare.csv", "p,q\n", "b string", { columns, header: false })).toEqual([
      { b: "q" },
    ]);
  });

  test("reports a bad row with its file, line and column, and goes on", async () => {
    expect(
      await read("bad.csv", 'a,b\n"x\ny",1\nx,many\nx\n"x,2\nx,3\n', "a string, b integer"),
    ).toEqual([
      { a: "x\ny", b: 1 },
      invalid(/bad\.csv, line 4, column "b": "many" is not an integer/),
      invalid(/line 5: expected 2 fields, found 1/),
      invalid(/line 6: a quoted field is not closed/),
      { a: "x", b: 3 },
    ]);
  });

  test("keeps records and line numbers whole across blocks", async () => {
    const records = Array.from({ length: 40_000 }, (_, n) => `${n},"é\n""${n}"",\n"\n`);
    const text = `n,t\n${records.join("")}x,y\n`;
    const rows = await read("long.csv", text, "n integer, t string");
    expect(rows.pop()).toEqual(invalid(/line 120002,/));
    expect(rows.length).toBe(40_000);
    expect(rows.every(({ n, t }, at) => n === at && t === `é\n"${at}",\n`)).toBe(true);
  });

  test("keeps rows that are longer than a block whole, to the file's last byte", async () => {
    const sizes = [1, 200_000, 3, 700_000, 200_000, 5, 3_000_000, 100_000, 262_000];
    const texts = sizes.map((size, n) => `${n}abcdefg`.repeat(size).slice(0, size));
    const rows = await read("wide.csv", `t,n\n${texts.join(",0\n")},0`, "t string");
    expect(rows.map(({ t }, at) => t === texts[at])).toEqual(sizes.map(() => true));
  });

  test("takes an empty last row for data where the first block had one, however far back", async () => {
    const text = `a,b\n1,2\n,\n${"3,4\n".repeat(500_000)},\n`;
    const table = await readWholeTable(saved("gaps.csv", text), "a double, b double");
    expect([table.rowCount, table.faults.size]).toEqual([500_003, 0]);
  });

  test("reads the same into an arena that other rows have been through", async () => {
    const schema = parseSchema("x double, n long, b boolean, d date");
    const text = "x,n,b,d\n1.5,7,true,2020-01-02\n,,,\nodd,1.5,2,3\n4\n1e3,-0,false,2020-01-02\n";
    const arena = new Arena();
    arena.bytes(1024).fill(0xa5);
    const { value } = await (await Rows.open(saved("arena.csv", text), schema))
      .batches(schema)
      .next();
    const [[plain], [reused]] = [decodeBatch(value), decodeBatch(value, arena)];
    expect(plain.table.rowCount).toBe(5);
    expect(reused.table.columns).toEqual(plain.table.columns);
  });

  test("parses each decimal to the nearest double", async () => {
    const texts = fc.sample(fc.stringMatching(/^-?\d{1,12}(\.\d{1,12})?$/), {
      numRuns: 5000,
      seed: 1,
    });
    expect(await column("double", texts, {}, ",")).toEqual(texts.map(Number));
  });

  test("suggests types that keep codes as text", async () => {
    const path = saved("types.csv", "a;b;c;d;e\n007;1,5;NA;31.01.2024;NA\n8;NA;2;01.02.2024;NA\n");
    const found = (await sampleSchema(path)).map(({ type }) => describeType(type));
    expect(found).toEqual(["string", "double", "integer", "date", "string"]);
  });
});

describe("JSON Lines", () => {
  const lines = ROWS.map((row) => JSON.stringify(row));

  test.each([
    ["comments and CRLF", `// rows\r\n${lines.join("\r\n\r\n")}`],
    ["one array", JSON.stringify(ROWS, null, 2)],
    [
      "keys in another case, and nulls left out",
      '{"CODE":"007","city":"Köln €","spend":"12.5"}\n{"Code":"NA"}',
    ],
  ])("with %s gives the clean file's rows", async (_, content) => {
    expect(await read("rows.json", content, SCHEMA)).toEqual(ROWS);
    expect(await read("rows", content, SCHEMA)).toEqual(ROWS);
  });

  test("keeps words as text, and longs exact", async () => {
    const text = '{"t":"NaN","n":9007199254740993,"x":NaN}\n{"t":"null","n":1}\n{"t":\n';
    expect(await read("words.jsonl", text, "t string, n long, x double")).toEqual([
      { t: "NaN", n: 2n ** 53n + 1n, x: NaN },
      { t: "null", n: 1, x: null },
      invalid(/line 3: this is not a JSON object/),
    ]);
  });

  test("finds a column that comes late, and refuses one that never comes", async () => {
    const text = '{"a":1}\n'.repeat(100_000);
    const schema = "a double, late double";
    expect((await read("late.jsonl", `${text}{"late":2}`, schema)).at(-1)).toEqual({
      a: null,
      late: 2,
    });
    await expect(read("late.jsonl", text, schema)).rejects.toThrow(/has no column "late"/);
  });
});

describe("LibSVM", () => {
  test("counts from 1, and offers the switch on an index of 0", async () => {
    const row = { label: 1, features: [0.5, 0, 2] };
    expect(await read("one.libsvm", "1 1:0.5 3:2 # note\n")).toEqual([row]);
    await expect(read("zero.libsvm", "\n1 0:0.5 2:2\n")).rejects.toThrow(/line 2.*--zero-based/);
    expect(await read("zero.libsvm", "1 0:0.5 2:2\n", undefined, { zeroBased: true })).toEqual([
      row,
    ]);
  });

  test("takes its width from the schema, and marks what does not fit", async () => {
    expect(await read("rows.libsvm", "0 1:1\n0 3:1\n0 2:1 1:1\n", "v vector(2)")).toEqual([
      { v: [1, 0] },
      invalid(/line 2: it has 3 features, not 2/),
      invalid(/line 3: index 1 is not above/),
    ]);
  });
});

test("a folder is its part files, in order", async () => {
  const parts = {
    "part-10.csv": "x\n3\n",
    "part-2.csv.gz": gzipSync("x\n2\n"),
    "part-0.csv": "",
    "part-1.csv": "X\n1\n",
  };
  for (const [name, content] of Object.entries({
    ...parts,
    _SUCCESS: "",
    ".part-1.csv.crc": "?",
  })) {
    saved(`parts/${name}`, content);
  }
  expect((await readWholeTable(join(folder, "parts"), "x integer")).toRows()).toEqual([
    { x: 1 },
    { x: 2 },
    { x: 3 },
  ]);
});

test.each<[string, string | Uint8Array, RegExp]>([
  ["cut.csv.gz", gzipSync(CLEAN).subarray(0, 30), /gzip stream is cut off/],
  ["cut.parquet", "PAR1 and no more", /cut off, or is not Parquet/],
  ["book.xlsx", "PK\x03\x04", /not a zip file, or is cut off/],
  ["twice.csv", "code,code,city,spend\n", /two columns named "code"/],
  ["typo.csv", "code,city,spent\n", /no column "spend"\. Did you mean "spent"/],
])("%s is refused with its cause", async (name, content, message) => {
  await expect(read(name, content, SCHEMA)).rejects.toThrow(message);
});
