import { defineStage } from "@pipeport/pipeline-model";
import { ops, upTo } from "@pipeport/plan";
import { expect, test } from "vitest";
import { answersIn } from "../support/forms.js";

const [TREES, LEAVES] = [70, 256];
const addend = (tree, leaf, slot) => 1 / (3 + tree + 7 * leaf + 11 * slot);

/** It gives each whole number below `LEAVES` a leaf of its own. */
function grown(tree, width, from = 0, count = LEAVES) {
  if (count === 1) return { value: upTo(width).map((slot) => addend(tree, from, slot)) };
  const [left, right] = [from, from + count / 2].map((at) => grown(tree, width, at, count / 2));
  return { slot: 0, threshold: from + count / 2 - 0.5, nanGoesLeft: false, left, right };
}

test.each([1, 2, 5])(
  "trees too many for one operator add leaves of width %i in their order, to the last bit",
  async (width) => {
    const trees = upTo(TREES).map((tree) => grown(tree, width));
    const Forest = defineStage({
      name: "Forest",
      params: {},
      lower: (_params, _fitted, columns) => ({
        y: ops.trees(ops.concat([columns.number("x").value]), { trees, aggregate: "sum" }, width),
      }),
    });
    const rows = [0, 1, 100, 255].map((x) => ({ x }));
    const sumOf = (x, slot) => upTo(TREES).reduce((sum, tree) => sum + addend(tree, x, slot), 0);
    expect(await answersIn("onnx", new Forest(), { schema: "x double" }, rows)).toEqual(
      rows.map(({ x }) => ({ y: upTo(width).map((slot) => sumOf(x, slot)) })),
    );
  },
);
