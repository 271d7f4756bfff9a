import { basename, dirname } from "node:path";
import { findCases, readCase, verify } from "@pipeport/conformance";
import { expect, test } from "vitest";
import { fixture } from "../support/pipeport.js";

/** The cases that PMML cannot hold, with words of the cause. */
const NOT_IN_PMML = { kernels: "have no sort", letters: "no hash function" };

const cases = ["sklearn-1.3", "sklearn-1.9", "own-files"].flatMap((name) =>
  findCases(fixture(name)),
);

test.each(cases.map((path) => [`${basename(dirname(path))}/${basename(path)}`, path]))(
  "%s gives the library's answers in every form",
  async (_name, path) => {
    const [agrees, cause] = [{ verdict: { agrees: true } }, NOT_IN_PMML[basename(path)]];
    expect((await verify(...readCase(path))).checks).toMatchObject([
      { subject: "pipeline", ...agrees },
      { subject: "pmml", ...(cause ? { refusal: expect.stringContaining(cause) } : agrees) },
      { subject: "onnx", ...agrees },
    ]);
  },
);
