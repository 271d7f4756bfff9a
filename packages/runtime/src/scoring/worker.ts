import { parentPort, workerData } from "node:worker_threads";
import { type Block, type TableEncoder, tableEncoder } from "@pipeport/table";
import { planScorer } from "../scorer.js";
import { Step } from "./step.js";
import type { Assignment } from "./threads.js";

// A thread that answers each block with its outcome, in order, and with null where that throws.
// Its first message says that it is ready.

const { plan, step: options, output, write }: Assignment = workerData;
let encoder: Promise<TableEncoder> | undefined;
const step = new Step(planScorer(plan), options, (schema) => {
  encoder ??= tableEncoder(output, schema, write);
  return encoder;
});

let last = Promise.resolve();
parentPort?.on("message", (block: Block) => {
  last = last.then(async () => parentPort?.postMessage(await step.run(block).catch(() => null)));
});
parentPort?.postMessage(null);
