import { nodesOf, rootsOf } from "@pipeport/plan";
import { expect, test } from "vitest";
import { SCHEMA, selecting } from "../support/sql.js";

/** An operand that is lowered twice doubles the plan at each level. */
function planSize(form: string, depth: number): number {
  const nested = Array.from({ length: depth }).reduce((inner) => form.replace("#", inner), "k");
  return nodesOf(rootsOf(selecting(nested).compile({ schema: SCHEMA }).plan)).length;
}

test.each([
  "decode(#, 1, k + 1, 3, 4, k)",
  "nullif(#, 3)",
  "nvl2(#, nums[0], k)",
  "CASE # WHEN 1 THEN 2 WHEN 3 THEN 4 ELSE k END",
  "if(# BETWEEN 1 AND 5, k, 2)",
  "try_add(#, k)",
  "greatest(#, k) % 7",
])("the plan of %s grows by as much at each level", (form) => {
  const [small, medium, large] = [30, 60, 90].map((depth) => planSize(form, depth));
  expect(medium).toBeGreaterThan(small);
  expect(large - medium).toBeLessThanOrEqual(medium - small);
});
