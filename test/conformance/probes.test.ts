import { expect, test } from "vitest";
import { fixture, readJsonLines, scratch, succeed } from "../support/pipeport.js";

const CHURN = (name: string) => fixture("spark-4.3/core-churn-forest", name);

test("probes writes rows with each category, a null and an unseen value, which score", () => {
  const at = scratch();
  succeed("probes", CHURN("model"), "--schema", CHURN("schema.json"), "-o", at("rows.jsonl"));
  const plans = new Set(readJsonLines(at("rows.jsonl")).map(({ plan }) => plan));
  expect([...plans]).toEqual(
    expect.arrayContaining([readJsonLines(CHURN("input.jsonl"))[0].plan, null, "é unseen <&>"]),
  );
  expect(succeed("verify", CHURN("model"), "-i", at("rows.jsonl"))).toContain("2 passed");
});
