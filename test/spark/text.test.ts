import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import {
  CountVectorizerModel,
  FeatureHasher,
  HashingTF,
  PipelineModel,
  RegexTokenizer,
  StopWordsRemover,
  Tokenizer,
} from "pipeport";
import { describe, expect, test } from "vitest";
import { answersIn, expectInEveryForm, pipelineOf } from "../support/forms.js";
import { scratch } from "../support/pipeport.js";
import { rowsOf } from "../support/spark-stages.js";

// Each answer is one that Spark gave to the differential tester.

test("FeatureHasher fails on a text whose name it has in another case", () => {
  const model = pipelineOf(new FeatureHasher().setInputCols(["KIND"]).setOutputCol("y"));
  expect(() => model.compile({ schema: "kind string" })).toThrow("on which Spark fails");
});

test.each([
  [[], []],
  [["a"], [2]],
])("the vocabulary %j, after no stop word is removed", async (vocabulary, y) => {
  const model = pipelineOf(
    new Tokenizer().setInputCol("s").setOutputCol("all"),
    new StopWordsRemover().setInputCol("all").setOutputCol("kept").setStopWords([]),
    new CountVectorizerModel({ vocabulary }).setInputCol("kept").setOutputCol("y"),
  );
  await expectInEveryForm(
    model,
    { schema: "s string" },
    [{ s: "a b a" }],
    [{ y }],
    ["pipeline", "onnx"],
  );
});

describe("text", () => {
  test("matching tokens keeps punctuation out, and takes Java's first match", async () => {
    const tokenizer = new RegexTokenizer()
      .setInputCol("x")
      .setOutputCol("words")
      .setGaps(false)
      .setPattern("\\w+");
    await expectInEveryForm(
      tokenizer,
      {},
      rowsOf("Hi, you!"),
      [{ words: ["hi", "you"] }],
      ["pipeline", "onnx"],
    );
    tokenizer.setPattern("a|ab");
    await expectInEveryForm(tokenizer, {}, rowsOf("ab"), [{ words: ["a"] }], ["pipeline", "onnx"]);
  });

  test("a model saved before Spark 3.0 keeps the older hash", async () => {
    const at = scratch();
    await pipelineOf(
      new HashingTF().setInputCol("x").setOutputCol("counts").setNumFeatures(1000),
    ).save(at("model"));
    const slotsOf = async () => {
      const [{ counts }] = await answersIn(
        "pipeline",
        await PipelineModel.load(at("model")),
        {},
        rowsOf(["hello"]),
      );
      return counts.indices;
    };
    // Asked of Spark's two functions: ml.feature.HashingTF.indexOf and mllib.feature.HashingTF.indexOf.
    expect(await slotsOf()).toEqual([889]);
    for (const name of readdirSync(at("model"), { recursive: true }).filter((path) =>
      /metadata.part-/.test(path),
    )) {
      const text = readFileSync(at("model", name), "utf8");
      writeFileSync(
        at("model", name),
        text.replace(/"sparkVersion":"[^"]*"/, '"sparkVersion":"2.4.8"'),
      );
    }
    expect(await slotsOf()).toEqual([48]);
  });
});
