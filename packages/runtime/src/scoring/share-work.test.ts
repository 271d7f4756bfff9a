import { expect, test } from "vitest";
import { takeClaim } from "./claims.js";
import { runOnThreads } from "./share-work.js";

const numberIn = ({ bytes }) => Number(Buffer.from(bytes).toString());
const runOnMain = async (block) => [`main ${numberIn(block)}`];

/** Each outcome says who made it, of which block. As in a reader, each block overwrites the last. */
async function outcomesWith(thread, { count = 5, run = runOnMain } = {}) {
  async function* blocks() {
    const memory = Buffer.alloc(count + 8);
    for (let at = 0; at < count; at++) {
      const length = memory.write(String(at).padEnd((7 * at) % count));
      yield { kind: "csv", bytes: memory.subarray(0, length) };
    }
  }
  const outcomes = [];
  const others = [{ hasRoom: () => true, ...thread }];
  for await (const outcome of runOnThreads(blocks(), { run }, others)) outcomes.push(outcome);
  return outcomes;
}

test("blocks that a thread has not begun are taken back, and the order holds", async () => {
  const outcomes = await outcomesWith({
    run({ block, claim }) {
      const isBegun = numberIn(block) % 2 === 1 && takeClaim(claim);
      return new Promise(
        (resolve) => isBegun && setTimeout(() => resolve([`other ${numberIn(block)}`]), 5),
      );
    },
  });
  expect(outcomes).toEqual(["main 0", "other 1", "main 2", "other 3", "main 4"]);
});

test("a block that a thread fails on is done again", async () => {
  const outcomes = await outcomesWith({
    run: async ({ block, claim }) =>
      takeClaim(claim) && numberIn(block) !== 1 ? [`other ${numberIn(block)}`] : null,
  });
  expect(outcomes).toEqual(["other 0", "main 1", "other 2", "other 3", "other 4"]);
});

test("a slow thread finds each block as it was read, in memory that is used again", async () => {
  const memories = new Set();
  async function run({ block, claim }) {
    memories.add(block.bytes.buffer);
    takeClaim(claim);
    await new Promise((resolve) => setTimeout(resolve, 3));
    return [numberIn(block)];
  }
  expect(await outcomesWith({ run }, { count: 200 })).toEqual([...Array(200).keys()]);
  expect(memories.size).toBeLessThan(50);
});

test("the error of the main thread's own block is thrown, though an earlier one is still out", async () => {
  let offers = 0;
  const thread = {
    hasRoom: () => offers++ === 0,
    run: ({ claim }) => takeClaim(claim) && new Promise((resolve) => setTimeout(resolve, 20, [])),
  };
  const run = async (block) => (numberIn(block) === 1 ? Promise.reject(new Error("block 1")) : []);
  await expect(outcomesWith(thread, { run })).rejects.toThrow("block 1");
});
