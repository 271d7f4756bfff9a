import { InputError } from "@pipeport/errors";
import type { ParamMap, ParamSpecs, ParamValues } from "@pipeport/pipeline-model";
import { type Accessors, Params, randomUid, withAccessors } from "@pipeport/pipeline-model";
import type { Demand } from "@pipeport/plan";
import { type Draft, SPARK, sparkClass } from "@pipeport/spark";
import type { Table } from "@pipeport/table";
import { Outline } from "../outline.js";
import { StageRows } from "../stage-rows.js";
import { TrainingSet } from "../training-set.js";

export interface EvaluatorDefinition<Specs extends ParamSpecs> {
  readonly name: string;
  readonly params: Specs;
  /** The columns that it needs. One with no name is not needed. */
  reads(params: ParamValues<Specs>): readonly (readonly [string | undefined, Demand])[];
  isLargerBetter(params: ParamValues<Specs>): boolean;
  measure(params: ParamValues<Specs>, rows: StageRows): number;
}

/** Says in one number how good a model's predictions are. */
export class Evaluator<Specs extends ParamSpecs = ParamSpecs> extends Params<Specs> {
  readonly #definition: EvaluatorDefinition<Specs>;

  /** @internal */
  constructor(definition: EvaluatorDefinition<Specs>, uid: string) {
    super(SPARK, uid, definition.params, definition.name);
    this.#definition = definition;
  }

  /** The metric of a table that a model has transformed. `overrides` hold for this call alone. */
  evaluate(table: Table, overrides?: ParamMap): number {
    const own = this.copy(overrides);
    own.outline(new Outline(table.schema));
    return own.measure(TrainingSet.of(table));
  }

  isLargerBetter(): boolean {
    return this.#definition.isLargerBetter(this.paramValues());
  }

  copy(extra?: ParamMap): this {
    const copy: this = Reflect.construct(Evaluator, [this.#definition, this.uid], this.constructor);
    return copy.takeParams(this, extra);
  }

  /** @internal */
  outline(outline: Outline): void {
    for (const [name, demand] of this.#definition.reads(this.paramValues())) {
      if (name) outline.read(name, demand, (problem) => this.#error(problem));
    }
  }

  /** @internal */
  measure(rows: TrainingSet): number {
    if (rows.table.rowCount === 0) throw this.#error("has no rows to evaluate.");
    const own = new StageRows(rows, this.uid, (problem) => this.#error(problem));
    return this.#definition.measure(this.paramValues(), own);
  }

  /** @internal */
  async draft(): Promise<Draft> {
    return { className: sparkClass(`evaluation.${this.#definition.name}`), ...this.paramsAsJson() };
  }

  #error(problem: string): InputError {
    return new InputError(`${this.uid} ${problem}`);
  }
}

export interface EvaluatorClass<Specs extends ParamSpecs> {
  new (uid?: string): Evaluator<Specs> & Accessors<Specs>;
  readonly definition: EvaluatorDefinition<Specs>;
}

export function defineEvaluator<Specs extends ParamSpecs>(
  definition: EvaluatorDefinition<Specs>,
): EvaluatorClass<Specs>;
export function defineEvaluator(definition: EvaluatorDefinition<ParamSpecs>): unknown {
  class Defined extends Evaluator {
    static readonly definition = definition;

    constructor(uid = randomUid(definition.name)) {
      super(definition, uid);
    }
  }
  return withAccessors(Defined, definition);
}
