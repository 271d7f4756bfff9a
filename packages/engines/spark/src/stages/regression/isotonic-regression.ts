import { A_NUMBER_OR_VECTOR, evidenceOf, integer, predictorParams } from "@pipeport/pipeline-model";
import { columnOf, type Node, ops, upTo } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

interface Fitted {
  readonly boundaries: readonly number[];
  readonly predictions: readonly number[];
}

export const IsotonicRegressionModel = sparkStage({
  name: "IsotonicRegressionModel",
  isModel: true,
  params: { ...predictorParams, featureIndex: integer(0, 0) },
  trainingOnly: ["isotonic", "weightCol"],
  async load(saved): Promise<Fitted> {
    const row = await saved.row();
    return { boundaries: row.numbers("boundaries"), predictions: row.numbers("predictions") };
  },
  lower({ featuresCol, featureIndex, labelCol, predictionCol }, fitted, columns) {
    const isLikelyVector = featureIndex > 0 || featuresCol === "features";
    const guess = isLikelyVector ? { kind: "vector" as const } : A_NUMBER_OR_VECTOR.guess;
    const input = columns.get(featuresCol, { ...A_NUMBER_OR_VECTOR, guess });
    const isVector = input.type.kind === "vector";
    const x = isVector
      ? ops.slot(columns.vectorOfAtLeast(featuresCol, featureIndex + 1), featureIndex)
      : input.value;
    columns.unrecorded.learn(x, evidenceOf(fitted.boundaries, "values"));
    const missing = isVector ? ops.FALSE : input.missing;
    const prediction = ops.choose(missing, Number.NaN, interpolated(x, fitted));
    columns.predicts({ name: labelCol, prediction, predictionIs: "value" });
    return { [predictionCol]: columnOf(prediction, { missing }) };
  },
});

/** The line through the points, flat beyond both ends. Spark's search puts NaN above them all. */
function interpolated(given: Node, { boundaries: xs, predictions: ys }: Fitted): Node {
  const last = xs.length - 1;
  const x = ops.choose(ops.isNotANumber(given), xs[last], ops.clamp(given, xs[0], xs[last]));
  const passed = ops.bucket(x, xs);
  const keys = upTo(xs.length + 1);
  const ofPiece = (value: (at: number) => number): Node =>
    ops.lookUp(passed, {
      keys,
      values: keys.map((count) => value(Math.max(count - 1, 0))),
      otherwise: Number.NaN,
    });
  const rise = ofPiece((at) => (at < last ? ys[at + 1] - ys[at] : 0));
  const run = ofPiece((at) => (at < last ? xs[at + 1] - xs[at] : 1));
  const line = ops.add(
    ofPiece((at) => ys[at]),
    ops.divide(
      ops.multiply(
        rise,
        ops.subtract(
          x,
          ofPiece((at) => xs[at]),
        ),
      ),
      run,
    ),
  );
  // Before Spark 3.4 a boundary could stand twice, and then the search says which one counts.
  const repeated = [...new Set(xs.filter((boundary, at) => boundary === xs[at + 1]))];
  const values = repeated.map((boundary) => ys[binarySearch(xs, boundary)]);
  return ops.choose(
    ops.isIn(x, repeated),
    ops.lookUp(x, { keys: repeated, values, otherwise: 0 }),
    line,
  );
}

/** Where Java's search finds a value that is there. */
function binarySearch(
  sorted: readonly number[],
  value: number,
  low = 0,
  high = sorted.length - 1,
): number {
  const middle = (low + high) >>> 1;
  if (sorted[middle] === value) return middle;
  return sorted[middle] < value
    ? binarySearch(sorted, value, middle + 1, high)
    : binarySearch(sorted, value, low, middle - 1);
}
