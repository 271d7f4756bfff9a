import { InputError } from "@pipeport/errors";
import type { ParamMap, ParamSpecs, Params, ParamValues } from "@pipeport/pipeline-model";
import {
  type Accessors,
  params,
  randomUid,
  stageError,
  type Transformer,
  withAccessors,
} from "@pipeport/pipeline-model";
import { type Draft, SPARK, sparkClass } from "@pipeport/spark";
import { Estimator, everythingIn, type Place, stageName } from "../estimator.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import { NUMERIC } from "../feature/columns.js";
import type { Outline } from "../outline.js";
import { StageRows } from "../stage-rows.js";
import type { TrainingSet } from "../training-set.js";

export const tunerParams = {
  parallelism: params.integer(1, 1),
  collectSubModels: params.flag(false),
};

/** A way to choose among param maps: how it splits the rows, and what it gives. */
export interface TunerDefinition<Specs extends ParamSpecs, Model extends Transformer> {
  readonly name: string;
  readonly params: Specs;
  /** For each split, whether a row is held out of the fit and evaluated on. */
  splits(params: ParamValues<Specs>, rows: StageRows): ((row: number) => boolean)[];
  model(parent: Tuner, tuning: Tuning): Model;
}

interface Search {
  readonly estimator: Estimator;
  readonly evaluator: Evaluator;
  readonly estimatorParamMaps: readonly ParamMap[];
}

export class Tuner<
  Specs extends ParamSpecs = ParamSpecs,
  Model extends Transformer = Transformer,
> extends Estimator<Model, Specs> {
  readonly #definition: TunerDefinition<Specs, Model>;
  #search: Partial<Search> = {};

  /** @internal */
  constructor(definition: TunerDefinition<Specs, Model>, uid: string) {
    super(SPARK, uid, definition.params, definition.name);
    this.#definition = definition;
  }

  setEstimator(estimator: Estimator): this {
    return this.#change({ estimator });
  }

  setEvaluator(evaluator: Evaluator): this {
    return this.#change({ evaluator });
  }

  setEstimatorParamMaps(maps: readonly ParamMap[]): this {
    if (maps.length === 0) throw new InputError(`${this.uid} needs at least one param map.`);
    return this.#change({ estimatorParamMaps: [...maps] });
  }

  getEstimator(): Estimator {
    return this.#required("estimator");
  }

  getEvaluator(): Evaluator {
    return this.#required("evaluator");
  }

  getEstimatorParamMaps(): readonly ParamMap[] {
    return this.#required("estimatorParamMaps");
  }

  copy(extra?: ParamMap): this {
    const copy: this = Reflect.construct(Tuner, [this.#definition, this.uid], this.constructor);
    const { estimator, evaluator } = this.#search;
    copy.#search = {
      ...this.#search,
      estimator: estimator?.copy(extra),
      evaluator: evaluator?.copy(extra),
    };
    return copy.takeParams(this, extra);
  }

  /** @internal */
  override parts(): readonly Params[] {
    const { estimator } = this.#search;
    return estimator ? [estimator] : [];
  }

  /** @internal */
  outline(outline: Outline, place: Place): void {
    const candidates = this.#candidates();
    const { foldCol }: ParamValues<ParamSpecs> = this.paramValues();
    if (foldCol) outline.read(String(foldCol), NUMERIC, (problem) => this.#error(problem, place));
    for (const candidate of candidates) {
      outline.tentatively(() => {
        candidate.outline(outline, place);
        this.getEvaluator().outline(outline);
      });
    }
    candidates[0].outline(outline, place);
  }

  /** @internal */
  train(rows: TrainingSet, place: Place): Model {
    const [candidates, evaluator] = [this.#candidates(), this.getEvaluator()];
    const maps = this.getEstimatorParamMaps();
    const { collectSubModels }: ParamValues<ParamSpecs> = this.paramValues();
    const own = new StageRows(rows, this.uid, (problem) => this.#error(problem, place));
    const splits = this.#definition.splits(this.paramValues(), own);
    const metrics = maps.map(() => 0);
    const subModels: Transformer[][] = splits.map(() => []);
    rows.tell(`Tuning ${this.uid} on ${own.count} rows`);
    splits.forEach((isHeldOut, split) => {
      const name = `split ${split + 1} of ${splits.length}`;
      const [training, heldOut] = [rows.filter((row) => !isHeldOut(row)), rows.filter(isHeldOut)];
      if (training.table.rowCount === 0 || heldOut.table.rowCount === 0) {
        const use = training.table.rowCount === 0 ? "fit" : "evaluate";
        throw own.error(`has no rows to ${use} on in ${name}.`);
      }
      candidates.forEach((candidate, at) => {
        const model = candidate.train(training.quietly(), place);
        const metric = evaluator.measure(heldOut.transformedBy(model));
        if (!Number.isFinite(metric)) throw own.error(`gets a metric of ${metric} in ${name}.`);
        own.tell(`${name}: ${metric.toPrecision(6)} with ${maps[at]}`);
        metrics[at] += metric / splits.length;
        if (collectSubModels) subModels[split].push(model);
      });
    });
    const best = metrics.indexOf((evaluator.isLargerBetter() ? Math.max : Math.min)(...metrics));
    own.tell(`best: ${metrics[best].toPrecision(6)} with ${maps[best]}`);
    const bestModel = candidates[best].train(rows, place);
    return this.#definition.model(this, { bestModel, metrics, subModels });
  }

  /** @internal */
  async draft(): Promise<Draft> {
    this.#candidates();
    const maps = this.getEstimatorParamMaps().map((map) =>
      [...map].map(({ param, value }) => {
        const { parent, name } = param;
        return { parent, name, value: param.jsonOf(value), isJson: "true" };
      }),
    );
    const { params, defaults } = this.paramsAsJson();
    return {
      className: sparkClass(`tuning.${this.#definition.name}`),
      // Spark looks for a tuner's defaults among its set params.
      params: new Map([...defaults, ...params, ["estimatorParamMaps", JSON.stringify(maps)]]),
      defaults,
      parts: new Map<string, Params>([
        ["estimator", this.getEstimator()],
        ["evaluator", this.getEvaluator()],
      ]),
    };
  }

  /** The estimator under each param map. */
  #candidates(): Estimator[] {
    const [estimator, maps] = [this.getEstimator(), this.getEstimatorParamMaps()];
    const uids = new Set(everythingIn(estimator).map(({ uid }) => uid));
    const stray = maps.flatMap((map) => [...map]).find(({ param }) => !uids.has(param.parent));
    if (stray) {
      const { name, parent } = stray.param;
      throw new InputError(
        `${this.uid} varies ${name} of ${parent}, which is no part of its estimator.`,
      );
    }
    return maps.map((map) => estimator.copy(map));
  }

  #change(changes: Partial<Search>): this {
    this.#search = { ...this.#search, ...changes };
    return this;
  }

  #required<Name extends keyof Search>(name: Name): NonNullable<Partial<Search>[Name]> {
    const value = this.#search[name];
    if (value) return value;
    throw new InputError(`${this.uid} has no value for its param "${name}".`);
  }

  #error(problem: string, place: Place): InputError {
    return stageError(stageName(this.uid, this.#definition.name, place), problem);
  }
}

export interface TunerClass<Specs extends ParamSpecs, Model extends Transformer> {
  new (uid?: string): Tuner<Specs, Model> & Accessors<Specs>;
  readonly definition: TunerDefinition<Specs, Model>;
}

export function defineTuner<Specs extends ParamSpecs, Model extends Transformer>(
  definition: TunerDefinition<Specs, Model>,
): TunerClass<Specs, Model>;
export function defineTuner(definition: TunerDefinition<ParamSpecs, Transformer>): unknown {
  class Defined extends Tuner {
    static readonly definition = definition;

    constructor(uid = randomUid(definition.name)) {
      super(definition, uid);
    }
  }
  return withAccessors(Defined, definition);
}

/** What a tuner found. */
export interface Tuning {
  readonly bestModel: Transformer;
  /** The metric of each param map, averaged over the splits. */
  readonly metrics: readonly number[];
  /** By split, then by param map. Empty unless `collectSubModels` is set. */
  readonly subModels: readonly (readonly Transformer[])[];
}
