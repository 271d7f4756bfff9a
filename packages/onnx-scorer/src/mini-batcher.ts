import { InputError, quote } from "@pipeport/errors";
import { Table } from "@pipeport/table";

/** How rows are gathered into the batches that a model runs on. */
export type MiniBatcher =
  /** Just this many rows, however long they take to come. */
  | { readonly kind: "fixed"; readonly batchSize: number }
  /** The rows that have come. The default limit suits the size of the model and of its rows. */
  | { readonly kind: "dynamic"; readonly maxBatchSize?: number }
  /** The rows that come within a time of the first. */
  | { readonly kind: "time"; readonly millisToWait: number; readonly maxBatchSize?: number };

export const BATCHER_KINDS = ["fixed", "dynamic", "time"] as const;

export function checkedBatcher(batcher: MiniBatcher): MiniBatcher {
  if (!BATCHER_KINDS.includes(batcher.kind)) {
    throw new InputError(`A batcher is fixed, dynamic or time, not ${quote(batcher.kind)}.`);
  }
  const size = batcher.kind === "fixed" ? batcher.batchSize : (batcher.maxBatchSize ?? 1);
  if (!(Number.isInteger(size) && size > 0)) {
    throw new InputError(`A batch size must be a whole number above 0, not ${size}.`);
  }
  if (batcher.kind === "time" && !(batcher.millisToWait >= 0)) {
    throw new InputError(`A wait must be 0 ms or more, not ${batcher.millisToWait}.`);
  }
  return batcher;
}

/** The most rows in a batch, where the batcher says. */
export function limitOf(batcher: MiniBatcher): number | undefined {
  return batcher.kind === "fixed" ? batcher.batchSize : batcher.maxBatchSize;
}

/** The same rows, in tables that `limit` cuts into just the batches that the batcher asks for. */
export function regrouped(
  tables: AsyncIterable<Table>,
  batcher: MiniBatcher,
  limit: number,
): AsyncIterable<Table> {
  if (batcher.kind === "dynamic") return tables;
  return batcher.kind === "fixed"
    ? inMultiples(tables, limit)
    : byTime(tables, batcher.millisToWait, limit);
}

async function* inMultiples(tables: AsyncIterable<Table>, size: number): AsyncGenerator<Table> {
  let rest: Table | undefined;
  for await (const next of tables) {
    const all: Table = rest?.rowCount ? Table.concat(next.schema, [rest, next]) : next;
    const rows = Array.from({ length: all.rowCount }, (_, row) => row);
    const end = rows.length - (rows.length % size);
    if (end > 0) yield all.take(rows.slice(0, end));
    rest = all.take(rows.slice(end));
  }
  if (rest?.rowCount) yield rest;
}

async function* byTime(
  tables: AsyncIterable<Table>,
  millis: number,
  limit: number,
): AsyncGenerator<Table> {
  const source = tables[Symbol.asyncIterator]();
  const ask = (): Promise<IteratorResult<Table>> => {
    const asked = source.next();
    // It may fail while the consumer is busy, before anything waits for it.
    asked.catch(() => {});
    return asked;
  };
  let next = ask();
  let timer: NodeJS.Timeout | undefined;
  try {
    while (!(await next).done) {
      const deadline = new Promise<undefined>((resolve) => {
        timer = setTimeout(() => resolve(undefined), millis);
      });
      const held: Table[] = [];
      for (let rows = 0; rows < limit; ) {
        const result = await Promise.race([next, deadline]);
        if (!result || result.done) break;
        held.push(result.value);
        rows += result.value.rowCount;
        next = ask();
      }
      clearTimeout(timer);
      yield Table.concat(held[0].schema, held);
    }
  } finally {
    clearTimeout(timer);
    // Not awaited: the source may be waiting for rows that never come.
    source.return?.().catch(() => {});
  }
}
