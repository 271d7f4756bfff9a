import { quote } from "@pipeport/errors";
import { upTo } from "@pipeport/plan";
import type { Tensor } from "onnxruntime-node";
import { type Item, unpack } from "./elements.js";
import type { Output } from "./outputs.js";
import type { Results } from "./sessions.js";

/** How many rows must have the same answers alone as in a batch, before no more are run alone. */
const ROWS_IN_TRIAL = 8;
/** A batch may sum in another order. These are shares of a row's largest value. */
const TOLERANCE = { float16: 4e-3, other: 1e-5 };

/** Runs some of a batch's rows again, by their places in it. */
type Rerun = (places: readonly number[]) => Promise<Results | string>;

/** What is known of whether a graph treats the rows of a batch apart. */
export class Batching {
  #cause: string | undefined;
  #isProven = false;
  #rowsTried = 0;
  #hasSeenTwoAnswers = false;

  /** Why a row's answer in a batch may not be its own, as a clause. Undefined while none is known. */
  get cause(): string | undefined {
    return this.#cause;
  }

  forbid(cause: string): void {
    this.#cause ??= cause;
  }

  /** For a graph that is known to keep rows apart. */
  trust(): void {
    this.#isProven = true;
  }

  /** Holds a batch to the answers that its rows get in other company, and some of them alone. */
  async check(
    outputs: readonly Output[],
    together: Results,
    rowCount: number,
    rerun: Rerun,
  ): Promise<void> {
    if (this.#isProven) return;
    for (const places of [...this.#loneRows(rowCount), ...otherCompany(rowCount)]) {
      if (this.#cause) return;
      const again = await rerun(places);
      if (typeof again === "string")
        return this.forbid("a row that it scores in one batch fails in another");
      for (const { value } of outputs) {
        const [all, some] = [rowsOf(together[value]), rowsOf(again[value], together[value])];
        if (!places.every((place, at) => agree(all, place, some, at)))
          return this.forbid(`a row's ${quote(value)} changes with the other rows of its batch`);
        this.#hasSeenTwoAnswers ||= !agree(all, 0, some, 0);
      }
      if (places.length === 1) this.#rowsTried++;
    }
  }

  /** Rows that all have one answer show nothing, so rows are run alone until two have differed. */
  #loneRows(rowCount: number): number[][] {
    if (this.#rowsTried >= ROWS_IN_TRIAL && this.#hasSeenTwoAnswers) return [];
    const count = Math.min(rowCount, ROWS_IN_TRIAL);
    return upTo(count).map((step) => [Math.round((step * (rowCount - 1)) / (count - 1))]);
  }
}

/** Every other row, backwards, and then the rest. So each has other neighbours, and half of the company. */
function otherCompany(rowCount: number): number[][] {
  const backwards = upTo(rowCount).reverse();
  return [0, 1].map((parity) => backwards.filter((place) => place % 2 === parity));
}

/** A tensor's items, and how many of them a row has. */
interface Rows {
  readonly items: ArrayLike<Item>;
  readonly size: number;
  /** The share of a row's largest value by which floats may differ. It is 0 for other types. */
  readonly tolerance: number;
  readonly largest: number;
}

/** The batch axis of a lone row may have been squeezed away, which `like` then shows. */
function rowsOf(tensor: Tensor, like = tensor): Rows {
  const items = unpack(tensor);
  const size = items.length / (tensor.dims.length < like.dims.length ? 1 : tensor.dims[0]);
  if (!tensor.type.startsWith("float")) return { items, size, tolerance: 0, largest: 0 };
  const tolerance = TOLERANCE[tensor.type === "float16" ? "float16" : "other"];
  return { items, size, tolerance, largest: largestIn(items, 0, items.length) };
}

function agree(batch: Rows, row: number, other: Rows, otherRow: number): boolean {
  const { size, tolerance } = batch;
  if (other.size !== size) return false;
  const [start, otherStart] = [row * size, otherRow * size];
  // One row's outlier must not excuse a change in another row.
  const own = tolerance && largestIn(other.items, otherStart, otherStart + size);
  const room = tolerance * Math.max(own, Math.min(1, batch.largest));
  for (let at = 0; at < size; at++) {
    const [a, b] = [batch.items[start + at], other.items[otherStart + at]];
    const isNear = tolerance > 0 && Math.abs(Number(a) - Number(b)) <= room;
    if (a !== b && !Object.is(a, b) && !isNear) return false;
  }
  return true;
}

function largestIn(items: ArrayLike<Item>, start: number, end: number): number {
  let most = 0;
  for (let at = start; at < end; at++) {
    const size = Math.abs(Number(items[at]));
    if (size > most && size !== Infinity) most = size;
  }
  return most;
}
