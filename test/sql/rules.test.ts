import { VectorAssembler } from "pipeport";
import { describe, expect, test } from "vitest";
import { RULES } from "../../packages/sql/src/rules/index.js";
import { expectInEveryForm, INVALID, pipelineOf } from "../support/forms.js";
import { answerOn, NO_ANSWER, selecting, THROWS } from "../support/sql.js";

const [NAN, ODD] = [Number.NaN, 2 ** 24 + 1];

/** For each rule: an engine that has it, and queries with a row and an answer. A pattern is a refusal. */
const TABLES: Record<keyof typeof RULES, [string, [string, object, unknown][]]> = {
  foldsConstantsLoosely: [
    "flink",
    [
      ["y + CAST(SQRT(0.5) AS FLOAT)", {}, /more than seven digits/],
      ["COALESCE(y, CAST(2.5 AS INT))", {}, /the constant 2.5/],
      ["COALESCE(y, CAST(0.1 AS FLOAT))", {}, /beside a wider type/],
      ["COALESCE(y, CAST(0.5 AS FLOAT))", {}, 0.5],
      ["COALESCE(y, CAST(2.0 AS INT))", {}, 2],
    ],
  ],
  computesRepeatsEarly: [
    "4.3.0",
    [
      ["k <> 0 AND 1 / k BETWEEN 0 AND 1", { k: 0 }, NO_ANSWER],
      ["k <> 0 AND 1 / k > 0 AND 1 / k < 1", { k: 0 }, NO_ANSWER],
      ["k <> 0 AND 1 / k > 0 AND 1 / k < 1", { k: 2 }, true],
      ["k <> 0 AND 1 / k > 0", { k: 0 }, false],
      ["k = nullif(int(s), 1)", { s: "x" }, NO_ANSWER],
      ["1 / k + 1 / k", { k: 0 }, THROWS],
      ["if(k <> 0, 1 / k BETWEEN 0 AND 1, false)", { k: 0 }, false],
      [
        "SELECT k <> 0 AND 1 / k > 0 AS q, k <> 0 AND 1 / k < 1 AS r FROM __THIS__",
        { k: 0 },
        NO_ANSWER,
      ],
      ["SELECT 1 AS r FROM __THIS__ WHERE k = 0 OR 1 / k BETWEEN 0 AND 1", { k: 0 }, 1],
    ],
  ],
  settlesByType: [
    "3.5.10",
    [
      ["m >= 9223372036854775807.5", {}, NO_ANSWER],
      ["m >= 9223372036854775807.5", { m: 1 }, false],
      ["m >= 2.5", {}, null],
    ],
  ],
  rewritesTests: [
    "flink",
    [
      ["y > 1", { y: NAN }, false],
      ["y > 0.5", { y: NAN }, true],
      ["NOT y > 1", { y: NAN }, NO_ANSWER],
      ["NOT y > 1", { y: 0 }, true],
      ["(y > 1) = FALSE", { y: NAN }, NO_ANSWER],
      ["(NOT y > 1) IS FALSE", { y: NAN }, NO_ANSWER],
      ["SELECT NOT big AS r FROM (SELECT y > 1 AS big FROM __THIS__)", { y: NAN }, NO_ANSWER],
      [
        "SELECT big OR y <= 1 AS r FROM (SELECT y, y > 1 AS big FROM __THIS__)",
        { y: NAN },
        NO_ANSWER,
      ],
      ["CASE WHEN y < 1 THEN 1 WHEN y >= 1 THEN 1 ELSE 0 END", { y: NAN }, NO_ANSWER],
      ["CASE WHEN y < 1 THEN 0 WHEN y < 2 THEN 1 ELSE 2 END", { y: NAN }, 2],
      ["y < 1 OR y >= 1", { y: NAN }, NO_ANSWER],
      ["y > 1.5 AND y > 1", { y: NAN }, NO_ANSWER],
      ["y < 1 OR y > 2 OR y BETWEEN 1 AND 2", { y: NAN }, NO_ANSWER],
      ["y IN (1 + 1, 7) OR y > 0.5", { y: NAN }, NO_ANSWER],
      ["y NOT BETWEEN -2.5 AND 1 + 1", { y: NAN }, NO_ANSWER],
      ["y BETWEEN -2.5 AND 1 + 1", { y: NAN }, false],
      ["y <> 1 AND y <> 2", { y: NAN }, true],
      ["y <= 0.5 OR y > 1", { y: 1 }, false],
      ["y BETWEEN 0 AND 0.5", { y: -0 }, NO_ANSWER],
      ["y = 0 OR y = 2", { y: -0 }, NO_ANSWER],
      ["CEIL(y) IN (0, 2)", { y: -0.5 }, true],
      ["y >= y", { y: NAN }, true],
      ["y <> y", { y: NAN }, false],
      ["IFNULL(y, y) >= y", { y: NAN }, NO_ANSWER],
      ["CASE WHEN y IS NULL THEN 1e0 ELSE y END <> y", { y: NAN }, NO_ANSWER],
      ["CAST(y AS FLOAT) >= 2.5 OR CAST(y AS FLOAT) IN (2.5, 1, -1.5)", { y: -1.5 }, true],
      ["CAST(y AS FLOAT) > 1 OR CAST(y AS FLOAT) IN (0.1, 7)", {}, /rounds a fraction/],
      ["k > 0 AND k NOT IN (2.5, 7)", {}, /cuts or rounds a fraction/],
      ["s >= 'a ' OR k > 1", {}, /ends in a blank/],
    ],
  ],
  mergesCases: [
    "3.5.10",
    [
      ["lower(upper(s))", { s: "Straße" }, NO_ANSWER],
      ["lower(upper(s))", { s: "Ab" }, "ab"],
      ["lower(upper(s))", {}, null],
      ["upper(s) ILIKE s", { s: "Straße" }, NO_ANSWER],
      ["lower(trim(upper(s)))", { s: "Straße" }, "strasse"],
      ["SELECT lower(u) AS r FROM (SELECT upper(s) AS u FROM __THIS__)", { s: "ß" }, NO_ANSWER],
    ],
  ],
  mergesCasts: [
    "4.3.0",
    [
      ["double(float(k))", { k: ODD }, NO_ANSWER],
      ["double(float(k))", { k: ODD + 1 }, ODD + 1],
      ["float(k)", { k: ODD }, ODD - 1],
      ["try_cast(m AS FLOAT) * y", { m: ODD, y: 1 }, NO_ANSWER],
      ["double(if(y > 0, float(k), 0F))", { k: ODD, y: 1 }, NO_ANSWER],
      ["double(if(y > 0, float(k), 0F))", { k: ODD, y: 0 }, 0],
      ["double(element_at(array(float(k)), 1))", { k: ODD }, NO_ANSWER],
      ["double(float(k) + 0F)", { k: ODD }, ODD - 1],
      ["SELECT double(f) AS r FROM (SELECT float(k) AS f FROM __THIS__)", { k: ODD }, NO_ANSWER],
    ],
  ],
};

describe.each(Object.keys(RULES))("%s", (rule) => {
  const [engine, table] = TABLES[rule];
  test.each(table)("%s of %o", async (query, row, expected) => {
    const given = answerOn(engine, query, row);
    if (expected instanceof RegExp) await expect(given).rejects.toThrow(expected);
    else expect(await given).toBe(expected);
  });
});

test("a stage that reads a rounded whole number has no answer where the rounding shows", async () => {
  const assembler = new VectorAssembler().setInputCols(["r"]).setOutputCol("v");
  const model = pipelineOf(selecting("float(k)"), assembler);
  await expectInEveryForm(
    model,
    { schema: "k int" },
    [{ k: 7 }, { k: ODD }],
    [{ v: [7] }, INVALID],
  );
});
