import { InputError, quote } from "@pipeport/errors";
import { readBytes } from "@pipeport/files";
import { asInputs } from "@pipeport/plan";
import { failOnInvalid, Table } from "@pipeport/table";
import { GraphRunner } from "./graph-runner.js";
import { checkedBatcher, limitOf, type MiniBatcher, regrouped } from "./mini-batcher.js";
import { type OnnxFile, outputNames, readOnnxFile } from "./onnx-file.js";
import {
  DEVICE_TYPES,
  type DeviceType,
  OPTIMIZATION_LEVELS,
  type OptimizationLevel,
} from "./onnx-runtime.js";
import { type FeedDict, portsFed } from "./ports.js";
import { type Derivation, withDerived } from "./post-process.js";

type Mapping = Readonly<Record<string, string>>;

/** The names and the directions of the mappings are those of SynapseML's ONNXModel. */
export interface OnnxParams {
  /** From a model input to its column. An input that is not listed takes the column of its name. */
  readonly feedDict?: FeedDict;
  /** From a new column to any output or intermediate value. The default is every output. */
  readonly fetchDict?: Mapping;
  /** From a column of scores to a new column of their softmax. */
  readonly softMaxDict?: Mapping;
  /** From a column of scores to a new column with the position, or ZipMap key, of the greatest. */
  readonly argMaxDict?: Mapping;
  /** Where there is only one score, `argMaxDict` gives 1 for a score above this, and else 0. */
  readonly threshold?: number;
  /** Rows run together, up to its size, only where that changes no answer. */
  readonly miniBatcher?: MiniBatcher;
  /** The default is CUDA where it loads, and else the CPU. */
  readonly deviceType?: DeviceType;
  readonly optimizationLevel?: OptimizationLevel;
  /** Is told, once each, of what `transform` finds. The default emits a process warning. */
  readonly warn?: (message: string) => void;
}

/** A model that is ready to run, with the params that it had then. */
export interface Prepared {
  readonly runner: GraphRunner;
  readonly batchSize: number;
  readonly derivations: readonly Derivation[];
}

/** The most items in a batch's tensors, and the most rows, where no batch size is given. */
const ITEMS_IN_BATCH = 1 << 20;
const ROWS_IN_BATCH = { light: 2048, heavy: 32 };
/** A network with more weights than this is likely to hold far more for a row than its inputs. */
const HEAVY_BYTES = 1 << 20;

/** Adds the answers of any ONNX model to a table. Each setter changes and returns this model. */
export class OnnxModel {
  #params: OnnxParams = {};
  #file: OnnxFile | undefined;
  #prepared: Promise<Prepared> | undefined;
  readonly #told = new Set<string>();

  constructor(params: OnnxParams = {}) {
    this.#set(params);
  }

  setModelLocation(path: string): this {
    return this.useFile(readOnnxFile(readBytes(path), path, true));
  }

  setModelPayload(bytes: Uint8Array): this {
    return this.useFile(readOnnxFile(bytes, "the model's payload", false));
  }

  /** @internal */
  useFile(file: OnnxFile): this {
    this.#file = file;
    return this.#set({});
  }

  setFeedDict(feedDict: FeedDict): this {
    return this.#set({ feedDict });
  }

  setFetchDict(fetchDict: Mapping): this {
    return this.#set({ fetchDict });
  }

  setSoftMaxDict(softMaxDict: Mapping): this {
    return this.#set({ softMaxDict });
  }

  setArgMaxDict(argMaxDict: Mapping): this {
    return this.#set({ argMaxDict });
  }

  setMiniBatcher(miniBatcher: MiniBatcher): this {
    return this.#set({ miniBatcher });
  }

  setMiniBatchSize(batchSize: number): this {
    return this.setMiniBatcher({ kind: "fixed", batchSize });
  }

  setDeviceType(deviceType: DeviceType | Lowercase<DeviceType> | undefined): this {
    return this.#set({ deviceType: deviceType && oneOf(DEVICE_TYPES, deviceType) });
  }

  setOptimizationLevel(optimizationLevel: OptimizationLevel): this {
    return this.#set({ optimizationLevel });
  }

  get feedDict(): FeedDict {
    return this.#params.feedDict ?? {};
  }

  get fetchDict(): Mapping {
    return this.#params.fetchDict ?? {};
  }

  get softMaxDict(): Mapping {
    return this.#params.softMaxDict ?? {};
  }

  get argMaxDict(): Mapping {
    return this.#params.argMaxDict ?? {};
  }

  get miniBatcher(): MiniBatcher {
    return this.#params.miniBatcher ?? { kind: "fixed", batchSize: 10 };
  }

  get deviceType(): DeviceType | undefined {
    return this.#params.deviceType;
  }

  get optimizationLevel(): OptimizationLevel {
    return this.#params.optimizationLevel ?? "ALL_OPT";
  }

  /**
   * The table with the fetched columns added, then the softmax and argmax columns. As in Spark, a
   * row that a converted pipeline skips is left out, and one that cannot be scored is an error.
   */
  transform(table: Table): Promise<Table> {
    return this.#transform(table, 0);
  }

  /** Transforms rows as they come, gathered as `miniBatcher` says. */
  async *transformStream(tables: AsyncIterable<Table>): AsyncGenerator<Table> {
    let rowsBefore = 0;
    for await (const table of regrouped(
      tables,
      this.miniBatcher,
      (await this.prepare()).batchSize,
    )) {
      yield await this.#transform(table, rowsBefore);
      rowsBefore += table.rowCount;
    }
  }

  /** @internal Opens the session, which is kept until a param changes. */
  prepare(): Promise<Prepared> {
    this.#prepared ??= this.#open();
    return this.#prepared;
  }

  async #transform(table: Table, rowsBefore: number): Promise<Table> {
    const { runner, batchSize, derivations } = await this.prepare();
    const { ports } = runner.inputs;
    // A converted file may give an input back as it is, and the table has that column already.
    const isEcho = (name: string): boolean =>
      ports.some((port) => port.name === name && port.columns[0] === name) && !this.fetchDict[name];
    const fetched = runner.schema.map(({ name }) => name).filter((name) => !isEcho(name));
    checkNewNames(
      [...fetched, ...derivations.map(({ name }) => name)],
      table.schema.map(({ name }) => name),
    );
    const scored = (await runner.run(conformed(table, runner), batchSize)).select(fetched);
    failOnInvalid(scored, rowsBefore);
    const [schema, columns] = [
      [...table.schema, ...scored.schema],
      [...table.columns, ...scored.columns],
    ];
    const whole = new Table(schema, columns, table.rowCount, scored.faults);
    const derived = withDerived(whole.withoutFaults(), derivations);
    this.#tell(runner.warnings);
    return derived;
  }

  #tell(warnings: readonly string[]): void {
    const { warn = (message) => process.emitWarning(message) } = this.#params;
    for (const message of warnings.filter((each) => !this.#told.has(each))) {
      this.#told.add(message);
      warn(message);
    }
  }

  async #open(): Promise<Prepared> {
    const file = this.#file;
    if (!file) throw new InputError("There is no model. Call setModelLocation or setModelPayload.");
    const { feedDict, fetchDict, miniBatcher, softMaxDict, argMaxDict } = this;
    const given = Object.entries(fetchDict);
    const fetches = new Map(
      given.length > 0 ? given : outputNames(file).map((name) => [name, name]),
    );
    const derivations = [
      ...Object.entries(softMaxDict).map(
        ([from, name]) => ({ kind: "softMax", from, name }) as const,
      ),
      ...Object.entries(argMaxDict).map(
        ([from, name]) =>
          ({ kind: "argMax", from, name, threshold: this.#params.threshold }) as const,
      ),
    ];
    checkNewNames(
      derivations.map(({ name }) => name),
      [...fetches.keys()],
    );
    const runner = await GraphRunner.open(file, feedDict, fetches, this.#params);
    return { runner, derivations, batchSize: limitOf(miniBatcher) ?? fastSize(file, runner) };
  }

  #set(changes: OnnxParams): this {
    const { miniBatcher, deviceType, optimizationLevel } = changes;
    this.#params = {
      ...this.#params,
      ...changes,
      ...(miniBatcher && { miniBatcher: checkedBatcher(miniBatcher) }),
      ...(deviceType && { deviceType: oneOf(DEVICE_TYPES, deviceType) }),
      ...(optimizationLevel && {
        optimizationLevel: oneOf(OPTIMIZATION_LEVELS, optimizationLevel),
      }),
    };
    this.#prepared = undefined;
    return this;
  }
}

/** The columns that feed the model. Those of a converted file get the types that it declares. */
export function conformed(table: Table, { inputs, contract }: GraphRunner): Table {
  const fields = portsFed(inputs.ports, (name) => table.has(name)).flatMap(
    ({ columns, declared }) =>
      columns.map((name) => {
        const { type } = table.field(name);
        const isDeclared = declared && !declared.hasFeatures && columns.length === 1;
        return { name, type: isDeclared ? declared.type : type };
      }),
  );
  return asInputs(table, { inputs: fields, timeZone: contract?.timeZone });
}

/** It depends on the model alone: a size found by timing could change the last digit of a float. */
function fastSize({ model, contract }: OnnxFile, { rowSize }: GraphRunner): number {
  const weights = [...model.graph.initializers.values()].reduce(
    (sum, { dims }) => sum + dims.reduce((product, size) => product * size, 4),
    0,
  );
  const most = ROWS_IN_BATCH[!contract && weights > HEAVY_BYTES ? "heavy" : "light"];
  return Math.max(1, Math.min(most, Math.floor(ITEMS_IN_BATCH / rowSize)));
}

function checkNewNames(added: readonly string[], present: readonly string[]): void {
  const taken = new Set(present.map((name) => name.toLowerCase()));
  const clash = added.find((name, at) => taken.has(name.toLowerCase()) || added.indexOf(name) < at);
  if (clash === undefined) return;
  throw new InputError(`There is a column ${quote(clash)} already. Give the new one another name.`);
}

function oneOf<T extends string>(choices: readonly T[], given: string): T {
  const choice = choices.find((known) => known === given.toUpperCase());
  if (choice) return choice;
  throw new InputError(`Expected ${choices.join(" or ")}, found ${quote(given)}.`);
}
