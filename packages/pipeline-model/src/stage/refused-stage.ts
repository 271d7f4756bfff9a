import type { EngineRules, Reason } from "../engine-rules.js";
import type { Step } from "../lowering/lower.js";
import { Transformer } from "./transformer.js";

/** Stands in for a stage that cannot be scored, so that one refusal can list them all. */
export class RefusedStage extends Transformer {
  constructor(
    rules: EngineRules,
    uid: string,
    readonly className: string,
    private readonly reason: Reason = {
      cause: `has the class ${className}, which pipeport does not know`,
      remedy: "Say what it computes with defineStage, and give that file to --plugin.",
    },
  ) {
    super(rules, uid);
  }

  steps(): Step[] {
    const { uid, className, rules, reason } = this;
    const lower: Step["lower"] = (columns) => {
      throw columns.refusal(reason.cause, reason.remedy);
    };
    return [{ uid, className, isModel: false, rules, warnings: [], lower }];
  }
}
