import { quote, RefusalError } from "@pipeport/errors";
import type { ParamMap, ParamSpecs, ParamValues, Stage } from "@pipeport/pipeline-model";
import { type Accessors, randomUid, stageError, withAccessors } from "@pipeport/pipeline-model";
import { type Demand, describeStage } from "@pipeport/plan";
import { type Draft, SPARK, sparkClass } from "@pipeport/spark";
import type { DataType } from "@pipeport/table";
import { Estimator, type Place, stageName } from "./estimator.js";
import type { Outline } from "./outline.js";
import { StageRows } from "./stage-rows.js";
import type { TrainingSet } from "./training-set.js";

/** How an estimator says, before it sees a row, which columns it reads and writes. */
export interface Declarations {
  reads(name: string, demand: Demand): void;
  /** A name that is empty switches the output off. */
  writes(name: string, type: DataType): void;
  typeOf(name: string): DataType | undefined;
  /** The params contradict each other. `problem` follows the stage's name. */
  error(problem: string): Error;
  /** Spark could fit this, and pipeport cannot. `cause` follows the stage's name. */
  refusal(cause: string): Error;
}

/** A kind of estimator: its params, its columns, and how it learns. */
export interface EstimatorDefinition<Specs extends ParamSpecs, Model extends Stage> {
  readonly name: string;
  readonly package: "feature" | "classification" | "regression";
  readonly params: Specs;
  /** Spark's params for it that pipeport does not fit with. */
  readonly refuses?: readonly string[];
  declare(params: ParamValues<Specs>, columns: Declarations): void;
  /** Gives the model, which then takes the estimator's params. */
  fit(params: ParamValues<Specs>, rows: StageRows, uid: string): Model;
}

export const FIT_WITH_SPARK = "Fit the pipeline with Spark: pipeport converts what that saves.";

export class StageEstimator<
  Specs extends ParamSpecs = ParamSpecs,
  Model extends Stage = Stage,
> extends Estimator<Model, Specs> {
  readonly #definition: EstimatorDefinition<Specs, Model>;

  /** @internal */
  constructor(definition: EstimatorDefinition<Specs, Model>, uid: string) {
    super(SPARK, uid, definition.params, definition.name);
    this.#definition = definition;
  }

  copy(extra?: ParamMap): this {
    const copy: this = Reflect.construct(
      StageEstimator,
      [this.#definition, this.uid],
      this.constructor,
    );
    return copy.takeParams(this, extra);
  }

  /** @internal */
  outline(outline: Outline, place: Place): void {
    const stage = stageName(this.uid, this.#definition.name, place);
    const subject = describeStage(stage);
    const error = (problem: string): Error => stageError(stage, problem);
    this.#definition.declare(this.paramValues(), {
      reads: (name, demand) => outline.read(name, demand, error),
      writes(name, type) {
        if (name !== "") outline.write(stage, { name, type });
      },
      typeOf: (name) => outline.schema.find((field) => field.name === name)?.type,
      error,
      refusal: (cause) => new RefusalError("fit", [{ subject, cause, remedy: FIT_WITH_SPARK }]),
    });
  }

  /** @internal */
  train(rows: TrainingSet, place: Place): Model {
    const stage = stageName(this.uid, this.#definition.name, place);
    const own = new StageRows(rows, this.uid, (problem) => stageError(stage, problem));
    if (own.count === 0) throw own.error(`has no rows of ${this.#inputs()} to fit on.`);
    rows.tell(`Fitting ${describeStage(stage)} on ${own.count} rows`);
    return this.#definition.fit(this.paramValues(), own, this.uid).inherit(this);
  }

  /** @internal */
  async draft(): Promise<Draft> {
    const className = sparkClass(`${this.#definition.package}.${this.#definition.name}`);
    return { className, ...this.paramsAsJson() };
  }

  #inputs(): string {
    const { inputCol, inputCols, featuresCol }: ParamValues<ParamSpecs> = this.paramValues();
    return [inputCol ?? inputCols ?? featuresCol].flat().map(String).map(quote).join(" and ");
  }
}

export interface EstimatorClass<Specs extends ParamSpecs, Model extends Stage> {
  new (uid?: string): StageEstimator<Specs, Model> & Accessors<Specs>;
  readonly definition: EstimatorDefinition<Specs, Model>;
}

/** Makes the class of an estimator, with a setter and a getter for each param. */
export function defineEstimator<Specs extends ParamSpecs, Model extends Stage>(
  definition: EstimatorDefinition<Specs, Model>,
): EstimatorClass<Specs, Model>;
export function defineEstimator(definition: EstimatorDefinition<ParamSpecs, Stage>): unknown {
  class Defined extends StageEstimator {
    static readonly definition = definition;

    constructor(uid = randomUid(definition.name)) {
      super(definition, uid);
    }
  }
  return withAccessors(Defined, definition);
}
