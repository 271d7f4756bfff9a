import { expect, test } from "vitest";
import { takeClaim } from "./claims.js";
import { runOnThreads } from "./share-work.js";

/** Each outcome says who made it, of which block. */
async function outcomesWith(run) {
  async function* blocks() {
    for (let line = 0; line < 5; line++) yield { kind: "csv", line };
  }
  const step = { run: async ({ line }) => [`main ${line}`] };
  const outcomes = [];
  const thread = { hasRoom: () => true, run };
  for await (const outcome of runOnThreads(blocks(), step, [thread])) outcomes.push(outcome);
  return outcomes;
}

test("blocks that a thread has not begun are taken back, and the order holds", async () => {
  const outcomes = await outcomesWith(({ block, claim }) => {
    const isBegun = block.line % 2 === 1 && takeClaim(claim);
    return new Promise((resolve) => isBegun && setTimeout(resolve, 5, [`other ${block.line}`]));
  });
  expect(outcomes).toEqual(["main 0", "other 1", "main 2", "other 3", "main 4"]);
});

test("a block that a thread fails on is done again", async () => {
  const outcomes = await outcomesWith(async ({ block, claim }) =>
    takeClaim(claim) && block.line !== 1 ? [`other ${block.line}`] : null,
  );
  expect(outcomes).toEqual(["other 0", "main 1", "other 2", "other 3", "other 4"]);
});
