import { RegexTokenizer } from "pipeport";
import { expect, test } from "vitest";
import { answersIn, expectInEveryForm, INVALID } from "../support/forms.js";

const options = { schema: "text string" };
const matching = (pattern: string) =>
  new RegexTokenizer()
    .setInputCol("text")
    .setOutputCol("words")
    .setGaps(false)
    .setToLowercase(false)
    .setPattern(pattern);

test.each([
  ["\\s is ASCII only", "\\S+", "a\u00a0b c\u2003d", ["a\u00a0b", "c\u2003d"]],
  ["\\w is ASCII only", "\\w+", "café 42", ["caf", "42"]],
  ["a POSIX class", "\\p{Punct}+", "a,!b…", [",!"]],
  ["classes can intersect", "[a-z&&[^aeiou]]+", "strength", ["str", "ngth"]],
  ["\\Q quotes", "\\Q.*\\E", "a.*b", [".*"]],
  ["(?i) folds ASCII only", "(?i)[kä]+", "kKäÄ", ["kKä"]],
  ["a dot stops at each of Java's line ends", ".+", "a\u0085b\rc", ["a", "b", "c"]],
  ["a dot takes a whole emoji", ".", "😀a", ["😀", "a"]],
  ["a look-behind", "(?<=#)\\w+", "#a b", ["a"]],
  ["the first alternative wins, and not the longest", "a|ab", "ab", ["a"]],
])("%s", (_name, pattern, text, words) =>
  expectInEveryForm(matching(pattern), options, [{ text }], [{ words }], ["pipeline", "onnx"]),
);

test("a text has no answer where Java 17 and 21 put a word's boundary in different places", async () => {
  const rows = ["au lait", "— au lait", "café"].map((text) => ({ text }));
  const expected = [{ words: ["au", "lait"] }, { words: ["au", "lait"] }, INVALID];
  await expectInEveryForm(matching("\\b\\w+\\b"), options, rows, expected, ["pipeline", "onnx"]);
});

test("a back reference is scored, and refused for ONNX", async () => {
  const [model, rows] = [matching("(.)\\1"), [{ text: "abb" }]];
  expect(await answersIn("pipeline", model, options, rows)).toEqual([{ words: ["bb"] }]);
  await expect(answersIn("onnx", model, options, rows)).rejects.toThrow("back reference");
});
