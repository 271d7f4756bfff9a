import { setImmediate } from "node:timers/promises";
import { type Batch, type Block, isBlock, unlessSlow } from "@pipeport/table";
import { newClaim, takeClaim } from "./claims.js";
import { SharedBlocks } from "./shared-blocks.js";
import type { Outcome, Step } from "./step.js";
import type { Offer, Thread } from "./thread.js";

/** Enough that a thread has its next block at hand while the main one is busy. */
const BLOCKS_FOR_THREAD = { csv: 3, json: 3, parquet: 2 };

/** A batch on its way. Its outcome is null where whoever took it failed. */
interface Turn {
  readonly batch: Batch;
  readonly offer?: Offer;
  outcome: Outcome[] | null | Promise<Outcome[] | null>;
}

/**
 * The outcome of each batch, in order. The main thread reads, and takes a block itself whenever
 * the others are busy. It also takes any that they fail on, so that errors are thrown in one place.
 */
export async function* runOnThreads(
  batches: AsyncIterable<Batch>,
  step: Step,
  others: readonly Thread[],
): AsyncGenerator<Outcome> {
  const queue: Turn[] = [];
  const shared = new SharedBlocks();
  const attempt = (batch: Batch): Promise<Outcome[] | null> => step.run(batch).catch(() => null);
  /** Gives out what is ready, and waits for as much more as leaves the queue this long. */
  async function* drainTo(length: number): AsyncGenerator<Outcome> {
    // Reading Parquet waits for nothing, so the threads' messages would not be heard.
    await setImmediate();
    while (queue.length > length || (queue[0] && !(queue[0].outcome instanceof Promise))) {
      const [{ batch, offer, outcome }] = queue.splice(0, 1);
      yield* (await outcome) ?? (await step.run(batch));
      if (offer) shared.release(offer.block);
    }
  }
  for await (const batch of withPauses(batches)) {
    // A pipe may send no more until it has had its answers.
    if (!batch) {
      yield* drainTo(0);
      continue;
    }
    const block = isBlock(batch) ? batch : undefined;
    const most = BLOCKS_FOR_THREAD[block?.kind ?? "csv"];
    const thread = block && others.find((each) => each.hasRoom(most));
    const turn: Turn = thread
      ? offered(shared.copyOf(block), thread)
      : { batch, outcome: await attempt(batch) };
    queue.push(turn);
    // One that failed here is run again before the next takes its memory.
    yield* drainTo(turn.outcome ? 2 * most * (others.length + 1) : 0);
  }
  // With nothing left to read, the main thread takes back what the others have not begun.
  for (const turn of queue.toReversed()) {
    if (!turn.offer || !takeClaim(turn.offer.claim)) continue;
    turn.outcome = await attempt(turn.batch);
    yield* drainTo(Infinity);
  }
  yield* drainTo(0);
}

function offered(block: Block, thread: Thread): Turn {
  const offer = { block, claim: newClaim() };
  const answer = thread.run(offer);
  const turn: Turn = { batch: block, offer, outcome: answer };
  void answer.then((outcome) => {
    if (outcome) turn.outcome = outcome;
  });
  return turn;
}

/** The batches, with undefined before each that is slow to come. */
async function* withPauses(batches: AsyncIterable<Batch>): AsyncGenerator<Batch | undefined> {
  const reader = batches[Symbol.asyncIterator]();
  try {
    for (;;) {
      const next = reader.next();
      if (!(await unlessSlow(next))) yield undefined;
      const { done, value } = await next;
      if (done) return;
      yield value;
    }
  } finally {
    // Not awaited, as a read from a silent pipe may still be under way.
    reader.return?.().catch(() => {});
  }
}
