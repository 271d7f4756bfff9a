import { expect, test } from "vitest";
import { answersIn, expectInEveryForm, INVALID } from "../support/forms.js";
import { selecting } from "../support/sql.js";

const options = {
  schema: "tags array<string>, nums array<int>, xs array<double>, s string, t string, k int",
  ansi: false,
};
const ROWS = [
  {
    tags: ["b", "", "Ab", "b"],
    nums: [3, 1, 3, 2],
    xs: [0.5, -2, 8],
    s: "ann lee, 12-345",
    t: "lee",
    k: 2,
  },
  { tags: ["😀"], nums: [-7], xs: [1.5], s: "😀é 7", t: "é", k: -1 },
  { tags: [], nums: [], xs: [], s: "", t: "", k: 1 },
  { tags: ["x", "y"], nums: [0, 5], xs: [0, 0], s: null, t: "x", k: null },
];

/** `answers` are those of Spark 4.3. */
function expectAnswers(expression: string, answers: unknown[], forms?: string[]) {
  return expectInEveryForm(
    selecting(expression),
    options,
    ROWS,
    answers.map((r) => ({ r })),
    forms,
  );
}

test.each([
  ["size(split(s, '[ ,-]+'))", [4, 2, 1, -1]],
  ["split(s, ' ')[0]", ["ann", "😀é", "", null]],
  ["try_element_at(split(s, r'\\W+'), k)", ["lee", "7", "", null]],
  ["size(split(s, '(?=[al])'))", [2, 1, 1, -1]],
  ["array_contains(split(s, ' '), 'ann')", [true, false, false, null]],
  ["size(filter(split(s, ' '), w -> length(w) > 1 AND w NOT LIKE 'a%'))", [2, 1, 0, -1]],
  ["split_part(s, ' ', k)", ["lee,", "7", "", null]],
  ["try_element_at(regexp_extract_all(s, r'(\\d)\\d*'), -1)", ["3", "7", null, null]],
  ["regexp_count(s, '[a-z]+?')", [6, 0, 0, null]],
  ["regexp_extract(s, r'(\\d+)-(\\d+)', 2)", ["345", "", "", null]],
  ["regexp_replace(s, r'(\\w+) (\\w+)', '$2 $1')", ["lee ann, 12-345", "😀é 7", "", null]],
  ["regexp_instr(s, '(?<= )[0-9]')", [10, 4, 0, null]],
  ["substring(s, k, k + 3)", ["nn le", "7", "", null]],
  ["right(s, k)", ["45", "", "", null]],
  ["instr(s, t)", [5, 2, 1, null]],
  ["locate('e', s, k)", [6, 0, 0, 0]],
  ["endswith(s, t)", [false, false, true, null]],
  ["overlay(s, t, k)", ["aleelee, 12-345", "é😀é 7", "", null]],
  ["lpad(t, k + 4, 'ab')", ["abalee", "abé", "ababa", null]],
  ["octet_length(s)", [15, 8, 0, null]],
  ["find_in_set(t, 'x,lee')", [2, 0, 0, 1]],
  ["array_max(array(k, length(s), 1))", [15, 4, 1, 1]],
  ["get(filter(array(s, t, 'z'), w -> w <> ''), k)", ["z", null, null, null]],
  ["aggregate(array(k, 2), 1, (product, n) -> product * n)", [4, -2, 2, null]],
])("%s goes to both formats", (expression, answers) => expectAnswers(expression, answers));

test.each([
  ["size(tags)", [4, 1, 0, 2]],
  ["try_element_at(tags, k)", ["", "😀", null, null]],
  ["get(xs, k)", [8, null, null, null]],
  ["array_contains(tags, t)", [false, false, false, true]],
  ["array_position(nums, 2)", [4, 0, 0, 0]],
  ["array_min(nums)", [1, -7, null, 0]],
  ["array_max(xs)", [8, 1.5, null, 0]],
  ["array_join(slice(tags, coalesce(k, 1), 2), '+')", ["+Ab", "😀", "", "x+y"]],
  ["size(array_distinct(concat(nums, array(k, 3))))", [3, 3, 2, 4]],
  ["array_distinct(transform(tags, w -> lower(w)))", [["b", "", "ab"], ["😀"], [], ["x", "y"]]],
  ["aggregate(xs, 0D, (sum, x) -> sum + x * k, sum -> sum / 2)", [6.5, -0.75, 0, null]],
  ["exists(nums, n -> n > k)", [true, false, false, null]],
  ["forall(tags, w -> length(w) = 1)", [false, true, true, true]],
  ["size(filter(nums, (n, at) -> exists(xs, x -> x > n + at)))", [4, 1, 0, 0]],
  ["array_join(zip_with(tags, nums, (w, n) -> w || n), ',')", ["b3,1,Ab3,b2", "😀-7", "", "x0,y5"]],
  ["array_max(if(k > 1, nums, array(k)))", [3, -1, 1, null]],
  ["initcap(s)", ["Ann Lee, 12-345", "😀é 7", "", null]],
  ["reverse(s)", ["543-21 ,eel nna", "7 é😀", "", null]],
])("%s goes to ONNX", (expression, answers) =>
  expectAnswers(expression, answers, ["pipeline", "onnx"]),
);

test.each([
  ["onnx", "transform(nums, n -> n + 1)", "an array of numbers"],
  ["onnx", "array(s, t)", "may hold a null"],
  ["onnx", "split(s, ' ')", "has no null array"],
  ["onnx", "size(transform(tags, w -> array(w)))", "only lists of texts or of numbers"],
  ["onnx", "regexp_extract(s, '(?:(a)|b)+', 1)", "a group that repeats"],
  ["onnx", "regexp_count(s, '(?<=ab)c')", "a look-behind of more than one"],
  ["pmml", "size(tags)", "PMML has no arrays"],
  ["pmml", "array_max(split(s, ' '))", "PMML has no loops"],
])("%s refuses %s", async (form, expression, cause) => {
  await expect(answersIn(form, selecting(expression), options, ROWS)).rejects.toThrow(cause);
});

test.each([
  ["size(xs)", { xs: [1, Number.NaN] }, 2],
  ["isnan(array_max(xs))", { xs: [1, Number.NaN] }, true],
  ["size(tags)", { tags: ["a", null] }, 2],
  ["array_max(xs) + size(nums)", { xs: [1, null], nums: [null] }, 2],
  ["size(tags)", { tags: null }, -1],
  ["transform(tags, w -> upper(w))", { tags: [null, "a", null] }, [null, "A", null]],
])("ONNX's sentinels keep %s of %o from padding", (expression, row, r) =>
  expectInEveryForm(selecting(expression), options, [row], [{ r }], ["pipeline", "onnx"]),
);

test("a lambda throws in a file only for an item that it is handed", async () => {
  const model = selecting("exists(nums, n -> 6 div n = 2)");
  const rows = [[3, 0], [1, 0], [1], []].map((nums) => ({ nums }));
  const expected = [{ r: true }, INVALID, { r: false }, { r: false }];
  await expectInEveryForm(model, { ...options, ansi: true }, rows, expected, ["pipeline", "onnx"]);
});

test.each([
  ["pmml", "split(s, ' ')[0]", { s: "a\ue000 b" }],
  ["pmml", "instr(s, t)", { s: "a\ue000", t: "b" }],
  ["pmml", "substring(s, k)", { s: "a".repeat(5000), k: 4999 }],
  ["pmml", "split_part(s, ' ', k)", { s: "a ".repeat(300), k: 299 }],
])("%s has no answer to %s for a row that it cannot hold", async (form, expression, row) => {
  expect(await answersIn(form, selecting(expression), options, [row])).toMatchObject([INVALID]);
});

test.each([
  "a|ab",
  "ab|a",
  "(a*)(ab)?b",
  "a*?",
  "a{2,3}?b?",
  "x*",
  "^a|b$",
  "(?m)^.",
  "\\b\\w",
  "a(?!b)",
  "(?<!a)b+",
  "(a|b)(?=.*😀)",
  "[^a]{2}|(a)",
])("each file finds Java's matches of %s", async (pattern) => {
  const group = pattern.includes("(a") ? "$1" : "";
  const model = selecting(`regexp_replace(s, r'${pattern}', '<$0${group}>')`);
  const rows = ["", "aaab", "abab b\nba\n", "bb a-a 😀"].map((s) => ({ s }));
  await expectInEveryForm(
    model,
    options,
    rows,
    (await answersIn("pipeline", model, options, rows)).map((row) => (row.$status ? INVALID : row)),
    ["pmml", "onnx"],
  );
});
