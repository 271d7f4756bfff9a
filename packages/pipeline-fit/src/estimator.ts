import type { ParamMap, ParamSpecs } from "@pipeport/pipeline-model";
import { Params, sizedSchema, type Transformer } from "@pipeport/pipeline-model";
import type { StageName } from "@pipeport/plan";
import { type Schema, type SchemaLike, Table, toSchema } from "@pipeport/table";
import { Outline } from "./outline.js";
import { type FitOptions, TrainingSet } from "./training-set.js";

/** Where a stage stands in its pipeline, for messages. */
export type Place = Pick<StageName, "position" | "of">;

export const ALONE: Place = { position: 1, of: 1 };

/** Anything that learns from a table, and gives a transformer. */
export abstract class Estimator<
  Model extends Transformer = Transformer,
  Specs extends ParamSpecs = ParamSpecs,
> extends Params<Specs> {
  abstract override copy(extra?: ParamMap): Estimator<Model, Specs>;

  /** @internal Checks the params and the columns that it reads, and adds those that it writes. */
  abstract outline(outline: Outline, place: Place): void;

  /** @internal Fits on rows that `outline` has passed. */
  abstract train(rows: TrainingSet, place: Place): Model;

  /** Checks the input columns, and gives the columns that the fitted model's `transform` would. */
  transformSchema(schema: SchemaLike): Schema {
    const outline = new Outline(toSchema(schema));
    this.outline(outline, ALONE);
    return outline.schema;
  }

  /** Checks the table's columns, then fits. `overrides` hold for this call alone. */
  fit(table: Table, overrides?: ParamMap, options: FitOptions = {}): Model {
    // The model keeps its parent, which later setters must not reach.
    const own = this.copy(overrides);
    // With no rows there may be no columns either. The stage that needs rows then says so.
    const isBlank = table.rowCount === 0 && table.schema.length === 0;
    const outline = new Outline(sizedSchema(table), isBlank);
    own.outline(outline, ALONE);
    return own.train(
      TrainingSet.of(isBlank ? Table.fromRows([], outline.inputs) : table, options),
      ALONE,
    );
  }
}

export function stageName(uid: string, className: string, place: Place): StageName {
  return { uid, className, isModel: false, ...place };
}

/** An instance, and all that it holds. */
export function everythingIn(holder: Params): Params[] {
  return [holder, ...holder.parts().flatMap(everythingIn)];
}

export type PipelineStage = Transformer | Estimator;
