import fc from "fast-check";
import { snappyUncompress } from "hyparquet";
import { expect, test } from "vitest";
import { quickSnappy } from "./quick-snappy.js";

const littleEndian = (value, count) =>
  Array.from({ length: count }, (_, at) => (value >>> (8 * at)) & 0xff);

/** Every form of run. A copy may reach back further than there are bytes. */
const run = fc.oneof(
  fc
    .tuple(fc.uint8Array({ minLength: 1, maxLength: 200, size: "max" }), fc.nat(4))
    .map(([bytes, least]) => {
      const count = Math.max(least, Number(bytes.length > 60));
      const tag = 4 * (count > 0 ? 59 + count : bytes.length - 1);
      return {
        size: bytes.length,
        bytes: [tag, ...littleEndian(bytes.length - 1, count), ...bytes],
      };
    }),
  fc.tuple(fc.nat(7), fc.nat(300)).map(([extra, distance]) => ({
    size: 4 + extra,
    bytes: [1 + 4 * extra + 32 * (distance >> 8), distance & 0xff],
  })),
  fc.tuple(fc.nat(63), fc.nat(40), fc.boolean()).map(([extra, distance, isFar]) => ({
    size: 1 + extra,
    bytes: [(isFar ? 3 : 2) + 4 * extra, ...littleEndian(distance, isFar ? 4 : 2)],
  })),
);

function plainly(runs, size) {
  const out = new Uint8Array(size);
  try {
    // The library passes over the size that comes first.
    snappyUncompress(Uint8Array.of(0, ...runs), out);
    return out;
  } catch {
    return undefined;
  }
}

const end = { size: 4, bytes: [12, 1, 2, 3, 4] };

test("it unpacks what hyparquet does, and leaves what is damaged", () => {
  const counts = { whole: 0, damaged: 0 };
  const property = fc.property(fc.array(run, { maxLength: 8 }), (drawn) => {
    const runs = Uint8Array.from([...drawn, end].flatMap(({ bytes }) => bytes));
    const size = [...drawn, end].reduce((sum, each) => sum + each.size, 0);
    const expected = plainly(runs, size);
    counts[expected ? "whole" : "damaged"]++;
    expect(quickSnappy(runs, size)).toEqual(expected);
    if (expected) expect(quickSnappy(runs, size, 3)).toEqual(expected.subarray(0, 3));
    for (const wrong of [size - 1, size + 1]) expect(quickSnappy(runs, wrong)).toBeUndefined();
    expect(quickSnappy(runs.subarray(0, -1), size)).toBeUndefined();
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
  expect(Math.min(counts.whole, counts.damaged)).toBeGreaterThan(500);
});

test("a literal that claims 4 GB, and a page with no runs, are left", () => {
  for (const last of [0xff, 0xfe])
    expect(quickSnappy(Uint8Array.of(252, last, 0xff, 0xff, 0xff, 1), 1)).toBeUndefined();
  expect(quickSnappy(new Uint8Array(), 1)).toBeUndefined();
});
