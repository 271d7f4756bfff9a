import { basename, dirname } from "node:path";
import { findCases, readCase, verify } from "@pipeport/conformance";
import { expect, test } from "vitest";
import { fixture } from "../support/pipeport.js";

const FOLDERS = ["flink-2.3", "spark-4.3", "spark-3.5", "split", "random", "boosters"];

/** Every refusal that is expected, with words of its cause. Any other is a failure. */
const REFUSALS: [RegExp, "pmml" | "onnx", string][] = [
  [/^(text-hashing|features-feature-hasher)/, "pmml", "no hash function"],
  [/^text-(counts-binary|counts-min-tf|n-grams|word2vec)$/, "pmml", "no arrays"],
  [/^(text-(regex|stop-words|tokenizer)|models-fp-growth)/, "pmml", "no arrays"],
  [/^models-lda/, "pmml", "no loops"],
  [/^(sql-casts-to-text|features-feature-hasher-categorical)$/, "onnx", "turns a double into text"],
  [/^sql-projection$/, "pmml", "the name of another field"],
  [/^sql-projection$/, "onnx", "the name of another value"],
  [/^flink-(text-hashing|feature-hasher)$/, "pmml", "no hash function"],
  [/^flink-(text-hashing|feature-hasher)$/, "onnx", "MurmurHash3 of UTF-16"],
  [/^flink-(text-counts|min-hash)$/, "pmml", "no arrays"],
  [/^flink-(vector-math|scaler-nan-sparse)$/, "pmml", "where it is sparse"],
  [/^flink-(vector-math|scaler-nan-sparse)$/, "onnx", "where it is sparse"],
];

const cases = FOLDERS.flatMap((folder) => findCases(fixture(folder))).concat(
  findCases(fixture("engine-faults")).filter((path) => basename(path).startsWith("xgb-")),
);

test.each(cases.map((path) => [`${basename(dirname(path))}/${basename(path)}`, path]))(
  "%s gives the engine's answers in every form",
  async (_name, path) => {
    const expected = ["pipeline", "pmml", "onnx"].map((subject) => {
      const cause = REFUSALS.find(
        ([names, format]) => format === subject && names.test(basename(path)),
      )?.[2];
      return cause
        ? { subject, refusal: expect.stringContaining(cause) }
        : { subject, verdict: { agrees: true } };
    });
    // XGBoost4J reads a sparse vector otherwise, so its files must be told.
    const given = /boosters.xgboost-|xgb-old/.test(path) ? { inputVectors: "dense" } : {};
    expect((await verify(...readCase(path, given))).checks).toMatchObject(expected);
  },
);
