// The answers are JPMML-Evaluator's, but where a test says otherwise.
import { describe, expect, test } from "vitest";
import { readPmml } from "../../packages/engines/pmml/src/read.js";
import { nodesOf, rootsOf } from "../../packages/plan/src/index.js";
import { expectInEveryForm, INVALID } from "../support/forms.js";

const apply = (name: string, ...operands: string[]) =>
  `<Apply function="${name}">${operands.join("")}</Apply>`;
const ref = (name: string) => `<FieldRef field="${name}"/>`;
const constant = (value, type?: string) =>
  `<Constant${type ? ` dataType="${type}"` : ""}>${value}</Constant>`;
const input = (name: string, type: string, levels: unknown[] = []) =>
  `<DataField name="${name}" optype="${levels.length ? "ordinal" : "categorical"}" dataType="${type}">
    ${levels.map((level) => `<Value value="${level}"/>`).join("")}</DataField>`;
const derived = (name: string, type: string, body: string) =>
  `<DerivedField name="${name}" optype="categorical" dataType="${type}">${body}</DerivedField>`;
const document = (inputs: string, rest: string) =>
  `<PMML version="4.4"><Header/><DataDictionary>${inputs}</DataDictionary>${rest}</PMML>`;
const deriving = (inputs: string, ...fields: string[]) =>
  document(inputs, `<TransformationDictionary>${fields.join("")}</TransformationDictionary>`);

function expectAnswers(text: string, rows, expected, forms = ["pipeline", "onnx"]) {
  const names = Object.keys(expected.find((row) => row !== INVALID) ?? {});
  const plan = readPmml(text).plan(names);
  return expectInEveryForm({ compile: () => ({ plan }) }, {}, rows, expected, forms);
}

/** One expression, and its value in each row. */
function expectValues(inputs: string, type: string, body: string, cases, forms?: string[]) {
  const expected = cases.map(([, r]) => (r === INVALID ? r : { r }));
  const rows = cases.map(([row]) => row);
  return expectAnswers(deriving(inputs, derived("r", type, body)), rows, expected, forms);
}

test.each([
  ["equal", ref("x"), constant(0.1)],
  ["lessOrEqual", ref("x"), constant(0.1, "double")],
  ["isIn", ref("x"), constant(0.1)],
  // By the standard, in which such a constant is a float.
  ["greaterOrEqual", constant(0.1), ref("x")],
])("%s takes a float for the constant that spells it", (name, ...operands) =>
  expectValues(input("x", "float"), "boolean", apply(name, ...operands), [[{ x: 0.1 }, true]]),
);

describe("an ordinal field of numbers", () => {
  const inputs = input("a", "double", [3.5, 2, 1]) + input("k", "double");

  test("has no order beside a number that is no level", () =>
    expectValues(inputs, "boolean", apply("lessThan", ref("a"), ref("k")), [
      [{ a: 3.5, k: 2 }, true],
      [{ a: 1, k: 2 }, false],
      [{ a: 1, k: 5 }, INVALID],
    ]));

  test("is refused where the file itself compares it with one", () => {
    const text = deriving(
      inputs,
      derived("r", "boolean", apply("lessThan", ref("a"), constant(5))),
    );
    expect(() => readPmml(text)).toThrow('the order of "5", which is no level');
  });
});

test("a substring's bounds may vary, and must lie in the text's range", () =>
  expectValues(
    input("s", "string") + input("n", "integer"),
    "string",
    apply("substring", ref("s"), ref("n"), constant(2)),
    [
      [{ s: "abcd", n: 2 }, "bc"],
      [{ s: "abcd", n: 9 }, ""],
      [{ s: "abcd", n: 0 }, INVALID],
    ],
  ));

test("a bound that is no number is a fault", () => {
  const body = apply("substring", ref("s"), constant(1), constant("FMTWIDTH"));
  expect(() => readPmml(deriving(input("s", "string"), derived("r", "string", body)))).toThrow(
    /"substring" needs a number/,
  );
});

test("SAS's BESTw. spells a whole number that fits, as PMML4S does", () => {
  const best = `<DefineFunction name="best" optype="categorical" dataType="string">
    <ParameterField name="FMTWIDTH"/><ParameterField name="given"/>
    ${apply("formatNumber", ref("given"), constant("FMTWIDTH"))}</DefineFunction>`;
  const call = derived("r", "string", apply("best", constant(3), ref("x")));
  return expectAnswers(
    deriving(input("x", "double"), best, call),
    [-12, 2.5, 1000].map((x) => ({ x })),
    [{ r: "-12" }, INVALID, INVALID],
  );
});

test.each([
  ["date", "2021-03-04", 36_979_200],
  ["date", "2020-02-29", 5_097_600],
  ["dateTime", "2021-03-04T10:20", 37_016_400],
  ["dateTime", "2021-03-04T10:20:30.75", 37_016_430],
])("a %s is read from the text %s, and from no other spelling", (type, s, r) => {
  const seconds = apply("dateSecondsSinceYear", ref("d"), constant(2020));
  const text = deriving(
    input("s", "string"),
    derived("d", type, ref("s")),
    derived("r", "integer", seconds),
  );
  const wrong = [s.replace(/-\d\d-\d\d/, "-02-30"), s.replace("-0", "-"), `${s}Z`];
  const rows = [s, ...wrong].map((each) => ({ s: each }));
  return expectAnswers(text, rows, [{ r }, INVALID, INVALID, INVALID]);
});

test("a date is formatted by its day of the year and of the week, as strftime does", () =>
  expectValues(
    input("d", "date"),
    "string",
    apply("formatDatetime", ref("d"), constant("%j %u %w")),
    [
      [{ d: "2021-03-07" }, "066 7 0"],
      [{ d: "2020-12-31" }, "366 4 4"],
    ],
  ));

describe("TextIndex", () => {
  const WORD = String.raw`x-wordRE="(?u)\b\w\w+\b"`;
  const BETWEEN = String.raw`(\W+)(a|the|of)(\W+)`;
  const PUNCTUATED = String.raw`(^|\s+)\p{Punct}*(a|the|of)\p{Punct}*(\s+|$)`;
  const rule = (from: string, to = " ", more = "") =>
    `<TextIndexNormalization recursive="true" ${more}><InlineTable><row><string>${from}</string>
    <stem>${to}</stem><regex>true</regex></row></InlineTable></TextIndexNormalization>`;
  const count = (term: string, attributes: string, rules = "") =>
    `<TextIndex textField="s" ${attributes}>${rules}${constant(term, "string")}</TextIndex>`;
  const expectCounts = (body: string, counts: Record<string, unknown>, forms?: string[]) => {
    const cases = Object.entries(counts).map(([s, found]) => [{ s }, found]);
    return expectValues(input("s", "string"), "integer", body, cases, forms);
  };

  test("a word that a pattern finds keeps its punctuation", () =>
    expectCounts(count("a", String.raw`x-wordRE="\w+"`), { "a_b _a_ a, A": 2 }));

  test("a stop word at an end of the text stays, unless the rule reaches there", async () => {
    await expectCounts(count("the", WORD, rule(BETWEEN)), { "the xx the": 2, " the xx": 0 });
    await expectCounts(count("the", "", rule(PUNCTUATED)), { "the x (the)": 0, "x «the» y": 1 });
  });

  test("a rule minds case as its TextIndex does, unless it says otherwise", async () => {
    const texts = (upper: number) => ({ "x, the a of, y": 1, "x THE y": upper });
    await expectCounts(count("x y", "", rule(PUNCTUATED)), texts(1));
    await expectCounts(count("x y", 'isCaseSensitive="true"', rule(PUNCTUATED)), texts(0));
    await expectCounts(count("x y", "", rule(PUNCTUATED, " ", 'isCaseSensitive="true"')), texts(0));
  });

  test("where removing a stop word cuts an accented word, only a file has no answer", async () => {
    const body = count("caf", WORD, rule(BETWEEN));
    await expectCounts(body, { "café the yy": 1, "café yy": 0 }, ["pipeline"]);
    await expectCounts(body, { "café the yy": INVALID, "café yy": 0 }, ["onnx"]);
  });

  test("any other recursive rule is scored, and marks a text on which it does not end", async () => {
    await expectCounts(count("ab", "", rule("aa", "a")), { aaaaaaab: 1 }, ["pipeline"]);
    await expectCounts(count("b", "", rule("^a", "aa")), { b: 1, a: INVALID }, ["pipeline"]);
  });

  test("a logarithm on each term is a few operations on a vector", async () => {
    const terms = Array.from({ length: 200 }, (_, at) => `w${at}`);
    const fields = terms.map((term) => {
      const damped = apply("+", apply("ln", count(term, "")), constant(1));
      const isThere = apply("greaterThan", count(term, ""), constant(0));
      return derived(term, "double", apply("if", isThere, damped, constant(0, "double")));
    });
    const predictors = terms.map(
      (term, at) => `<NumericPredictor name="${term}" coefficient="${at}"/>`,
    );
    const text = document(
      input("s", "string"),
      `<RegressionModel functionName="regression"><MiningSchema><MiningField name="s"/></MiningSchema>
      <LocalTransformations>${fields.join("")}</LocalTransformations>
      <RegressionTable intercept="0">${predictors.join("")}</RegressionTable></RegressionModel>`,
    );
    expect(nodesOf(rootsOf(readPmml(text).plan())).length).toBeLessThan(60);
    await expectAnswers(text, [{ s: "w3 w7 w3" }], [{ prediction: 3 * (Math.LN2 + 1) + 7 }]);
  });
});

describe("float arithmetic", () => {
  const inFloat = (element: string, body: string) =>
    `<${element} functionName="regression" x-mathContext="float">
    <MiningSchema><MiningField name="a"/><MiningField name="b"/></MiningSchema>${body}</${element}>`;
  const inputs = input("a", "float") + input("b", "float");

  test("0.9 and 0.1 make 1", () => {
    const table = `<RegressionTable intercept="0">
      <NumericPredictor name="a" coefficient="1"/><NumericPredictor name="b" coefficient="1"/></RegressionTable>`;
    const text = document(inputs, inFloat("RegressionModel", table));
    return expectAnswers(text, [{ a: 0.9, b: 0.1 }], [{ prediction: 1 }]);
  });

  test("trees are added as floats, one by one", () => {
    const segments = [2 ** 24, 1, 1, -(2 ** 24)].map((score) => {
      const sides = `<Node score="${score}"><SimplePredicate field="a" operator="lessThan" value="1"/></Node>`;
      const root = `<Node><True/>${sides}<Node score="1"><True/></Node></Node>`;
      return `<Segment><True/>${inFloat("TreeModel", root)}</Segment>`;
    });
    const sum = `<Segmentation multipleModelMethod="sum">${segments.join("")}</Segmentation>`;
    const rows = [0, 2].map((a) => ({ a, b: 0 }));
    const expected = [0, 4].map((prediction) => ({ prediction }));
    return expectAnswers(document(inputs, inFloat("MiningModel", sum)), rows, expected);
  });

  test("a weighted median is refused", () => {
    const segment = `<Segment><True/>${inFloat("TreeModel", '<Node score="1"><True/></Node>')}</Segment>`;
    const median = `<Segmentation multipleModelMethod="weightedMedian">${segment}</Segmentation>`;
    expect(() => readPmml(document(inputs, inFloat("MiningModel", median))).plan()).toThrow(
      "a weighted median in float arithmetic",
    );
  });
});

test("a node of 5,000 children sends each row to its own", () => {
  const nodes = Array.from(
    { length: 5000 },
    (_, at) =>
      `<Node score="${at}"><SimplePredicate field="x" operator="lessOrEqual" value="${at}"/></Node>`,
  );
  const text = document(
    input("x", "double"),
    `<TreeModel functionName="regression"><MiningSchema><MiningField name="x"/></MiningSchema>
    <Node><True/>${nodes.join("")}</Node></TreeModel>`,
  );
  const scores = [0, 999, 1000, 1001, 3456, 4999];
  const rows = scores.map((x) => ({ x }));
  return expectAnswers(
    text,
    rows,
    scores.map((prediction) => ({ prediction })),
  );
});
