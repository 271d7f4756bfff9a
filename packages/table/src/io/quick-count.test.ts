import { expect, test } from "vitest";
import { quickCount } from "./quick-count.js";
import { countLines, LF } from "./text.js";

test("it counts the lines that the plain count does, whatever went through it before", () => {
  const mixed = Buffer.from(Array.from({ length: 70_000 }, (_, at) => (at * at + 10) % 251));
  for (const text of [Buffer.alloc(70_000, LF), mixed]) {
    for (const size of [70_000, 32_768, 16_385, 16_384, 16_383, 17, 16, 15, 1, 0]) {
      const bytes = text.subarray(text.length - size);
      expect(quickCount(bytes, LF), `${size} bytes`).toBe(countLines(bytes));
    }
  }
  expect(countLines(mixed)).toBeGreaterThan(100);
});
