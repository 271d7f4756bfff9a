import { InputError, RefusalError } from "@pipeport/errors";
import type { Demand, StageName } from "@pipeport/plan";
import type { Field, Schema } from "@pipeport/table";
import { Columns } from "./columns.js";
import { Frame } from "./frame.js";
import { GuessCorrected, InputTypes } from "./inputs.js";
import type { Step } from "./lower.js";

/** Notes what a stage asks of each column. */
class NotingInputs extends InputTypes {
  readonly demands = new Map<string, Demand>();

  override field(name: string, demand: Demand): Field {
    this.demands.set(name, demand);
    return super.field(name, demand);
  }
}

/** Lowers one stage on some columns, to learn what it reads, what it makes, and what is wrong. */
export function lowerAlone(
  step: Step,
  stage: StageName,
  schema: Schema,
): { frame: Frame; demands: ReadonlyMap<string, Demand>; error?: Error } {
  const inputs = new NotingInputs(schema);
  const { demands } = inputs;
  for (;;) {
    const frame = new Frame(inputs, { hasDefaults: true });
    frame.rules = step.rules;
    const columns = new Columns(frame, stage);
    try {
      columns.define(step.lower(columns, { ...step.record?.settings, ...frame.settings }) ?? {});
      return { frame, demands };
    } catch (error) {
      const isVerdict = error instanceof InputError || error instanceof RefusalError;
      if (isVerdict) return { frame, demands, error };
      if (!(error instanceof GuessCorrected)) throw error;
    }
  }
}
