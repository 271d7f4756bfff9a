import { quote } from "@pipeport/errors";
import { METADATA, ROW_STATUS } from "@pipeport/onnx-builder";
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
import type { Contract } from "./contract.js";
import { isFromTensorFlow } from "./contract.js";
import { feedOf, feedsWhole } from "./feed.js";
import { toColumn } from "./fetch.js";
import type { OnnxFile } from "./onnx-file.js";
import type { SessionOptions } from "./onnx-runtime.js";
import { batchShape, declaredOutput, type Output, observedOutput } from "./outputs.js";
import { checkFeedDict, type FeedDict, fixedSize, type Ports, portsFed, portsOf } from "./ports.js";
import { type Answers, groupsOf, inOrder } from "./row-groups.js";
import { type Fed, type Results, Sessions } from "./sessions.js";

/** The most rows in a batch. A size that the user set holds even where it changes the answers. */
export interface BatchSize {
  readonly rows: number;
  readonly isUsers: boolean;
}

/** What one batch gave. `size` counts the rows that filled it up too. */
interface Run {
  readonly results: Results;
  readonly size: number;
}

/** What the batches of one group of rows share. */
interface Job {
  readonly fed: readonly Fed[];
  readonly isUsers: boolean;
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
  readonly #batching: Batching;
  readonly #warnings = new Set<string>();

  private constructor(
    private readonly model: Model,
    private readonly sessions: Sessions,
    private readonly contract: Contract | undefined,
    private readonly feedDict: FeedDict,
    inputs: Ports,
    outputs: readonly Output[],
  ) {
    this.#inputs = inputs;
    this.#outputs = outputs;
    this.#batching = new Batching(this.#isPlan);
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
    const values = new Set([...fetches.values(), ...(contract?.faults ? [ROW_STATUS] : [])]);
    const own = file.model.graph.outputs.map(({ name }) => name);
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
    return new GraphRunner(model, sessions, contract, feedDict, inputs, outputs);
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
  async run(table: Table, { rows: most, isUsers }: BatchSize): Promise<Table> {
    if (table.rowCount > table.faults.size) this.#trace ??= this.#study(table);
    const ports = portsFed(this.inputs.ports, (name) => table.has(name));
    const faults = new Map(table.faults);
    const reject = (row: number, reason: string): void => {
      if (!faults.has(row)) faults.set(row, { status: "invalid", reason });
    };
    // A converted file has its own word on a vector of another size, which may be to skip the row.
    const wrongSizes = sizeMismatchFaults(table.select(ports.flatMap(({ columns }) => columns)));
    if (!this.contract) for (const [row, { reason }] of wrongSizes) reject(row, reason);
    const all = ports.map((port) => ({ port, feed: feedOf(port, table) }));

    const answers: Answers[] = [];
    const { batch } = this.inputs;
    const size = typeof batch === "number" ? Math.min(batch, isUsers ? most : batch) : most;
    for (const { fed, rows } of groupsOf(all, table, faults, reject)) {
      const job = { fed, isUsers, reject };
      for (let start = 0; start < rows.length; start += size) {
        for (const each of await this.#answer(job, rows.slice(start, start + size))) {
          answers.push(each);
        }
      }
    }
    const whole = inOrder(answers, this.schema, table.rowCount, [...faults.keys()]);
    const every = new Map([...wrongSizes, ...whole.faults, ...faults]);
    return new Table(whole.schema, whole.columns, table.rowCount, every);
  }

  /** Whether the graph is a pipeline or a PMML file as pipeport converts one, with no network. */
  get #isPlan(): boolean {
    return this.contract?.hasFeatures === false && !this.model.metadata.has(METADATA.feeds);
  }

  get #isInDoubt(): boolean {
    return this.#outputs.some(({ isInDoubt }) => isInDoubt);
  }

  #study(table: Table): RowTrace {
    if (this.#isPlan) return { firstAxes: new Map() };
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
    return trace;
  }

  async #answer(job: Job, rows: readonly number[]): Promise<Answers[]> {
    if (rows.length === 1) return this.#answerAlone(job, rows[0]);
    if (this.#isInDoubt) await this.#settle(job, rows[0]);
    if (!this.#mayBatch(job)) return this.#answerEach(job, rows);
    const run = await this.#run(job, rows);
    if (typeof run === "string" || this.#isInDoubt) {
      // A row that the runtime throws on is found by halving, so that it costs no other its answer.
      const half = Math.ceil(rows.length / 2);
      const first = await this.#answer(job, rows.slice(0, half));
      return [...first, ...(await this.#answer(job, rows.slice(half)))];
    }
    const table = this.#read(run, rows.length);
    if (typeof table === "string") {
      this.#batching.forbid(table);
      return this.#answerEach({ ...job, isUsers: false }, rows);
    }
    await this.#batching.try(this.#outputs, run.results, rows.length, async (at) => {
      const alone = await this.#runAlone(job, rows[at]);
      return typeof alone === "string" ? alone : alone.results;
    });
    return this.#mayBatch(job) ? [{ rows, table }] : this.#answerEach(job, rows);
  }

  #mayBatch({ isUsers }: Job): boolean {
    const { cause } = this.#batching;
    if (cause === undefined) return true;
    this.#warnings.add(
      isUsers
        ? `The batch size that is set makes a row's answer depend on its neighbours: ${cause}. ` +
            "With none set, each row gets its own."
        : `The model is run row by row, which is slower, since ${cause}.`,
    );
    return isUsers;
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
    const table = this.#read(run, 1);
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
    const mayRepeat = typeof this.inputs.batch !== "number" && !this.#isPlan;
    if (typeof run !== "string" || !mayRepeat || this.#trace?.mixer) return run;
    const twice = await this.#run(job, [row, row]);
    return typeof twice === "string" ? run : twice;
  }

  /** The answers of a run's first rows, or why they cannot be told apart. */
  #read({ results, size }: Run, rowCount: number): Table | string {
    const { faults: statuses = [], hasFeatures } = this.contract ?? {};
    // TensorFlow's outputs have no nulls and no padding.
    const nullString = hasFeatures ? undefined : this.contract?.nullString;
    const columns: Column[] = [];
    for (const output of this.#outputs) {
      const { value, field, isByRow } = output;
      const dims = isByRow ? batchShape(output, results[value], size) : results[value].dims;
      if (!dims) return `the output ${quote(value)} does not have one answer for each row`;
      columns.push(toColumn(results[value], field, { rowCount, isByRow, dims, nullString }));
    }
    const faults = new Map<number, RowFault>();
    const codes = statuses.length > 0 ? results[ROW_STATUS].data : [];
    for (let row = 0; row < Math.min(codes.length, rowCount); row++) {
      if (codes[row] !== 0n) faults.set(row, statuses[Number(codes[row]) - 1]);
    }
    return new Table(this.schema, columns, rowCount, faults);
  }

  /** Learns which outputs have a batch axis from one row, unless the runtime fails on it. */
  async #settle(job: Job, row: number): Promise<void> {
    const { batch } = this.inputs;
    const alone = await this.#runAlone(job, row);
    if (typeof alone === "string") return;
    const more = typeof batch === "number" ? "" : await this.#run(job, [row, row, row]);
    const isTensorFlows = isFromTensorFlow(this.model);
    const hasBatch = job.fed.some(({ port }) => !port.isShared);
    this.#outputs = this.#outputs.map((output) => {
      if (!output.isInDoubt) return output;
      const { value } = output;
      const repeated =
        typeof more === "string" ? undefined : { copies: more.size, tensor: more.results[value] };
      const copies = hasBatch ? alone.size : undefined;
      const firstAxis = this.#trace?.firstAxes.get(value) ?? "unknown";
      const sightings = { alone: alone.results[value], copies, repeated, firstAxis, isTensorFlows };
      return observedOutput(output, sightings, this.contract);
    });
    const whole = this.#outputs.find(({ isByRow }) => !isByRow);
    if (whole) this.#batching.forbid(`the output ${quote(whole.value)} has no batch axis`);
    if (typeof batch !== "number" && typeof more === "string") {
      this.#batching.forbid("it fails on a batch of several rows");
    }
  }
}
