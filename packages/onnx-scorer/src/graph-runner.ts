import type { Contract } from "@pipeport/contract";
import { hasIndependentRows, isConverted, ROW_OUTPUTS } from "@pipeport/contract";
import { quote } from "@pipeport/errors";
import {
  type Model,
  type RowTrace,
  sliceModel,
  stripZipMap,
  traceRows,
} from "@pipeport/onnx-tools";
import { sizeMismatchFaults } from "@pipeport/plan";
import { type Column, type RowFault, type Schema, Table } from "@pipeport/table";
import { Batching } from "./batching.js";
import { faultsIn, restored, unseenFaults, withFlaggedNulls } from "./converted-rows.js";
import { feedOf, feedsWhole } from "./feed.js";
import { toColumn } from "./fetch.js";
import { labelScores, rowsWithNaN, unlabelledRows } from "./label-scores.js";
import type { OnnxFile } from "./onnx-file.js";
import type { SessionOptions } from "./onnx-runtime.js";
import { batchShape, declaredOutput, type Output, observedOutput } from "./outputs.js";
import { checkFeedDict, type FeedDict, fixedSize, type Ports, portsFed, portsOf } from "./ports.js";
import { type Answers, groupsOf, inOrder } from "./row-groups.js";
import { type Fed, type Results, Sessions } from "./sessions.js";

/** What one batch gave. `size` counts the rows that filled it up too. */
interface Run {
  readonly results: Results;
  readonly size: number;
}

/** What the batches of one group of rows share. */
interface Job {
  readonly fed: readonly Fed[];
  readonly table: Table;
  reject(row: number, reason: string): void;
}

/**
 * Runs a graph on tables: columns to tensors, batch by batch, and tensors back to columns. A row's
 * answer is the one that it gets alone, so rows go together only where that changes nothing.
 */
export class GraphRunner {
  #inputs: Ports;
  #outputs: readonly Output[];
  /** Undefined until the first rows have shown which inputs have a batch axis. */
  #trace: RowTrace | undefined;
  readonly #batching = new Batching();
  readonly #warnings = new Set<string>();

  private constructor(
    private readonly model: Model,
    private readonly sessions: Sessions,
    readonly contract: Contract | undefined,
    private readonly feedDict: FeedDict,
    /** The values that labels are picked from. */
    private readonly scores: readonly string[],
    inputs: Ports,
    outputs: readonly Output[],
  ) {
    this.#inputs = inputs;
    this.#outputs = outputs;
  }

  /** `fetches` goes from each new column to a value of the graph. */
  static async open(
    file: OnnxFile,
    feedDict: FeedDict,
    fetches: ReadonlyMap<string, string>,
    options: SessionOptions,
  ): Promise<GraphRunner> {
    const { contract, source } = file;
    checkFeedDict(file.model, feedDict, source);
    const own = file.model.graph.outputs.map(({ name }) => name);
    const scores = contract ? [] : labelScores(file.model, [...fetches.values()]);
    const told = own.filter((name) => contract && ROW_OUTPUTS.includes(name));
    const values = new Set([...fetches.values(), ...told, ...scores]);
    const isWhole = values.size === own.length && own.every((name) => values.has(name));
    const { model, labels } = stripZipMap(
      isWhole ? file.model : sliceModel(file.model, [...values]),
    );
    const inputs = portsOf(model, feedDict, contract);
    const sessions = await Sessions.open(model, file, options);
    const { outputMetadata, outputNames } = sessions.main;
    const context = { contract, labels, batch: inputs.batch };
    const outputs = [...fetches].map(([column, value]) =>
      declaredOutput(column, outputMetadata[outputNames.indexOf(value)], context),
    );
    return new GraphRunner(model, sessions, contract, feedDict, scores, inputs, outputs);
  }

  get inputs(): Ports {
    return this.#inputs;
  }

  /** The first run settles any type that the file leaves in doubt. */
  get schema(): Schema {
    return this.#outputs.map(({ field }) => field);
  }

  /** What the runs so far have shown, that a user should know. */
  get warnings(): string[] {
    return [...this.#warnings];
  }

  /** How many items a row takes in and out. A size that is not fixed counts as a short text's. */
  get rowSize(): number {
    const shapes = [
      ...portsFed(this.inputs.ports, () => false).map(({ shape }) => shape ?? [undefined]),
      ...this.#outputs.map(({ shape }) => shape.slice(1)),
    ];
    const known = shapes.map((shape) =>
      shape.map((size) => (typeof size === "number" ? size : 128)),
    );
    return known.reduce((sum, shape) => sum + (fixedSize(shape) ?? 0), 0);
  }

  /** The fetched columns. Each row keeps its place; one with no answer has a fault. */
  async run(table: Table, batchSize: number): Promise<Table> {
    if (table.rowCount > table.faults.size) this.#trace ??= this.#study(table);
    const ports = portsFed(this.inputs.ports, (name) => table.has(name));
    const faults = new Map(table.faults);
    const reject = (row: number, reason: string): void => {
      if (!faults.has(row)) faults.set(row, { status: "invalid", reason });
    };
    const { contract } = this;
    const columns = ports.flatMap((port) => port.columns);
    if (!contract)
      for (const [row, { reason }] of sizeMismatchFaults(table.select(columns)))
        reject(row, reason);
    const all = ports.map((port) => ({ port, feed: feedOf(port, table) }));

    const answers: Answers[] = [];
    const { batch } = this.inputs;
    const size = typeof batch === "number" ? batch : batchSize;
    for (const { fed, rows } of groupsOf(all, table, faults, reject)) {
      const job = { fed, table, reject };
      for (let start = 0; start < rows.length; start += size) {
        for (const each of await this.#answer(job, rows.slice(start, start + size))) {
          answers.push(each);
        }
      }
    }
    const whole = inOrder(answers, this.schema, table.rowCount, [...faults.keys()]);
    const every = new Map(whole.faults);
    for (const [row, fault] of contract ? unseenFaults(table, ports, contract) : [])
      if (every.get(row)?.status !== "skipped") every.set(row, fault);
    const scored = new Table(
      whole.schema,
      whole.columns,
      table.rowCount,
      new Map([...every, ...faults]),
    );
    return contract ? restored(scored, this.#outputs, table, ports, contract) : scored;
  }

  /** Whether the file has columns for its inputs and outputs, and says that it keeps rows apart. */
  get #isKnown(): boolean {
    return this.contract !== undefined && hasIndependentRows(this.model.metadata);
  }

  get #isInDoubt(): boolean {
    return this.#outputs.some(({ isInDoubt }) => isInDoubt);
  }

  #study(table: Table): RowTrace {
    if (this.#isKnown) {
      this.#batching.trust();
      return { firstAxes: new Map() };
    }
    const fed = portsFed(this.inputs.ports, (name) => table.has(name));
    const whole = fed.filter((port) => feedsWhole(port, table)).map(({ name }) => name);
    this.#inputs = portsOf(this.model, this.feedDict, this.contract, new Set(whole));
    for (const { name } of fed.filter(({ isOptional }) => isOptional)) {
      this.#warnings.add(`The column ${quote(name)} takes the place of that input's default.`);
    }
    const batched = portsFed(this.inputs.ports, (name) => table.has(name))
      .filter(({ isShared }) => !isShared)
      .map(({ name }) => name);
    const trace = traceRows(this.model, batched);
    if (trace.mixer) this.#batching.forbid(`${trace.mixer} works across the rows of a batch`);
    if (!trace.unproven) this.#batching.trust();
    return trace;
  }

  async #answer(job: Job, rows: readonly number[]): Promise<Answers[]> {
    if (rows.length === 1) return this.#answerAlone(job, rows[0]);
    if (this.#isInDoubt) await this.#settle(job, rows[0]);
    if (!this.#mayBatch()) return this.#answerEach(job, rows);
    const run = await this.#run(job, rows);
    if (typeof run === "string" || this.#isInDoubt) {
      // A row that the runtime throws on is found by halving, so that it costs no other its answer.
      const half = Math.ceil(rows.length / 2);
      const first = await this.#answer(job, rows.slice(0, half));
      return [...first, ...(await this.#answer(job, rows.slice(half)))];
    }
    const table = this.#read(job, run, rows);
    if (typeof table === "string") {
      this.#batching.forbid(table);
      return this.#answerEach(job, rows);
    }
    await this.#batching.check(this.#outputs, run.results, rows.length, async (places) => {
      const some = places.map((place) => rows[place]);
      const again = await (some.length > 1 ? this.#run(job, some) : this.#runAlone(job, some[0]));
      return typeof again === "string" ? again : again.results;
    });
    return this.#mayBatch() ? [{ rows, table }] : this.#answerEach(job, rows);
  }

  #mayBatch(): boolean {
    const { cause } = this.#batching;
    if (cause) this.#warnings.add(`The model is run row by row, which is slower, since ${cause}.`);
    return !cause;
  }

  async #answerEach(job: Job, rows: readonly number[]): Promise<Answers[]> {
    const answers: Answers[] = [];
    for (const row of rows) answers.push(...(await this.#answerAlone(job, row)));
    return answers;
  }

  async #answerAlone(job: Job, row: number): Promise<Answers[]> {
    const run = await this.#runAlone(job, row);
    if (typeof run === "string") {
      job.reject(row, `ONNX Runtime failed: ${run}`);
      return [];
    }
    if (this.#isInDoubt) await this.#settle(job, row);
    const table = this.#read(job, run, [row]);
    if (typeof table !== "string") return [{ rows: [row], table }];
    job.reject(row, table);
    return [];
  }

  /** A fixed batch is filled up with its last row. */
  async #run({ fed }: Job, given: readonly number[]): Promise<Run | string> {
    const { batch } = this.inputs;
    const missing = typeof batch === "number" ? batch - given.length : 0;
    const rows = given.concat(new Array<number>(missing).fill(given[given.length - 1]));
    const results = await this.sessions.run(fed, rows);
    return typeof results === "string" ? results : { results, size: rows.length };
  }

  /** A graph that squeezes its batch axis away may fail on one row, and not on that row twice. */
  async #runAlone(job: Job, row: number): Promise<Run | string> {
    const run = await this.#run(job, [row]);
    const mayRepeat = typeof this.inputs.batch !== "number" && !this.#isKnown;
    if (typeof run !== "string" || !mayRepeat || this.#trace?.mixer) return run;
    const twice = await this.#run(job, [row, row]);
    return typeof twice === "string" ? run : twice;
  }

  /** The answers of a run's first rows, or why they cannot be told apart. */
  #read(job: Job, run: Run, rows: readonly number[]): Table | string {
    const [{ contract }, { results, size }, rowCount] = [this, run, rows.length];
    // TensorFlow's outputs have no nulls and no padding.
    const rules = contract?.tensors?.hasFeatures ? undefined : contract?.tensors;
    const columns: Column[] = [];
    for (const output of this.#outputs) {
      const { value, field, isByRow } = output;
      const dims = isByRow ? batchShape(output, results[value], size) : results[value].dims;
      if (!dims) return `the output ${quote(value)} does not have one answer for each row`;
      const texts = {
        nullString: rules?.nullString,
        nullItem: rules?.sentinels.get(value)?.nullItem,
      };
      const column = toColumn(results[value], field, { rowCount, isByRow, dims, ...texts });
      columns.push(contract ? withFlaggedNulls(column, output, results, contract) : column);
    }
    const faults = contract
      ? faultsIn(results, contract, rowCount)
      : this.#unlabelled(job, run, rows);
    return new Table(this.schema, columns, rowCount, faults);
  }

  #unlabelled({ fed, table }: Job, run: Run, rows: readonly number[]): Map<number, RowFault> {
    const scores = this.scores.map((name) => run.results[name]);
    const given = table.select([...new Set(fed.flatMap(({ port }) => port.columns))]);
    return unlabelledRows(rowsWithNaN(scores, run.size), given, rows, this.model);
  }

  /** Learns which outputs have a batch axis from one row, unless the runtime fails on it. */
  async #settle(job: Job, row: number): Promise<void> {
    const { batch } = this.inputs;
    const alone = await this.#runAlone(job, row);
    if (typeof alone === "string") return;
    const more = typeof batch === "number" ? "" : await this.#run(job, [row, row, row]);
    const isOurs = isConverted(this.model.metadata);
    const hasBatch = job.fed.some(({ port }) => !port.isShared);
    this.#outputs = this.#outputs.map((output) => {
      if (!output.isInDoubt) return output;
      const { value } = output;
      const repeated =
        typeof more === "string" ? undefined : { copies: more.size, tensor: more.results[value] };
      const copies = hasBatch ? alone.size : undefined;
      const firstAxis = this.#trace?.firstAxes.get(value) ?? "unknown";
      const sightings = { alone: alone.results[value], copies, repeated, firstAxis, isOurs };
      return observedOutput(output, sightings, this.contract);
    });
    const whole = this.#outputs.find(({ isByRow }) => !isByRow);
    if (whole) this.#batching.forbid(`the output ${quote(whole.value)} has no batch axis`);
    if (typeof batch !== "number" && typeof more === "string") {
      this.#batching.forbid("it fails on a batch of several rows");
    }
  }
}
