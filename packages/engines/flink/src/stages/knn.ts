import { integer } from "@pipeport/pipeline-model";
import { type Node, ops, upTo } from "@pipeport/plan";
import { flinkStage, predictorParams } from "../flink-stage.js";
import { predictLabel } from "../labels.js";

interface Fitted {
  readonly points: readonly Float64Array[];
  readonly squaredNorms: Float64Array;
  readonly labels: readonly number[];
}

export const KnnModel = flinkStage({
  name: "KnnModel",
  isModel: true,
  params: { ...predictorParams, k: integer(1, 5) },
  read: (data) =>
    data.record((record): Fitted => {
      const [size, count] = [record.int32(), record.int32()];
      if (count === 0) throw data.damage("it holds no point");
      const points = record.list(count, () => record.doubles(size));
      return { points, squaredNorms: record.vector(count), labels: [...record.vector(count)] };
    }),
  lower({ featuresCol, predictionCol, k: asked }, fitted, columns) {
    const { points, labels } = fitted;
    const k = Math.min(asked, points.length);
    const distances = distancesOf(columns.exactVector(featuresCol, points[0].length), fitted, k);
    if (k === 1) return predictLabel(predictionCol, ops.argmin(distances), labels, columns);
    const candidates = [...new Set(labels)];
    const { winner, isOpen } = vote(distances, labels, candidates, k);
    columns.unsupported(
      isOpen,
      "neighbours with different labels are equally near, and Flink's heap decides between them",
    );
    return predictLabel(predictionCol, winner, candidates, columns);
  },
});

/** In Flink's order of arithmetic, so that the same points are equally near. */
function distancesOf(point: Node, { points, squaredNorms }: Fitted, k: number): Node {
  const norm = ops.math("sqrt", ops.sum(ops.multiply(point, point)));
  const products = ops.multiply(ops.linear(point, points), -2);
  const squares = ops.add(ops.add(products, ops.multiply(norm, norm)), squaredNorms);
  // No point displaces the first k where distances are not finite.
  const firstWin = points.map((_, at) => (at < k ? 0 : 1));
  const distances = ops.math("sqrt", ops.math("abs", squares));
  return ops.choose(ops.any(ops.isNotFinite(point)), firstWin, distances);
}

/** The distance of the k-th nearest point. */
function reachOf(distances: Node, k: number): Node {
  const farthest = ops.reduce("max", distances);
  let reach = ops.reduce("min", distances);
  for (let step = 1; step < k; step++) {
    const isWithin = ops.atMost(distances, reach);
    const next = ops.reduce("min", ops.choose(isWithin, farthest, distances));
    reach = ops.choose(ops.less(count(isWithin), k), next, reach);
  }
  return reach;
}

/** The index of the winner among `candidates`, and whether ties could make it another. */
function vote(
  distances: Node,
  labels: readonly number[],
  candidates: readonly number[],
  k: number,
): { winner: Node; isOpen: Node } {
  const reach = reachOf(distances, k);
  const byLabel = candidates.map((label) => {
    const own = upTo(labels.length).filter((at) => labels[at] === label);
    return ops.pick(distances, own);
  });
  const each = (tally: (own: Node) => Node): Node => ops.concat(byLabel.map(tally));
  const inside = each((own) => count(ops.less(own, reach)));
  const onEdge = each((own) => count(ops.equal(own, reach)));
  // The points on the edge share the seats that are left, so a label's votes lie between two bounds.
  const seats = ops.subtract(k, ops.sum(inside));
  const unseated = ops.subtract(ops.sum(onEdge), seats);
  const least = ops.add(inside, ops.clamp(ops.subtract(onEdge, unseated), 0, Infinity));
  const most = ops.add(inside, ops.choose(ops.less(onEdge, seats), onEdge, seats));
  const contends = ops.atLeast(most, ops.reduce("max", least));
  const isContested = ops.any(ops.less(least, most));

  // Of labels with as many votes, the first in a HashMap wins. Within one of its buckets, that is
  // the label whose farthest neighbour is nearest.
  const capacity = 2 ** Math.ceil(Math.log2(k));
  const buckets = candidates.map((label) => hashOf(label) & (capacity - 1));
  const places = ops.choose(contends, buckets, capacity);
  const isFirst = ops.equal(places, ops.reduce("min", places));
  const farthest = each((own) => ops.reduce("max", ops.choose(ops.atMost(own, reach), own, 0)));
  const leads = ops.choose(isFirst, ops.subtract(reach, farthest), -1);
  const isLevel = ops.greater(count(ops.equal(leads, ops.reduce("max", leads))), 1);
  const mayGrow = Math.min(k - 1, candidates.length) > 0.75 * capacity;
  const hasGrown = mayGrow ? ops.greater(count(ops.greater(most, 0)), 0.75 * capacity) : ops.FALSE;
  const isTied = ops.greater(count(contends), 1);
  return {
    winner: ops.argmax(leads),
    isOpen: ops.and(isTied, ops.or(isContested, isLevel, hasGrown)),
  };
}

function count(flags: Node): Node {
  return ops.sum(ops.indicator(flags));
}

/** A Double's hash code, as a HashMap spreads it. */
function hashOf(value: number): number {
  const [low, high] = new Int32Array(Float64Array.of(value).buffer);
  const code = low ^ high;
  return code ^ (code >>> 16);
}
