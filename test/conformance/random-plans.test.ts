import { stageClass } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import fc from "fast-check";
import { test } from "vitest";
import { PLAIN_RULES } from "../../packages/pipeline-model/src/engine-rules.js";
import { expectInEveryForm } from "../support/forms.js";

// A term pairs a way to build a node with what plain JavaScript makes of the same row.
const term = (text, node, value) => ({ node, value, [fc.toStringMethod]: () => text });
const NUMBERS = [0, 1, 2, -1, 0.5, 2.5, -3.25, 0.1, 7, 1e6];
const number = fc.constantFrom(...NUMBERS);
const TEXTS = ["a", "B", "", "é <&"];

const leaf = fc.oneof(
  fc.constantFrom("x", "y", "z").map((name) =>
    term(
      name,
      (inputs) => inputs[name],
      (row) => row[name],
    ),
  ),
  number.map((value) =>
    term(
      String(value),
      () => ops.constant(value),
      () => value,
    ),
  ),
  fc.subarray(TEXTS).map((keys) =>
    term(
      `index(${keys})`,
      ({ text }) => ops.indexOf(text, keys, keys.length),
      ({ text }) => (keys.includes(text) ? keys.indexOf(text) : keys.length),
    ),
  ),
);

/** Applies an operation, and its meaning, to other terms. */
function applied(operations, ...operands) {
  return fc.tuple(fc.constantFrom(...operations), ...operands).map(([[build, meaning], ...terms]) =>
    term(
      `(${meaning.name || meaning})(${terms.map(fc.stringify)})`,
      (inputs) => build(...terms.map(({ node }) => node(inputs))),
      (row) => meaning(...terms.map(({ value }) => value(row))),
    ),
  );
}

const leafOf = (value) => ({ value: [value] });
const TREE = {
  slot: 0,
  threshold: 0.5,
  nanGoesLeft: true,
  left: { slot: 1, members: [0, 2], left: leafOf(1), right: leafOf(2) },
  right: { slot: 1, threshold: 1, nanGoesLeft: false, left: leafOf(3), right: leafOf(4) },
};

const { scalar } = fc.letrec((tie) => ({
  scalar: fc.oneof(
    { maxDepth: 4, depthIdentifier: "term", depthSize: "large" },
    leaf,
    applied(
      [
        [(a) => ops.math("abs", a), Math.abs],
        [(a) => ops.math("floor", a), Math.floor],
        [(a) => ops.math("float32", a), Math.fround],
        [(a) => ops.math("sqrt", a), Math.sqrt],
        [ops.truncate, Math.trunc],
        [(a) => ops.remainder(a, 3), (a) => a % 3],
        [(a) => ops.indexOf(a, [1, 0.5, 7], -1), (a) => [1, 0.5, 7].indexOf(a)],
      ],
      tie("scalar"),
    ),
    applied(
      [
        [ops.add, (a, b) => a + b],
        [ops.subtract, (a, b) => a - b],
        [ops.multiply, (a, b) => a * b],
        [(a, b) => ops.sum(ops.concat([a, b])), (a, b) => a + b],
        [
          (a, b) => ops.dot(ops.concat([a, b]), Float64Array.of(2, 0), 1),
          (a, b) => a * 2 + b * 0 + 1,
        ],
        [
          (a, b) => ops.slot(ops.multiply(ops.concat([a, b]), ops.constant([3, 0.5])), 1),
          (_, b) => b * 0.5,
        ],
        [
          (a, b) => ops.slot(ops.trees(ops.concat([a, b]), { trees: [TREE], aggregate: "sum" }), 0),
          (a, b) => (a > 0.5 ? (b <= 1 ? 3 : 4) : b === 0 || b === 2 ? 1 : 2),
        ],
      ],
      tie("scalar"),
      tie("scalar"),
    ),
    applied(
      [[ops.choose, (flag, a, b) => (flag ? a : b)]],
      tie("flag"),
      tie("scalar"),
      tie("scalar"),
    ),
    applied([[ops.indicator, Number]], tie("flag")),
  ),
  flag: fc.oneof(
    { maxDepth: 4, depthIdentifier: "term" },
    applied(
      [
        [ops.less, (a, b) => a < b],
        [ops.atLeast, (a, b) => a >= b],
        [ops.equal, (a, b) => a === b],
        [ops.isNotANumber, Number.isNaN],
      ],
      tie("scalar"),
      tie("scalar"),
    ),
    applied(
      [
        [ops.and, (a, b) => a && b],
        [ops.or, (a, b) => a || b],
        [(a) => ops.not(a), (a) => !a],
      ],
      tie("flag"),
      tie("flag"),
    ),
  ),
}));

const cell = fc.constantFrom(...NUMBERS, Number.NaN);
const row = fc.record(
  { x: cell, y: cell, z: cell, text: fc.constantFrom(...TEXTS, "other") },
  { noNullPrototype: true },
);

test("random plans give plain arithmetic's answers in all three back ends", async () => {
  const property = fc.asyncProperty(
    fc.array(scalar, { minLength: 4, maxLength: 4 }),
    fc.array(row, { minLength: 25, maxLength: 25 }),
    async (terms, rows) => {
      const byName = (make) =>
        Object.fromEntries(terms.map((each, at) => [`out${at}`, make(each)]));
      const Random = stageClass(PLAIN_RULES, {
        name: "Random",
        params: {},
        lower(_params, _fitted, columns) {
          const [x, y, z] = ["x", "y", "z"].map((name) => columns.number(name).value);
          // Adding x - x keeps an input in a plan whose terms are all constant.
          return {
            ...byName(({ node }) => node({ x, y, z, text: columns.text("text") })),
            same: ops.subtract(x, x),
          };
        },
      });
      const expected = rows.map((each) => ({
        ...byName(({ value }) => value(each)),
        same: each.x - each.x,
      }));

      await expectInEveryForm(
        new Random(),
        { schema: "x double, y double, z double, text string" },
        rows,
        expected,
      );
    },
  );
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 60),
  });
});
