import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { messageOf } from "@pipeport/errors";
import type { Plan } from "@pipeport/plan";
import type { Block, WriteOptions } from "@pipeport/table";
import type { Claim } from "./claims.js";
import type { Outcome, StepOptions } from "./step.js";

/** All that a thread needs to make a `Step` of its own. */
export interface Assignment {
  readonly plan: Plan;
  readonly step: StepOptions;
  readonly output: string;
  readonly write: WriteOptions;
}

export interface Offer {
  readonly block: Block;
  readonly claim: Claim;
}

/** Below this, a thread takes longer to start than it saves. */
const LEAST_BYTES_FOR_THREADS = 8 << 20;
/** Each has a heap of its own, so more are taken only when asked for. */
const MOST_THREADS = 2;
const YOUNG_GENERATION_MB = 24;

/** Those that are to score an input of this size beside the main thread, which `count` includes. */
export function startThreads(bytes = 0, count?: number): Thread[] {
  const usual =
    bytes < LEAST_BYTES_FOR_THREADS ? 1 : Math.min(MOST_THREADS, availableParallelism());
  return Array.from({ length: (count ?? usual) - 1 }, () => new Thread());
}

/** The main thread's end of `worker.ts`. Until it has an assignment, it keeps no process alive. */
export class Thread {
  #worker: Worker | undefined;
  #isAtWork = false;
  readonly #waiting: ((outcome: Outcome[] | null) => void)[] = [];
  readonly #failure: Promise<unknown>;

  constructor() {
    this.#failure = new Promise((resolve) => {
      this.#worker = new Worker(new URL("./worker.js", import.meta.url), {
        resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
      });
      this.#worker.on("error", resolve).on("message", (outcome: Outcome[] | null) => {
        this.#waiting.shift()?.(outcome);
      });
      this.#worker.unref();
    }).catch((error: unknown) => error);
  }

  assign(assignment: Assignment, warn: (message: string) => void): void {
    const giveUp = (error: unknown): void => {
      warn(`A thread failed (${messageOf(error)}), so scoring goes on without it.`);
      this.#isAtWork = false;
      for (const resolve of this.#waiting.splice(0)) resolve(null);
    };
    void this.#failure.then(giveUp);
    try {
      this.#worker?.ref();
      this.#worker?.postMessage({ ...assignment, plan: bare(assignment.plan) });
      this.#isAtWork = true;
    } catch (error) {
      giveUp(error);
    }
  }

  /** Whether it would start on a block after fewer than so many others. */
  hasRoom(most: number): boolean {
    return this.#isAtWork && this.#waiting.length < most;
  }

  /** Null where the thread could not do it, or did not get the claim. */
  run(offer: Offer): Promise<Outcome[] | null> {
    this.#worker?.postMessage(offer);
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  async stop(): Promise<void> {
    await this.#worker?.terminate();
  }
}

/** Just what evaluating needs. The rest of a plan may hold functions, which cannot be sent. */
function bare({ inputs, outputs, guards }: Plan): Plan {
  return {
    inputs,
    outputs: outputs.map(({ name, type, value, missing }) => ({ name, type, value, missing })),
    guards,
    columns: [],
    origins: new Map(),
    targets: [],
  };
}
