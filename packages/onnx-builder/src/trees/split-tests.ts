import type { Split } from "@pipeport/plan";
import type { Emitter } from "../emitter.js";
import type { Features } from "./features.js";

/** The tests of one column that send NaN the same way. */
interface Series {
  readonly column: number;
  readonly nanGoesLeft: boolean;
  /** Each threshold's position. */
  readonly thresholds: Map<number, number>;
  /** The row of its first test. */
  start: number;
}

/** Series that are filled out to one length, so that one comparison serves them all. */
interface Block {
  readonly length: number;
  readonly nanGoesLeft: boolean;
  readonly series: Series[];
}

/** The distinct tests of some splits, as the rows of a matrix. */
export class SplitTests {
  /** The rows, with those that only fill a block. */
  readonly count: number = 0;
  readonly #series = new Map<number, Series>();
  readonly #blocks = new Map<string, Block>();

  constructor(
    splits: readonly Split[],
    private readonly features: Features,
  ) {
    for (const split of splits) {
      const [{ thresholds }, threshold] = [this.#seriesOf(split), features.thresholdOf(split)];
      if (!thresholds.has(threshold)) thresholds.set(threshold, thresholds.size);
    }
    for (const series of this.#series.values()) this.#blockOf(series).series.push(series);
    for (const block of this.#blocks.values()) {
      for (const series of block.series) {
        series.start = this.count;
        this.count += block.length;
      }
    }
  }

  rowOf(split: Split): number {
    const { start, thresholds } = this.#seriesOf(split);
    return start + (thresholds.get(this.features.thresholdOf(split)) ?? 0);
  }

  /** `[count, N]`: whether each test sends a row left. */
  outcomes(emitter: Emitter): string {
    const columns = emitter.transposed(this.features.matrix);
    const parts = [...this.#blocks.values()].map(({ length, nanGoesLeft, series }) => {
      const bounds = new Float64Array(series.length * length);
      for (const [at, { thresholds }] of series.entries())
        bounds.set([...thresholds.keys()], at * length);
      const picks = series.map(({ column }) => column);
      const indices = emitter.graph.constant("int64", picks, [series.length, 1]);
      const values = emitter.op("Gather", [columns, indices]);
      const limits = emitter.doubles(bounds, [series.length, length, 1]);
      const isLow = emitter.op("LessOrEqual", [values, limits]);
      const goesLeft = nanGoesLeft ? emitter.op("Or", [isLow, emitter.isNaN(values)]) : isLow;
      return emitter.op("Flatten", [goesLeft], { axis: 2 });
    });
    return parts.length === 1 ? parts[0] : emitter.op("Concat", parts, { axis: 0 });
  }

  #seriesOf(split: Split): Series {
    const column = this.features.columnOf(split);
    const nanGoesLeft = "nanGoesLeft" in split && split.nanGoesLeft;
    const key = 2 * column + Number(nanGoesLeft);
    const known = this.#series.get(key);
    if (known) return known;
    const series = { column, nanGoesLeft, thresholds: new Map<number, number>(), start: 0 };
    this.#series.set(key, series);
    return series;
  }

  #blockOf({ thresholds, nanGoesLeft }: Series): Block {
    const length = 2 ** Math.ceil(Math.log2(thresholds.size));
    const key = `${length} ${nanGoesLeft}`;
    const block = this.#blocks.get(key) ?? { length, nanGoesLeft, series: [] };
    this.#blocks.set(key, block);
    return block;
  }
}
