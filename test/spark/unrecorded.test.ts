import { readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import {
  Bucketizer,
  convert,
  openScorer,
  PipelineModel,
  SQLTransformer,
  scoreRows,
  Table,
} from "pipeport";
import { describe, expect, test } from "vitest";
import {
  expectAnswers,
  fixture,
  jsonLines,
  pipeport,
  readJsonLines,
  scratch,
  succeed,
} from "../support/pipeport.js";

const at = (name: string, file = "model") => fixture("default-faults", name, file);
const sparks = (name: string) => readJsonLines(at(name, "spark.jsonl"));
const scores = (model: string, rows: string, ...flags: string[]) =>
  jsonLines(succeed("score", model, "-i", rows, ...flags));

function expectRefusal({ status, stderr }, ...named: string[]) {
  expect(status, stderr).toBe(3);
  for (const text of named) expect(stderr).toContain(text);
}

/** A pipeline as this release of Spark would have saved it. */
async function savedBy(release: string, stage) {
  const path = scratch()("model");
  await stage.save(path);
  const metadata = `${path}/metadata/part-00000`;
  writeFileSync(metadata, readFileSync(metadata, "utf8").replace(/\d\.\d\.0/, release));
  return path;
}
const sql = (list: string) => new SQLTransformer().setStatement(`SELECT ${list} FROM __THIS__`);

function csv(text: string) {
  const path = scratch()("rows.csv");
  writeFileSync(path, text);
  return path;
}

describe("column types", () => {
  test.each([
    ["imputer-integer", "rows.parquet", []],
    ["indexer-float", "rows.parquet", []],
    ["indexer-integer", "rows.csv", []],
    ["sql-cast", "rows.csv", []],
    ["float-column", "rows.csv", ["--select", "band", "--select", "prediction"]],
  ])("are taken from what is at hand in %s", (name, rows, flags) => {
    expectAnswers(scores(at(name), at(name, rows), ...flags), sparks(name));
  });

  test.each([
    ["indexer-integer", "rows.csv"],
    ["indexer-float", "rows.parquet"],
    ["sql-cast", "rows.csv"],
  ])("and so are those of a file, in %s", async (name, rows) => {
    const file = scratch()("model.onnx");
    await convert(at(name), file);
    expectAnswers(scores(file, at(name, rows)), sparks(name));
  });

  test("a program's scorer takes them from the file that it is given", async () => {
    const output = scratch()("scores.jsonl");
    const scorer = await openScorer(at("imputer-integer"));
    await scoreRows(scorer, at("imputer-integer", "rows.parquet"), output);
    expectAnswers(readJsonLines(output), sparks("imputer-integer"));
  });

  test("fit saves those that it knew", () => {
    const [model, rows] = [scratch()("model"), at("fit-then-score", "rows.csv")];
    succeed("fit", at("fit-then-score", "pipeline.json"), "-i", rows, "-o", model);
    expect(scores(model, rows)[4].prediction).toBeCloseTo(210, 6);
  });

  test("an Imputer asks for a type only where a row needs it", () => {
    const model = at("imputer-integer");
    expectAnswers(scores(model, csv("id,children\n1,2\n")), [{ prediction: 200 }]);
    const filled = scores(model, csv("id,children\n1,2.5\n2,\n"));
    expectAnswers(filled, [{ prediction: 250 }, { prediction: 180 }]);
    for (const mode of ["fail", "skip", "mark"]) {
      const run = pipeport(
        "score",
        model,
        "-i",
        csv("id,children\n1,2\n2,\n"),
        "--on-invalid",
        mode,
      );
      expectRefusal(run, '"children"', "--schema");
    }
    expectRefusal(pipeport("convert", model, "-o", scratch()("m.onnx")), "--schema");
  });

  test.each([
    ["concat('n', CAST(x AS STRING)) AS y", "x\n1\n"],
    ["CAST(x AS STRING) AS y", "x\n2.5\n"],
    ["x * x AS y", "x\n100000\n"],
    ["x >= 0.7 AS y", "x\n0.7\n"],
  ])("%s is refused for %j", async (list, rows) => {
    const model = await savedBy("4.1.0", sql(list));
    expectRefusal(pipeport("score", model, "-i", csv(rows)), "--schema");
    expect(scores(model, csv(rows), "--schema", "x double")).toHaveLength(1);
  });

  test("SQL that is the same for integers asks for nothing, and its file marks what could overflow", async () => {
    const model = await savedBy("4.1.0", sql("x * x AS y"));
    expect(scores(model, csv("x\n3\n"))).toEqual([{ y: 9 }]);
    const file = scratch()("model.onnx");
    await convert(model, file);
    const [small, large] = scores(file, csv("x\n3\n100000\n"), "--on-invalid", "mark");
    expect([small.y, large.$status]).toEqual([9, "invalid"]);
  });

  test("a value on a split asks whether it is a float, unless another row cannot be one", async () => {
    const stage = new Bucketizer().setInputCol("x").setOutputCol("y").setSplits([0, 0.7, 1]);
    const model = await savedBy("4.1.0", stage);
    expectRefusal(pipeport("score", model, "-i", csv("x\n0.7\n")), "float");
    expect(scores(model, csv("x\n0.7\n0.123456789012\n"))).toEqual([{ y: 1 }, { y: 0 }]);
  });

  test("an operator that takes no double makes only its own operand whole", async () => {
    const model = await savedBy("4.1.0", sql("k & 1 AS odd, x / 2 AS half"));
    const { stdout, stderr } = pipeport("score", model, "-i", csv("k,x\n3,5\n"));
    expect(stderr).toContain("k integer, x double");
    expect(jsonLines(stdout)).toEqual([{ odd: 1, half: 2.5 }]);
  });
});

describe("an MLflow signature", () => {
  const mlflow = (name: string, file = "model") => fixture("engine-faults", `mlflow-${name}`, file);

  test.each(["date-as-timestamp", "int-as-double"])(
    "gives way to the rows and the labels in %s",
    (name) => {
      const expected = readJsonLines(mlflow(name, "expected.jsonl"));
      expectAnswers(scores(mlflow(name), mlflow(name, "input.jsonl")), expected);
    },
  );

  test.each(["date-as-timestamp", "int-as-double-b"])("does not settle %s", (name) => {
    expectRefusal(pipeport("convert", mlflow(name), "-o", scratch()("m.onnx")), "--schema");
  });
});

describe("the time zone", () => {
  const rows = at("zone-default", "rows.csv");

  test("is asked for where an output hangs on it", () => {
    expectRefusal(pipeport("score", at("zone-default"), "-i", rows), "--time-zone");
    const given = scores(at("zone-default"), rows, "--time-zone", "America/New_York");
    expectAnswers(given, sparks("zone-default"));
  });

  test("is not asked for where none does", async () => {
    const model = await savedBy("4.1.0", sql("hour(ts) AS h, year(day) AS y"));
    const flags = ["--schema", "ts timestamp, day date", "--select", "y"];
    expect(scores(model, csv("day\n2024-03-01\n"), ...flags)).toEqual([{ y: 2024 }]);
  });

  test("is asked for to read a time with no offset, even where no calendar is involved", async () => {
    const model = await savedBy("4.1.0", sql("CAST(ts AS LONG) AS y"));
    const flags = ["--schema", "ts timestamp"];
    expect(scores(model, csv("ts\n1970-01-01T02:00:00+01:00\n"), ...flags)).toEqual([{ y: 3600 }]);
    const clock = csv("ts\n1970-01-01 02:00:00\n");
    expectRefusal(pipeport("score", model, "-i", clock, ...flags), "--time-zone");
    expect(scores(model, clock, ...flags, "--time-zone", "+01:00")).toEqual([{ y: 3600 }]);
  });

  test("cannot change under a watch", () => {
    const [inbox, out] = [dirname(csv("ts\n2024-01-15T09:00:00Z\n")), scratch()("out")];
    const watch = (zone: string) =>
      pipeport(
        "score",
        at("zone-default"),
        "--watch",
        inbox,
        "-o",
        out,
        "--once",
        "--settle",
        "0",
        "--time-zone",
        zone,
      );
    expect(watch("UTC").status).toBe(0);
    expect(watch("Asia/Tokyo").stderr).toContain("another --time-zone");
  });

  test("is given to a loaded pipeline as it loads", async () => {
    const table = Table.fromRows([{ ts: "2024-01-15T14:00:00Z" }], "ts timestamp");
    const open = await PipelineModel.load(at("zone-default"));
    expect(() => open.transform(table)).toThrow("--time-zone");
    const zoned = await PipelineModel.load(at("zone-default"), { timeZone: "America/New_York" });
    expect(zoned.transform(table).cell("h", 0)).toBe(9);
  });
});

describe("ANSI mode", () => {
  test("is asked for by the first row that hangs on it", () => {
    const [model, flags] = [at("ansi-off"), ["--select", "n", "--select", "few"]];
    expect(scores(model, csv('id,tags\n1,"a,b"\n'), ...flags)).toEqual([{ n: 2, few: 0 }]);
    const rows = at("ansi-off", "rows.csv");
    expectRefusal(pipeport("score", model, "-i", rows, ...flags), "--ansi or --no-ansi");
    expect(scores(model, rows, ...flags, "--no-ansi")).toEqual(sparks("ansi-off"));
  });

  test("a row that throws only in ANSI mode is invalid for Spark 4, and is asked about for Spark 3", async () => {
    const [rows, flags] = [csv("a,b\n1,0\n"), ["--schema", "a double, b double"]];
    const [four, three] = [
      await savedBy("4.1.0", sql("a / b AS y")),
      await savedBy("3.5.0", sql("a / b AS y")),
    ];
    expect(scores(four, rows, ...flags, "--on-invalid", "mark")[0].$status).toBe("invalid");
    succeed("convert", four, ...flags, "-o", scratch()("m.pmml"));
    expectRefusal(pipeport("score", three, "-i", rows, ...flags), "--no-ansi");
    expectRefusal(pipeport("convert", three, ...flags, "-o", scratch()("m.pmml")), "--no-ansi");
  });

  test("SQL that is the same in both modes gives the same file, told or not", async () => {
    const [model, out] = [await savedBy("3.5.0", sql("ln(a) + b AS y")), scratch()];
    const schema = "a double, b double";
    await convert(model, out("open.pmml"), { schema });
    await convert(model, out("told.pmml"), { schema, ansi: false });
    expect(readFileSync(out("open.pmml"), "utf8")).toBe(readFileSync(out("told.pmml"), "utf8"));
  });
});

test("an unknown param is refused, unless it is named as harmless", () => {
  const [model, rows] = [at("unknown-param"), at("unknown-param", "rows.csv")];
  const { status, stderr } = pipeport("score", model, "-i", rows);
  const [, name] = /--harmless-param (\w+)/.exec(stderr) ?? [];
  expect(status).toBe(3);
  expectAnswers(scores(model, rows, "--harmless-param", name)[0], { prediction: 10 });
});

test("probes has a column that Spark reads though no output needs it", () => {
  const own = (file: string) => fixture("engine-faults", "probes-omit-column", file);
  const rows = scratch()("rows.jsonl");
  succeed("probes", own("model"), "--schema", own("schema.json"), "-o", rows);
  expect(readJsonLines(rows)[0]).toHaveProperty("kind");
});

test("Flink's Imputer is refused where it would read another column than it names", () => {
  const model = fixture("flink-2.3", "flink-impute-svc", "model.zip");
  const flags = ["--schema", "x double, gappy double, holey double", "--select", "features"];
  const run = pipeport("score", model, "-i", at("flink-imputer", "rows.csv"), ...flags);
  expectRefusal(run, "reads the table's column 1");
});
