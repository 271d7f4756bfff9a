import { Bucketizer, OneHotEncoderModel, PMMLBuilder, StringIndexerModel } from "pipeport";
import { describe, expect, test } from "vitest";
import { expectInEveryForm, INVALID, loadCase, pipelineOf, SKIPPED } from "../support/forms.js";
import { expectRecorded, rowsOf } from "../support/spark-stages.js";

const indexer = (handleInvalid) =>
  new StringIndexerModel(["a", "b", "c"])
    .setInputCol("x")
    .setOutputCol("index")
    .setHandleInvalid(handleInvalid);

describe("categories", () => {
  test.each([
    ["keep", true, [0, 0, 0, 1]],
    ["keep", false, [0, 0, 0, 1, 0]],
    ["error", true, [0, 0, 0]],
    ["error", false, [0, 0, 0, 1]],
  ])(
    "1: one-hot with %s and dropLast=%s after an indexer that keeps",
    async (handling, dropLast, hot) => {
      const encoder = new OneHotEncoderModel({ categorySizes: [4] })
        .setInputCol("index")
        .setOutputCol("hot")
        .setHandleInvalid(handling)
        .setDropLast(dropLast);
      await expectInEveryForm(pipelineOf(indexer("keep"), encoder), {}, rowsOf("unseen"), [
        { hot },
      ]);
    },
  );

  test("null and an unseen label both take the extra index", async () => {
    const expected = [1, 3, 3].map((index) => ({ index }));
    await expectInEveryForm(indexer("keep"), {}, rowsOf("b", null, "z"), expected);
  });

  test("a skipped row is marked, and the others keep their places", async () => {
    await expectInEveryForm(indexer("skip"), {}, rowsOf("c", "z", "a"), [
      { index: 2 },
      SKIPPED,
      { index: 0 },
    ]);
  });

  test("integers go straight into the encoder, with one output for each column", async () => {
    const encoder = new OneHotEncoderModel({ categorySizes: [6, 2] })
      .setInputCols(["x", "y"])
      .setOutputCols(["p", "q"]);
    const rows = [
      { x: 2, y: 0 },
      { x: 5, y: 1 },
      { x: 6, y: 0 },
    ];
    const expected = [{ p: [0, 0, 1, 0, 0], q: [1] }, { p: [0, 0, 0, 0, 0], q: [0] }, INVALID];
    await expectInEveryForm(encoder, { schema: "x int, y int" }, rows, expected);
    encoder.setDropLast(false);
    await expectInEveryForm(encoder, {}, [rows[1]], [{ p: [0, 0, 0, 0, 0, 1], q: [0, 1] }]);
  });

  test("an index is a plain number to a linear model", async () => {
    const { model, schema } = await loadCase("core-indexer-error");
    await expectRecorded("core-indexer-error");
    expect(new PMMLBuilder(schema, model).buildString()).toContain(
      '<NumericPredictor name="plan_index"',
    );
  });

  test("a stage with several columns reads the params for several", async () => {
    const bucketizer = new Bucketizer()
      .setInputCols(["x", "y"])
      .setOutputCols(["p", "q"])
      .setSplitsArray([
        [0, 1, 2],
        [0, 5, 6, 9],
      ]);
    await expectInEveryForm(bucketizer, {}, [{ x: 0.5, y: 9 }], [{ p: 0, q: 2 }]);
    await expectRecorded("core-quantile-discretizer-keep");
  });
});
