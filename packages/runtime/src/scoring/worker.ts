import { parentPort } from "node:worker_threads";
import { planScorer } from "@pipeport/plan";
import { buffersOf, type TableEncoder, tableEncoder } from "@pipeport/table";
import { takeClaim } from "./claims.js";
import { Step } from "./step.js";
import type { Assignment, Offer } from "./thread.js";

// A thread that is given an assignment. It then answers each offer with its outcome, in order, and
// with null where that throws or the block was taken back.

// Node would drop a message that it cannot read, and the main thread would not hear of it.
parentPort?.on("messageerror", (error) => {
  throw error;
});

parentPort?.once("message", ({ plan, step: options, output, write }: Assignment) => {
  let encoder: Promise<TableEncoder> | undefined;
  const step = new Step(planScorer(plan), options, (schema) => {
    encoder ??= tableEncoder(output, schema, write);
    return encoder;
  });

  let last = Promise.resolve();
  parentPort?.on("message", ({ block, claim }: Offer) => {
    last = last.then(async () => {
      const outcomes = takeClaim(claim) ? await step.run(block).catch(() => null) : null;
      parentPort?.postMessage(
        outcomes,
        outcomes?.flatMap(({ scores }) => buffersOf(scores)),
      );
    });
  });
});
