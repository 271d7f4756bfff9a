import { type Node, ops } from "@pipeport/plan";
import { cellsOf, columnsOf } from "../arrays.js";
import { Fault, Unimplemented } from "../faults.js";
import { ranking } from "../ranking.js";
import { numeric, type Value } from "../value.js";
import type { Element } from "../xml.js";
import { lazy } from "./prediction.js";

/** One coordinate: its `ClusteringField` or `KNNInput`, and its value. */
export interface Axis {
  readonly element: Element;
  readonly value: Value;
}

/** How a row stands to each of some points. */
export interface Affinities {
  /** The distance or similarity to each point. */
  all(): Node;
  /** The position of the nearest point for rank 1, and so on. */
  nearest(rank: number): Node;
}

type Numbers = Node | number | readonly number[];

const COMPARISONS = {
  absDiff: (x: Node, y: Numbers): Node => ops.subtract(x, y),
  delta: (x: Node, y: Numbers): Node => ops.choose(ops.equal(x, y), 0, 1),
  equal: (x: Node, y: Numbers): Node => ops.indicator(ops.equal(x, y)),
};

interface Measure {
  /** The share of one coordinate, whose sign is still to be dropped. */
  term(gap: Node): Node;
  readonly reducer: "sum" | "max";
  root?(total: Node): Node;
}

const square = (gap: Node): Node => ops.multiply(gap, gap);
const size = (gap: Node): Node => ops.math("abs", gap);

const MEASURES: Readonly<Record<string, (element: Element) => Measure>> = {
  squaredEuclidean: () => ({ term: square, reducer: "sum" }),
  euclidean: () => ({ term: square, reducer: "sum", root: (total) => ops.math("sqrt", total) }),
  cityBlock: () => ({ term: size, reducer: "sum" }),
  chebychev: () => ({ term: size, reducer: "max" }),
  minkowski(element) {
    const p = element.number("p-parameter");
    return {
      term: (gap) => ops.power(size(gap), p),
      reducer: "sum",
      root: (total) => ops.power(total, 1 / p),
    };
  },
};

/** For flags: the weights of the counts of 0-0, 0-1, 1-0 and 1-1, above and below the line. */
const SIMILARITIES: Readonly<Record<string, (element: Element) => number[][]>> = {
  simpleMatching: () => [
    [1, 0, 0, 1],
    [1, 1, 1, 1],
  ],
  jaccard: () => [
    [0, 0, 0, 1],
    [0, 1, 1, 1],
  ],
  tanimoto: () => [
    [1, 0, 0, 1],
    [1, 2, 2, 1],
  ],
  binarySimilarity: (element) =>
    ["c", "d"].map((side) =>
      ["00", "01", "10", "11"].map((pair) => element.number(`${side}${pair}-parameter`)),
    ),
};

/** Up to here, each point is compared as a whole. More are compared one coordinate at a time. */
const FEW_POINTS = 64;

/** A missing coordinate is left out, and the rest is scaled up by `importance`, one for each axis. */
export function affinities(
  comparison: Element,
  axes: readonly Axis[],
  points: readonly (readonly (string | number)[])[],
  importance: readonly number[] = axes.map(() => 1),
): Affinities {
  const [named] = comparison.children;
  if (!named) throw new Unimplemented("a ComparisonMeasure that names no measure");
  const columns = columnsOf(points, axes.length).map((column, at) =>
    coded(axes[at], column, comparison),
  );
  const point = ops.concat(columns.map(({ x }) => x));
  const isGap = ops.isNotANumber(point);
  const isSimilarity = comparison.choice("kind", { distance: false, similarity: true }, "distance");
  const measure = MEASURES[named.name]?.(named);
  const totals = measure
    ? distances(measure, columns, point, isGap)
    : similarities(SIMILARITIES[named.name](named), columns, point);
  const isKnown = ops.any(ops.not(isGap));
  const scores = isSimilarity ? totals : ops.negate(totals);
  const ranked = ranking(scores);
  const all = lazy(() => {
    const whole = importance.reduce((sum, each) => sum + each, 0);
    const adjustment = ops.divide(whole, ops.sum(ops.choose(isGap, 0, importance)));
    const adjusted = measure ? ops.multiply(totals, adjustment) : totals;
    return ops.choose(isKnown, measure?.root?.(adjusted) ?? adjusted, Number.NaN);
  });
  const best = ops.argmax(scores);
  return {
    all,
    nearest: (rank) => ops.choose(isKnown, rank === 1 ? best : ranked(rank), Number.NaN),
  };
}

/** One axis in numbers: the row's coordinate, and that of each point. */
interface Column {
  readonly x: Node;
  readonly ys: readonly number[];
  readonly weight: number;
  compare(x: Node, y: Numbers): Node;
}

function coded(
  { element, value }: Axis,
  ys: readonly (string | number)[],
  comparison: Element,
): Column {
  const weight = element.number("fieldWeight", 1);
  const fallback = comparison.attributes.compareFunction ?? "absDiff";
  const name = element.attributes.compareFunction ?? fallback;
  if (value.type === "string" && (name === "delta" || name === "equal")) {
    const codes = new Map([...new Set(ys)].map((label, at) => [label, at]));
    const table = { keys: [...codes.keys()], values: [...codes.values()], otherwise: -1 };
    const x = ops.lookUp(value.node, { ...table, missing: Number.NaN });
    return { x, ys: ys.map((label) => codes.get(label) ?? 0), weight, compare: COMPARISONS[name] };
  }
  if (name === "table") return { ...tabled(element, value, ys), weight };
  const gaussSim = (x: Node, y: Numbers): Node => {
    const rate = -Math.LN2 / element.number("similarityScale") ** 2;
    return ops.math("exp", ops.multiply(square(ops.subtract(x, y)), rate));
  };
  const compare = element.choice("compareFunction", { ...COMPARISONS, gaussSim }, fallback);
  return { x: numeric(value, `A ${element.name}`), ys: ys.map(Number), weight, compare };
}

/** The matrix has a row and a column for each of the field's categories. */
function tabled(
  element: Element,
  value: Value,
  ys: readonly (string | number)[],
): Omit<Column, "weight"> {
  const { categories } = value;
  if (!categories || value.type !== "string")
    throw new Unimplemented("a table of comparisons for a field that lists no strings");
  const cell = cellsOf(element.child("Comparisons").child("Matrix"));
  const codes = ys.map((label) => categories.indexOf(String(label)));
  if (codes.includes(-1)) throw new Fault("a centre has a value that its field does not list");
  const rows = categories.map((_, row) => codes.map((code) => cell(row, code)));
  const x = ops.indexOf(value.node, categories, Number.NaN);
  return { x, ys: codes, compare: () => ops.rowAt(x, rows) };
}

function distances(
  { term, reducer }: Measure,
  columns: readonly Column[],
  point: Node,
  isGap: Node,
): Node {
  const count = columns[0]?.ys.length ?? 0;
  const isPlain = columns.every(({ compare }) => compare === COMPARISONS.absDiff);
  if (isPlain && count <= Math.max(FEW_POINTS, columns.length)) {
    const weights = columns.map(({ weight }) => weight);
    const each = columnsOf(
      columns.map(({ ys }) => ys),
      count,
    ).map((centre) =>
      ops.reduce(
        reducer,
        ops.multiply(term(ops.choose(isGap, 0, ops.subtract(point, centre))), weights),
      ),
    );
    return ops.concat(each);
  }
  return columns
    .map(({ x, ys, weight, compare }) =>
      ops.choose(ops.isNotANumber(x), 0, ops.multiply(term(compare(x, ys)), weight)),
    )
    .reduce((a, b) => (reducer === "sum" ? ops.add(a, b) : ops.choose(ops.less(a, b), b, a)));
}

function similarities([above, below]: number[][], columns: readonly Column[], point: Node): Node {
  const flags = ops.concat([0, 1].map((bit) => ops.indicator(ops.equal(point, bit))));
  const counted = (weights: readonly number[]): Node => {
    const rows = [0, 2].flatMap((start) =>
      columns.map(({ ys }) => ys.map((y) => weights[start + (y === 1 ? 1 : 0)])),
    );
    return ops.linear(flags, ops.transposed(rows));
  };
  const divisor = counted(below);
  return ops.choose(ops.equal(divisor, 0), 0, ops.divide(counted(above), divisor));
}
