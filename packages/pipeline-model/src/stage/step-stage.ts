import type { Step } from "../lowering/lower.js";
import { Transformer } from "./transformer.js";

/** A stage that has no params to set, for an engine whose models are only ever read. */
export class StepStage extends Transformer {
  constructor(private readonly step: Step) {
    super(step.rules, step.uid);
  }

  steps(): Step[] {
    return [this.step];
  }
}
