import { readWholeTable, SQLTransformer } from "pipeport";
import { describe, expect, test } from "vitest";
import { fixture, scratch } from "../support/pipeport.js";
import { answers, indexer, saved, savedAs, scoredFile, scoredText } from "../support/rows.js";

const csv = (text: string) => savedAs("rows.csv", text);

describe("a skipped row", () => {
  const rows = () => csv("id,tier\n1,a\n2,new\n3,b\n");
  const model = () => indexer(["a", "b"], "skip");

  test("keeps its line where no column is kept", async () => {
    const options = { model: await model() };
    expect(await scoredText(rows(), { ...options, to: "csv" })).toBe('i\n0\n""\n1\n');
    expect(await answers(rows(), { ...options, onInvalid: "fail" })).toEqual([0, "skipped", 1]);
    for (const to of ["parquet", "tfrecord"]) {
      const table = await readWholeTable(await scoredFile(rows(), { ...options, to }), "i double");
      expect(table.toRows()).toEqual([{ i: 0 }, { i: null }, { i: 1 }]);
    }
  });

  test("is left out beside a kept column, or where that is asked for", async () => {
    const options = { model: await model(), to: "csv" };
    expect(await scoredText(rows(), { ...options, keep: ["id"] })).toBe("id,i\n1,0\n3,1\n");
    expect(await scoredText(rows(), { ...options, onInvalid: "skip" })).toBe("i\n0\n1\n");
  });
});

test.each([
  [
    "rows that start with #",
    "order,x\n# 17,1\n# 18,2,\n# 19, rush,3\n20,3\n",
    [10, 20, "invalid", 30],
    [30],
  ],
  [
    "an error alone on its line",
    "id,x\n1,1\n#N/A\n3,3\n",
    [10, "invalid", 30],
    [10, "invalid", 30],
  ],
  ["a row that is commented out", "x,z\n# 1,1\n3,3\n", ["invalid", 30], [30]],
  ["a comment in a file of one column", "x\n1\n# two\n", [10, "invalid"], [10]],
  ["a comment that cannot be a row", "x,z\n1,1\n# checked by hand\n3,3\n", [10, 30], [10, 30]],
  [
    "empty rows in the middle and at the end",
    "x,z\n1,1\n,\n3,3\n,\n",
    [10, 20, 30, 20],
    [10, 20, 30],
  ],
  ["empty rows only at the end", "x,z\r\n1,1\r\n,\r\n,\r\n\r\n", [10, "invalid", "invalid"], [10]],
  ["a blank line that ends one column", "x\n1\n\n", [10, "invalid"], [10]],
  ["blank lines in one column", "x\n\n1\n\n", [20, 10, 20], [20, 10]],
  ["a row of totals", "id,x\na,1\nb,2\nTotal,3\n,\n", [10, 20, "invalid", "invalid"], [10, 20]],
  ["a total that is not last", "id,x\nTotal,3\na,1\n", [30, 10], [30, 10]],
])("%s are counted, unless --no-verbatim leaves them out", async (_, text, counted, tidied) => {
  expect(await answers(csv(text))).toEqual(counted);
  expect(await answers(csv(text), { verbatim: false })).toEqual(tidied);
});

test("--verbatim scores the totals and the empty rows at the end", async () => {
  expect(await answers(csv("id,x\na,1\nTotal,3\n,\n"), { verbatim: true })).toEqual([10, 30, 20]);
});

test("a row of totals is found wherever a block ends", async () => {
  const rows = `id,x\n${"a,1\n".repeat(65_532)}Total,3\n${",\n".repeat(9)}`;
  expect((await answers(csv(rows))).filter((answer) => answer !== 10)).toEqual(
    Array(10).fill("invalid"),
  );
});

describe("a space after each comma", () => {
  const rows = () => csv("id, tier\n1, b\n2, a\n");

  test.each([[[" a", " b"]], [["a", "b"]]])("is read as the labels %j have it", async (labels) => {
    const model = await indexer(labels);
    expect(await answers(rows(), { model })).toEqual([1, 0]);
    expect(await answers(rows(), { model, keep: ["tier"] })).toEqual(labels.toReversed());
  });

  test("stops the run where the model has no labels to go by", async () => {
    const model = scratch()("model");
    await new SQLTransformer()
      .setStatement("SELECT length(upper(tier)) AS n FROM __THIS__")
      .save(model);
    await expect(answers(rows(), { model })).rejects.toThrow(/--verbatim.*--no-verbatim/);
    expect(await answers(rows(), { model, verbatim: true })).toEqual([2, 2]);
    expect(await answers(rows(), { model, verbatim: false })).toEqual([1, 1]);
  });
});

describe("two backslashes inside quotes", () => {
  const SPARKS = "part-00000-ab1fc078-4e3d-4fe3-aac5-2c4f12156515-c000.csv";
  const text = (other: string) => `tier,x\n"a,b\\\\",1\n${other},2\n`;

  test.each([
    ["a.csv", String.raw`"say \"hi\""`, [], "a,b\\"],
    [SPARKS, "plain", [], "a,b\\"],
    ["a.csv", '"say ""hi"""', [], "a,b\\\\"],
    ["a.csv", String.raw`"C:\dir, too"`, [], "a,b\\\\"],
    ["a.csv", "plain", ["a,b\\"], "a,b\\"],
    [SPARKS, "plain", ["a,b\\\\"], "a,b\\\\"],
  ])("in %s, beside %s, for the labels %j", async (name, other, labels, read) => {
    const options = { model: await indexer(["z", ...labels]), keep: ["tier"] };
    expect((await answers(savedAs(name, text(other)), options))[0]).toBe(read);
  });

  test("stop the run where nothing shows which, if their column is read", async () => {
    await expect(answers(csv(text("plain")), { keep: ["tier"] })).rejects.toThrow(
      /line 2.*--escape/,
    );
    expect(await answers(csv(text("plain")))).toEqual([10, 20]);
  });
});

test.each([
  ["a.tsv", "tier\tp\tq\na\t1.5\t1,2\n"],
  ["a.csv", "tier;p\na;1.234\n"],
])(
  "a number with two readings in %s is no matter where the model does not read it",
  async (name, text) => {
    expect(await answers(savedAs(name, text), { model: await indexer(["b", "a"]) })).toEqual([1]);
  },
);

describe("what the first rows settled", () => {
  const filler = (row: string) => `${row}\tabcdefghijklmnopqrstuvwxyz\n`.repeat(10_000);

  test.each([
    ["1", "2,5"],
    ["1.5", "2,5"],
    ["1,5", "2.5"],
  ])("for numbers such as %s stops the run at %s", async (early, late) => {
    const rows = savedAs("rows.tsv", `x\tt\n${filler(early)}${late}\ta\n`);
    await expect(answers(rows)).rejects.toThrow(/line 10002.*--decimal/);
    const parts = saved({ "a.tsv": `x\tt\n${early}\ta\n`, "b.tsv": `x\tt\n${late}\ta\n` });
    await expect(answers(parts())).rejects.toThrow(/b\.tsv, line 2.*--decimal/);
  });

  test("holds for the later parts of a folder", async () => {
    const parts = saved({ "a.tsv": "x\tt\n2,5\ta\n", "b.tsv": "x\tt\n1.234\ta\n" });
    expect(await answers(parts())).toEqual([25, 12_340]);
  });

  test("for dates stops the run at one in the other order", async () => {
    const rows = savedAs("rows.tsv", `d\tt\n${filler("13/01/2024")}01/13/2024\ta\n`);
    await expect(readWholeTable(rows, "d date")).rejects.toThrow(/line 10002.*--date-order/);
  });
});

describe("a workbook", () => {
  const book = (name: string) => fixture("rows", "faults", `${name}.xlsx`);

  test("has an invalid row for each error, and each formula that was never computed", async () => {
    expect(await answers(book("errors"))).toEqual([10, "invalid", "invalid", "invalid"]);
    await expect(scoredText(book("errors"))).rejects.toThrow(/row 3.*"x" has the error #DIV\/0!/);
    expect(await answers(book("errors"), { nullValues: ["#DIV/0!"] })).toEqual([
      10,
      20,
      "invalid",
      "invalid",
    ]);
  });

  test("from XlsxWriter has no value for a formula, and keeps an error that the model does not read", async () => {
    const text = await scoredText(book("untidy"), { keep: ["note"], onInvalid: "mark", to: "csv" });
    expect(text.split("\n").map((line) => line.split(",").slice(0, 3).join())).toEqual([
      "note,y,$status",
      '"#N/A",10,',
      ",,invalid",
      "uncomputed,,invalid",
      "computed,30,",
      "Total,,invalid",
      "",
    ]);
    expect(await answers(book("untidy"), { verbatim: false })).toEqual([10, "invalid", 30]);
    expect(await answers(book("untidy"), { verbatim: true })).toEqual([10, 20, "invalid", 30, 70]);
  });

  test("with two sheets of rows asks for one", async () => {
    await expect(answers(book("sheets"))).rejects.toThrow(/"Jan", and in "Feb".*--sheet/);
    await expect(readWholeTable(book("sheets"))).rejects.toThrow("--sheet");
    expect(await answers(book("sheets"), { sheet: "Jan" })).toEqual([10]);
  });
});

test.each(['[{"x":1},\n{"x":2}', '[{"x":1},{"x":2},\n', '[{"x":1,"a":[1]}', "["])(
  "the JSON array %j is cut off",
  async (text) => {
    await expect(answers(savedAs("rows.json", text))).rejects.toThrow("is cut off");
  },
);

describe("a folder with a log", () => {
  test.each([
    ["Delta", "_delta_log/00000000000000000000.json"],
    ["Hudi", ".hoodie/hoodie.properties"],
    ["Iceberg", "metadata/v1.metadata.json"],
    ["Paimon", "snapshot/snapshot-1"],
  ])("of %s is refused, as is any folder around it or of its partitions", async (name, log) => {
    const at = saved({ [`table/${log}`]: "{}", "table/data/day=1/a.csv": "x\n1\n" });
    for (const path of [at(), at("table"), at("table", "data", "day=1")])
      await expect(answers(path)).rejects.toThrow(`${name} table`);
    expect(await answers(at("table", "data", "day=1", "a.csv"))).toEqual([10]);
  });

  test("of a Spark stream is the files that were committed", async () => {
    const entry = (name: string) => `v1\n{"path":"s3a://bucket/rows/${name}","action":"add"}`;
    const at = saved({
      "_spark_metadata/9.compact": entry("a.csv"),
      "_spark_metadata/10": entry("c.csv"),
      ...Object.fromEntries(["a", "b", "c"].map((name, x) => [`${name}.csv`, `x\n${x}\n`])),
    });
    expect(await answers(at())).toEqual([0, 20]);
  });
});
