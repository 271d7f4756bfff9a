import type { Columns, Outputs, ParamSpecs, ParamValues } from "@pipeport/pipeline-model";
import { type StageClass, stageClass } from "@pipeport/pipeline-model";
import { type LoadableDefinition, SPARK } from "@pipeport/spark";
import { checkOutputs, NotANode } from "./operands.js";

/** How a stage of your own reads its inputs, and says which rows it turns away. */
export type StageColumns = Pick<
  Columns,
  "number" | "text" | "tokens" | "vector" | "present" | "reject" | "skip"
>;

/** A stage of your own: its params, how what was fitted is read, and what it computes. */
export interface OwnStage<Specs extends ParamSpecs, Fitted>
  extends Omit<LoadableDefinition<Specs, Fitted>, "lower"> {
  /** Gives each output column by its name. */
  lower(params: ParamValues<Specs>, fitted: Fitted, columns: StageColumns): Outputs | undefined;
}

/** Makes the class of a stage of your own, with a setter and a getter for each param. */
export function defineStage<Specs extends ParamSpecs, Fitted = unknown>(
  own: OwnStage<Specs, Fitted>,
): StageClass<Specs, Fitted> {
  return stageClass<Specs, Fitted>(SPARK, {
    ...own,
    lower(params, fitted, columns) {
      try {
        const outputs = own.lower(params, fitted, narrowed(columns));
        checkOutputs(outputs);
        return outputs;
      } catch (error) {
        throw error instanceof NotANode
          ? columns.error(`is the plugin's ${own.name}, and ${error.message}`)
          : error;
      }
    },
  });
}

function narrowed(columns: Columns): StageColumns {
  return {
    number: (name) => columns.number(name),
    text: (name) => columns.text(name),
    tokens: (name) => columns.tokens(name),
    vector: (name, size) => columns.vector(name, size),
    present: (name, column) => columns.present(name, column),
    reject: (when, reason) => columns.reject(when, reason),
    skip: (when, reason) => columns.skip(when, reason),
  };
}
