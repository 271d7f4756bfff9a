import { quote } from "@pipeport/errors";
import type { Tensor } from "onnxruntime-node";
import { type Item, unpack } from "./elements.js";
import type { Output } from "./outputs.js";
import type { Results } from "./sessions.js";

/** How many rows must have the same answers alone as in a batch, before batches are trusted. */
const ROWS_IN_TRIAL = 8;
/** A batch may sum in another order. These are shares of a row's largest value. */
const TOLERANCE = { float16: 4e-3, other: 1e-5 };

/** What is known of whether a graph treats the rows of a batch apart. */
export class Batching {
  #cause: string | undefined;
  #rowsTried = 0;
  #hasSeenTwoAnswers = false;

  /** `isTrusted` is for a graph that was built to treat rows apart. */
  constructor(private readonly isTrusted: boolean) {}

  /** Why a row's answer in a batch may not be its own, as a clause. Undefined while none is known. */
  get cause(): string | undefined {
    return this.#cause;
  }

  forbid(cause: string): void {
    this.#cause ??= cause;
  }

  /**
   * Holds a batch to the answers that some of its rows get alone, until enough rows have passed.
   * Rows that all have one answer show nothing, so the trial goes on until two have differed.
   */
  async try(
    outputs: readonly Output[],
    together: Results,
    rowCount: number,
    alone: (at: number) => Promise<Results | string>,
  ): Promise<void> {
    const isShown = this.#rowsTried >= ROWS_IN_TRIAL && this.#hasSeenTwoAnswers;
    if (this.isTrusted || isShown || this.#cause) return;
    const count = Math.min(rowCount, ROWS_IN_TRIAL);
    for (let step = 0; step < count; step++) {
      const at = Math.round((step * (rowCount - 1)) / (count - 1));
      const own = await alone(at);
      if (typeof own === "string")
        return this.forbid("a row that it scores in a batch fails alone");
      for (const { value } of outputs) {
        const [all, one] = [together[value], own[value]];
        if (!agrees(all, at, one)) {
          return this.forbid(`a row's ${quote(value)} is another in a batch than alone`);
        }
        this.#hasSeenTwoAnswers ||= !agrees(all, 0, one);
      }
      this.#rowsTried++;
    }
  }
}

/** Whether a row of a batch has the items that a run of that row alone starts with. */
function agrees(batch: Tensor, row: number, alone: Tensor): boolean {
  const [all, own] = [unpack(batch), unpack(alone)];
  const size = all.length / batch.dims[0];
  // A row that is run alone may have been repeated, to fill a batch.
  if (own.length !== size && own.length / alone.dims[0] !== size) return false;
  const isFloat = batch.type.startsWith("float");
  // One row's outlier must not excuse a change in another row.
  const scale = isFloat ? Math.max(largest(own), Math.min(1, largest(all))) : 0;
  const room = scale * TOLERANCE[batch.type === "float16" ? "float16" : "other"];
  for (let at = 0; at < size; at++) {
    const [a, b] = [all[row * size + at], own[at]];
    if (a !== b && !Object.is(a, b) && !(isFloat && Math.abs(Number(a) - Number(b)) <= room)) {
      return false;
    }
  }
  return true;
}

function largest(items: ArrayLike<Item>): number {
  let most = 0;
  for (let at = 0; at < items.length; at++) {
    const size = Math.abs(Number(items[at]));
    if (size > most && size !== Infinity) most = size;
  }
  return most;
}
