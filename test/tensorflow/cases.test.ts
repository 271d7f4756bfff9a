import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { findCases, verify } from "@pipeport/conformance";
import { convert } from "@pipeport/convert";
import { expect, test } from "vitest";
import { fixture, scratch } from "../support/pipeport.js";

test.each(findCases(fixture("tensorflow")).map((path) => [basename(path), path]))(
  "%s gives TensorFlow's answers from an ONNX file",
  async (_name, folder) => {
    const { tolerance, records = [] } = JSON.parse(readFileSync(join(folder, "case.json"), "utf8"));
    const [file, expected] = [scratch()("model.onnx"), join(folder, "expected.jsonl")];
    await convert(join(folder, "model.zip"), file);
    // Alone in its batch, a row with no words makes sparse tensors with nothing in them.
    const runs = [
      ...["input.jsonl", records].flat().map((input) => ({ input: join(folder, input) })),
      { input: join(folder, "input.jsonl"), miniBatcher: { kind: "fixed", batchSize: 1 } as const },
    ];
    for (const run of runs) {
      const { checks } = await verify([file], { ...run, expected, tolerance });
      expect(checks).toMatchObject([{ verdict: { agrees: true, rowsLeftOut: 0 } }]);
    }
  },
);
