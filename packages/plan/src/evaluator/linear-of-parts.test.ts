import fc from "fast-check";
import { expect, test } from "vitest";
import * as ops from "../ops/index.js";
import { linear } from "./algebra.js";
import { concat } from "./concat.js";
import { linearOfParts } from "./linear-of-parts.js";
import { numbers } from "./values.js";
import { oneHot } from "./vectors.js";

const ROWS = 6;
const some = (length: number) =>
  fc
    .array(fc.constantFrom(0, -0, 0.1, 0.7, -3e15, Infinity), {
      minLength: length,
      maxLength: length,
    })
    .map((values) => Float64Array.from(values));

test("a product from the parts is the product of the whole, to the last bit", () => {
  const inputs = [2, 40, undefined].map((size, at) =>
    ops.input(`x${at}`, { kind: size ? "vector" : "double", size }),
  );
  const index = ops.input("index", { kind: "double" });
  const vector = ops.concat([...inputs, ops.oneHot(index, 9)]);
  const indices = numbers(Float64Array.of(0, 39, 40, 7, Number.NaN, -1));
  const property = fc.property(
    some(2 * ROWS),
    some(ROWS),
    some(52),
    some(52),
    (pairs, lone, ...weights) => {
      const parts = [
        numbers(pairs, 2),
        oneHot(40, indices, ROWS),
        numbers(lone),
        oneHot(9, indices, ROWS),
      ];
      const resultOf = (part) => (part === index ? indices : parts[inputs.indexOf(part)]);
      const node = {
        kind: "linear",
        type: "number",
        width: 2,
        inputs: [vector],
        weights,
        bias: [0.3, 0],
      };
      expect(linearOfParts(node, resultOf, ROWS)).toEqual(
        linear(node, concat(vector, parts, ROWS), ROWS),
      );
    },
  );
  fc.assert(property, { seed: 1 });
});

test("so is a product of scalars, whose zeros take part", () => {
  const inputs = ["a", "b", "c"].map((name) => ops.input(name, { kind: "double" }));
  const vector = ops.concat(inputs);
  const property = fc.property(
    some(3),
    some(ROWS),
    some(ROWS),
    some(ROWS),
    (weights, ...columns) => {
      const [node, parts] = [
        ops.dot(vector, weights, 0.3),
        columns.map((values) => numbers(values)),
      ];
      expect(linearOfParts(node, (part) => parts[inputs.indexOf(part)], ROWS)).toEqual(
        linear(node, concat(vector, parts, ROWS), ROWS),
      );
    },
  );
  fc.assert(property, { seed: 1 });
});
