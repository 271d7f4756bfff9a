import { type Guard, type Node, ops, type Setting, type StageName } from "@pipeport/plan";
import { inputBehind, type TypeEvidence } from "./fitted-values.js";
import type { Effect, Frame } from "./frame.js";

/**
 * How a stage says that its answers hang on what its save does not record: the input types, the
 * time zone or ANSI mode. Each `reason` follows the stage's name.
 */
export class Unrecorded {
  constructor(
    private readonly frame: Frame,
    private readonly stage: StageName,
    private readonly effects: Set<Effect>,
  ) {}

  /** Whether some input's type may be open, so that fitted values are worth looking through. */
  get lacksSchema(): boolean {
    return this.frame.inputTypes.schema === undefined;
  }

  /** Whether a column is an input of which neither a schema nor any row says anything. */
  isUnknown(given: string): boolean {
    const { live, inputTypes } = this.frame;
    const name = this.frame.resolve(given);
    return !live.get(name)?.stage && !inputTypes.declared(name) && !inputTypes.inSample(name);
  }

  /** Has the stage lowered the other ways too, and the rows guarded in which that shows. */
  minds(setting: "schema" | "ansi"): void {
    const { ansi, hasDefaults } = this.frame.settings;
    const isOpen = setting === "schema" ? this.lacksSchema : ansi === undefined && !hasDefaults;
    if (isOpen) this.frame.minding.push({ setting, stage: this.stage });
  }

  /** Every row's answer hangs on the session's time zone. */
  needsTimeZone(reason: string): void {
    const { timeZone, hasDefaults } = this.frame.settings;
    if (timeZone !== undefined || hasDefaults) return;
    this.effects.add({ kind: "reject", guard: this.#guard(ops.TRUE, "timeZone", reason) });
  }

  /** The rows whose answer would be another if a value that is taken for a double were an integer. */
  differsIfWhole(value: Node, when: Node, reason: string): void {
    if (value.kind === "input") {
      const guard = this.#guard(when, "schema", reason);
      this.effects.add({ kind: "reject", guard, ifWhole: value.name });
    } else this.minds("schema");
  }

  /** Passes on what the fitted values show of the input that a scalar is, if it is one. */
  learn(scalar: Node, evidence: TypeEvidence): void {
    const input = inputBehind(scalar);
    if (input?.dataType.kind === "double") this.frame.inputTypes.learn(input.name, evidence);
  }

  #guard(when: Node, needs: Setting, reason: string): Guard {
    return { when, status: "invalid", needs, reason, stage: this.stage };
  }
}
