import type { ExplanationOptions } from "@pipeport/runtime";
import type { InferredOptionTypes } from "yargs";
import { numeric, single } from "./model-flags.js";

export const EXPLAIN_FLAGS = {
  explain: {
    type: "boolean",
    describe: "Add a base value and each input's contribution, which add up to the raw score",
  },
  reasons: numeric("Add the names of so many inputs that pushed most, in order"),
  against: single(
    "The class that the reasons pushed against, or high or low [default: any but the row's own, or high]",
  ),
  reference: single("Linear models: a file of rows from whose mean to count [default: from 0]"),
} as const;

export function explanationOptions({
  explain,
  reasons,
  against,
  reference,
}: InferredOptionTypes<typeof EXPLAIN_FLAGS>): ExplanationOptions {
  return { explain, reasons, against, reference };
}
