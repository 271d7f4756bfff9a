import { CheckError } from "@pipeport/errors";
import { checkSpares } from "@pipeport/files";
import type { Scorer } from "@pipeport/plan";
import {
  type Batch,
  decodeBatch,
  outputFormat,
  type Piece,
  type ReadOptions,
  Rows,
  type Schema,
  type Table,
  type TableEncoder,
  tableEncoder,
  writeEncoded,
} from "@pipeport/table";
import { checkKeptNames } from "./kept-columns.js";
import { runOnThreads } from "./share-work.js";
import { type Outcome, Step } from "./step.js";
import { startThreads, type Thread } from "./thread.js";

export interface ScoreOptions extends ReadOptions {
  /** For a row that cannot be read or scored: throw (the default), leave it out, or mark it. */
  readonly onInvalid?: "fail" | "skip" | "mark";
  /** The input columns to write before the scores. */
  readonly keep?: readonly string[] | "all";
  /** Read a text as the category that it misses only by case, padding or the like. */
  readonly matchCategories?: boolean;
  readonly outputFormat?: string;
  /** The default is one for a small input, and two for a large one. */
  readonly threads?: number;
  /** @internal The other threads, where they were started while the model loaded. They are stopped at the end. */
  readonly started?: readonly Thread[];
  /** `share` is how much of the input has been read, where that is known. */
  readonly onProgress?: (counts: Counts, share: number | undefined) => void;
}

export interface Counts {
  readonly rows: number;
  readonly scored: number;
  readonly skipped: number;
  readonly invalid: number;
}

const ADVICE = " Use --on-invalid skip to leave such rows out, or --on-invalid mark to keep them.";

/** Streams rows through a model, and writes their scores in order, whole or not at all. */
export async function scoreRows(
  given: Scorer,
  input: string,
  output: string,
  options: ScoreOptions = {},
): Promise<Counts> {
  const { onInvalid = "fail", keep = [], matchCategories = false } = options;
  checkSpares(output, input, { isReadWhole: true });
  const scorer = (await given.forFile?.(input, options)) ?? given;
  const format = outputFormat(output, options.outputFormat).name;
  const told = new Set<string>();
  const warn = (message: string, subject = message): void => {
    if (!told.has(subject)) options.warn?.(message);
    told.add(subject);
  };
  const categories = (column: string): readonly string[] => scorer.categories?.(column) ?? [];
  const timeZone = scorer.timeZone ?? options.timeZone;
  const rows = await Rows.open(input, scorer.inputs, {
    ...options,
    timeZone,
    requireTimeZone: scorer.lacksTimeZone,
    warn,
    categories,
  });
  const { plan } = scorer;
  // ONNX Runtime has threads of its own, and may be loaded only once in a process.
  const others = options.started ?? (plan ? startThreads(rows.size, options.threads) : []);
  try {
    let sample: Schema | undefined;
    const sampled = (): Schema => {
      sample ??= rows.sampled();
      return sample;
    };
    const { names } = rows;
    const has = (name: string): boolean => names.position(name) !== undefined;
    const inputs = (scorer.inputsFor?.(sampled, has) ?? scorer.inputs).map(({ name, type }) => ({
      name,
      type,
    }));
    const declared = options.columns ?? [];
    const { outputs } = scorer;
    const kept = rows.keep(keep, { output: format, declared, inputs });
    checkKeptNames(kept, outputs);
    const write = {
      format,
      marks: onInvalid === "mark",
      kept: kept.map(({ name }) => name),
      // With no kept column, only its line says whose a score is.
      holdsPlaces: onInvalid === "fail" && kept.length === 0,
    };
    // Some ONNX files show the types of their outputs only when they are run.
    let encoder: Promise<TableEncoder> | undefined;
    const encoderFor = (schema: Schema): Promise<TableEncoder> => {
      encoder ??= tableEncoder(output, schema, write);
      return encoder;
    };
    const guessed = (scorer.guessed ?? []).map(({ name }) => name);
    const stepOptions = { keptCount: kept.length, matchCategories, guessed };
    const step = new Step(scorer, stepOptions, encoderFor);
    const batches = rows.batches([...kept, ...inputs]);

    if (plan)
      for (const thread of others) thread.assign({ plan, step: stepOptions, output, write }, warn);
    const outcomes =
      plan && others.length > 0
        ? runOnThreads(batches, step, others)
        : runInTurn(scorer.gather ? gathered(batches, scorer) : batches, step);

    const counts = { rows: 0, scored: 0, skipped: 0, invalid: 0 };
    async function* pieces(): AsyncGenerator<Piece> {
      for await (const { scores, firstInvalid, warnings, ...tally } of outcomes) {
        for (const [subject, message] of warnings) warn(message, subject);
        for (const message of scorer.warnings?.() ?? []) warn(message);
        if (firstInvalid && onInvalid === "fail") {
          const { row, reason } = firstInvalid;
          throw new CheckError(`Row ${counts.rows + row + 1} is invalid: ${reason}.${ADVICE}`);
        }
        for (const key of ["rows", "skipped", "invalid"] as const) counts[key] += tally[key];
        counts.scored = counts.rows - counts.skipped - counts.invalid;
        options.onProgress?.({ ...counts }, rows.progress);
        yield scores;
      }
    }
    await writeEncoded(output, format, pieces(), () => encoderFor([...kept, ...scorer.outputs]));
    return counts;
  } finally {
    rows.close();
    await Promise.all(others.map((thread) => thread.stop()));
  }
}

async function* runInTurn(batches: AsyncIterable<Batch>, step: Step): AsyncGenerator<Outcome> {
  for await (const batch of batches) yield* await step.run(batch);
}

/** The rows as the scorer would have them gathered, each still knowing where it came from. */
async function* gathered(batches: AsyncIterable<Batch>, scorer: Scorer): AsyncGenerator<Batch> {
  let origins: { first: number; end: number; place(row: number): string }[] = [];
  async function* tables(): AsyncGenerator<Table> {
    let first = 0;
    for await (const batch of batches) {
      for (const { table, place } of decodeBatch(batch)) {
        if (table.rowCount === 0) continue;
        origins.push({ first, end: first + table.rowCount, place });
        first += table.rowCount;
        yield table;
      }
    }
  }
  let done = 0;
  for await (const table of scorer.gather?.(tables()) ?? tables()) {
    const place = (row: number): string => {
      const [origin] = origins.filter(({ end }) => done + row < end);
      return origin.place(done + row - origin.first);
    };
    yield { table, place };
    done += table.rowCount;
    origins = origins.filter(({ end }) => end > done);
  }
}
