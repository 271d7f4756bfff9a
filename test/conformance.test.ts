import { basename, dirname } from "node:path";
import { findCases, verifyCase } from "@pipeport/runtime";
import { expect, test } from "vitest";
import { fixture } from "./pipeport.js";

const cases = ["spark-4.3", "spark-3.5", "split"]
  .flatMap((folder) => findCases(fixture(folder)))
  .filter((path) => /^(core|libsvm)-/.test(basename(path)) && !path.endsWith("indexer-boolean"));

test.each(cases.map((path) => [`${basename(dirname(path))}/${basename(path)}`, path]))(
  "%s gives the engine's answers in every form",
  async (_name, path) => {
    const { checks } = await verifyCase(path);
    expect(checks).toMatchObject(
      ["pipeline", "pmml", "onnx"].map((subject) => ({ subject, verdict: { agrees: true } })),
    );
  },
);
