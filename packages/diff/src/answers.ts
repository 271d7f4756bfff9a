import { widestGap } from "@pipeport/conformance";
import { upTo } from "@pipeport/plan";
import type { Cell, Row, Table } from "@pipeport/table";
import type { Reading, Side } from "./side.js";

/** How two models' answers to the same rows differ. */
export interface Answers {
  readonly rows: number;
  /** Those that both models score. */
  readonly rowsScored: number;
  readonly rowsThatDiffer: number;
  /** Rows whose label changed, or under `$status`, whether they are scored, skipped or invalid. */
  readonly flips: readonly Flip[];
  readonly columns: readonly ColumnChange[];
  /** The rows that moved most, from the furthest down. */
  readonly movers: readonly Mover[];
}

export interface Flip {
  readonly column: string;
  readonly old: string;
  readonly new: string;
  readonly rows: number;
}

export interface ColumnChange {
  readonly name: string;
  readonly rowsThatDiffer: number;
  /** New less old, over the rows in which both are finite numbers. */
  readonly meanChange?: number;
  readonly largestChange?: number;
}

export interface Mover {
  /** From 1. */
  readonly row: number;
  readonly input: Row;
  /** Its status or its labels, where those changed, and the number that moved most. */
  readonly changes: readonly { readonly column: string; readonly old: Cell; readonly new: Cell }[];
}

/** One column's numbers, row by row. */
export interface Series {
  readonly name: string;
  readonly old: number[];
  readonly new: number[];
}

/** What belongs to the old model, and to the new. */
export type Both<T> = readonly [T, T];

const BATCH_ROWS = 4096;
const MOST_MOVERS = 10;
const MOST_SERIES = 4;

export async function compareAnswers(
  sides: Both<Side>,
  readings: readonly Both<Reading>[],
  tables: Both<Table>,
  tolerance: number,
): Promise<{ answers: Answers; series: Series[] }> {
  const tally = new Tally(readings, tolerance);
  const rows = tables[0].rowCount;
  for (let first = 0; first < rows; first += BATCH_ROWS) {
    const places = upTo(Math.min(BATCH_ROWS, rows - first)).map((row) => first + row);
    const before = await sides[0].scorer.score(tables[0].take(places));
    const after = await sides[1].scorer.score(tables[1].take(places));
    for (const row of places.keys()) tally.add([before, after], row, first + row);
  }
  const inputOf = (row: number): Row =>
    Object.fromEntries(
      tables.flatMap((table) => table.schema.map(({ name }) => [name, table.cell(name, row)])),
    );
  const movers = tally.movers.map(({ row, changes }) => ({
    row: row + 1,
    input: inputOf(row),
    changes,
  }));
  const { rowsScored, rowsThatDiffer } = tally;
  const flips = [...tally.flips.values()].sort((a, b) => b.rows - a.rows);
  const columns = tally.columns.map(({ name, rowsThatDiffer, count, sum, largest }) => ({
    name,
    rowsThatDiffer,
    ...(count > 0 && { meanChange: sum / count, largestChange: largest }),
  }));
  const series = tally.columns.flatMap(({ series }) => (series?.old.length ? series : []));
  return { answers: { rows, rowsScored, rowsThatDiffer, flips, columns, movers }, series };
}

interface ColumnTally {
  readonly name: string;
  readonly readings: Both<Reading>;
  readonly isLabel: boolean;
  /** Whether rows are ranked by it. A classifier's are by its probabilities, and not its margins. */
  readonly ranks: boolean;
  readonly series?: Series;
  rowsThatDiffer: number;
  count: number;
  sum: number;
  largest: number;
}

class Tally {
  rowsScored = 0;
  rowsThatDiffer = 0;
  readonly flips = new Map<string, Flip>();
  readonly columns: readonly ColumnTally[];
  movers: { row: number; distance: number; changes: Mover["changes"] }[] = [];

  constructor(
    readings: readonly Both<Reading>[],
    private readonly tolerance: number,
  ) {
    const numbers = readings.filter((both) => !both.some(({ isLabel }) => isLabel));
    const probabilities = numbers.filter(([{ name }]) => /^probabilit/i.test(name));
    // The first of two probabilities says nothing that the second does not.
    const ranking =
      probabilities.length === 2
        ? probabilities.slice(1)
        : probabilities.length > 0
          ? probabilities
          : numbers;
    this.columns = readings.map((both) => {
      const [[{ name }], at] = [both, ranking.indexOf(both)];
      const series = at >= 0 && at < MOST_SERIES ? { name, old: [], new: [] } : undefined;
      const counts = { rowsThatDiffer: 0, count: 0, sum: 0, largest: 0 };
      return {
        name,
        readings: both,
        isLabel: !numbers.includes(both),
        ranks: at >= 0,
        series,
        ...counts,
      };
    });
  }

  add(scores: Both<Table>, row: number, place: number): void {
    const [was, is] = scores.map(({ faults }) => faults.get(row)?.status ?? "scored");
    if (was !== is) this.#note(place, 0, [this.#flip("$status", was, is)]);
    if (was !== "scored" || is !== "scored") return;
    this.rowsScored++;
    const flips: Mover["changes"][number][] = [];
    let furthest: { distance: number; change: Mover["changes"][number] } | undefined;
    for (const column of this.columns) {
      const [before, after] = column.readings.map(({ cellAt }, side) => cellAt(scores[side], row));
      const gap = widestGap(column.name, before, after);
      if (column.isLabel) {
        if (gap.size === 0 || String(before) === String(after)) continue;
        flips.push(this.#flip(column.name, String(before), String(after)));
      } else {
        const distance = measure(column, gap.expected, gap.actual);
        if (gap.size <= this.tolerance) continue;
        const weight = column.ranks ? distance : 0;
        if (!furthest || weight > furthest.distance)
          furthest = {
            distance: weight,
            change: { column: gap.column, old: gap.expected, new: gap.actual },
          };
      }
      column.rowsThatDiffer++;
    }
    if (furthest || flips.length > 0)
      this.#note(place, furthest?.distance ?? 0, furthest ? [...flips, furthest.change] : flips);
  }

  #flip(column: string, before: string, after: string): Mover["changes"][number] {
    const [change, key] = [
      { column, old: before, new: after },
      JSON.stringify([column, before, after]),
    ];
    this.flips.set(key, { ...change, rows: 1 + (this.flips.get(key)?.rows ?? 0) });
    return change;
  }

  #note(row: number, distance: number, changes: Mover["changes"]): void {
    this.rowsThatDiffer++;
    if (distance <= (this.movers[MOST_MOVERS - 1]?.distance ?? -1)) return;
    const movers = [...this.movers, { row, distance, changes }];
    this.movers = movers.sort((a, b) => b.distance - a.distance).slice(0, MOST_MOVERS);
  }
}

/** Counts a row's change, and gives its size. Between a number and none, that is the largest. */
function measure(column: ColumnTally, before: Cell, after: Cell): number {
  if (typeof before !== "number" || typeof after !== "number" || !Number.isFinite(after - before))
    return Number.MAX_VALUE;
  const change = after - before;
  column.count++;
  column.sum += change;
  if (Math.abs(change) > Math.abs(column.largest)) column.largest = change;
  column.series?.old.push(before);
  column.series?.new.push(after);
  return Math.abs(change);
}
