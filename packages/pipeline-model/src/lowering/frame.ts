import { InputError, quote, suggestion } from "@pipeport/errors";
import {
  type Demand,
  describeStage,
  type Guard,
  inputColumn,
  ops,
  type Setting,
  type Settings,
  type StageName,
  type SymbolicColumn,
  type Target,
} from "@pipeport/plan";
import type { Field } from "@pipeport/table";
import { foldName, holderOf } from "@pipeport/table";
import { type EngineRules, PLAIN_RULES } from "../engine-rules.js";
import type { InputTypes } from "./inputs.js";
import type { RoughValue } from "./last-bits.js";

/**
 * Something that comes with reading a column. A lazy engine computes a column only when it is
 * used, so a stage that would throw on a row does so only if its output is needed.
 */
export type Effect =
  /** With `ifWhole`, it counts only while that input may be a column of whole numbers. */
  | { readonly kind: "reject"; readonly guard: Guard; readonly ifWhole?: string }
  /** A filter. It runs whatever is selected, and computes what it reads first. */
  | { readonly kind: "skip"; readonly guard: Guard; readonly after: readonly Effect[] }
  /** A column that the engine computes in its place, before any later filter. */
  | { readonly kind: "eager"; readonly after: readonly Effect[] }
  /** A column that the engine computes in its place even if nothing uses it. */
  | { readonly kind: "forced"; readonly after: readonly Effect[] }
  /** The column is an input, or was made from it. */
  | { readonly kind: "read"; readonly name: string; readonly stage: StageName }
  /** The column cannot be made. That is an error only if it is needed. */
  | { readonly kind: "lack"; readonly error: Error }
  /** The column is given only if it is selected, or was made from such a one. */
  | { readonly kind: "optional"; readonly stage: StageName }
  /** The column is a model's output, or was made from one. */
  | { readonly kind: "predict"; readonly stage: StageName };

export interface NamedColumn extends SymbolicColumn {
  readonly name: string;
  /** Absent for an input. */
  readonly stage?: StageName;
  readonly effects: readonly Effect[];
}

/** The state of a pipeline part way through its lowering: a data frame without rows. */
export class Frame {
  /** The columns that the next stage can read. */
  readonly live = new Map<string, NamedColumn>();
  /** Every column that a stage has made. */
  readonly made: NamedColumn[] = [];
  readonly consumed = new Set<NamedColumn>();
  /** The inputs that stages have asked for. */
  readonly inputs = new Map<string, Field>();
  /** Skips and eager columns, in the order of the stages. */
  readonly timeline: Effect[] = [];
  /** The stages whose answers may hang on a setting that nothing has given. */
  readonly minding: { readonly setting: Setting; readonly stage: StageName }[] = [];
  /** The names that models have as their label. */
  readonly labels = new Set<string>();
  readonly warnings: string[] = [];
  /** What the engine rounds otherwise than pipeport. */
  readonly rough: RoughValue[] = [];
  readonly dropped = new Set<string>();
  /** Whether inputs that no stage has named yet are still there. A projection ends that. */
  isOpen = true;
  /** Those of the stage that is being lowered. */
  rules: EngineRules = PLAIN_RULES;
  targets: readonly Target[] = [];
  /** Every name that a column has had, by its folded form. */
  readonly #spellings = new Map<string, Set<string>>();

  constructor(
    readonly inputTypes: InputTypes,
    /** Those of the stage that is being lowered. */
    public settings: Settings,
  ) {
    for (const { name } of inputTypes.given.values()) this.#note(name);
  }

  /** Makes a column live. */
  put(column: NamedColumn): void {
    this.live.set(column.name, column);
    this.#note(column.name);
  }

  #note(name: string): void {
    const folded = foldName(name);
    this.#spellings.set(folded, (this.#spellings.get(folded) ?? new Set<string>()).add(name));
  }

  /** The names that a stage can read, as far as they are known. */
  names(): string[] {
    const given = this.isOpen ? [...this.inputTypes.given.keys()] : [];
    const names = new Set([
      ...given.filter((name) => !this.dropped.has(name)),
      ...this.live.keys(),
    ]);
    return [...names];
  }

  /** The name as the column has it. One that no column has, in any letter case, stays as it is. */
  resolve(name: string): string {
    if (this.live.has(name) || !this.rules.ignoresCase) return name;
    const isThere = (own: string): boolean =>
      this.live.has(own) ||
      (this.isOpen && this.inputTypes.given.has(own) && !this.dropped.has(own));
    const alike = [...(this.#spellings.get(foldName(name)) ?? [])].filter(isThere);
    return alike.includes(name)
      ? name
      : (alike[0] ?? this.inputTypes.fieldNamed(name)?.name ?? name);
  }

  /** Whether a name may be that of a field in a struct. */
  isPath(name: string): boolean {
    return this.rules.hasDottedPaths === true && name.includes(".");
  }

  /**
   * A live column, or a new input. One that the schema lacks is no error yet: it may serve only
   * to make the label, which scoring never needs.
   */
  column(name: string, demand: Demand, stage: StageName): NamedColumn {
    const known = this.live.get(name);
    if (known) return known;
    const holder = this.isPath(name) ? holderOf(name, this.names()) : undefined;
    if (holder === undefined && (!this.isOpen || this.dropped.has(name))) {
      const type = demand.guess.kind === "vector" ? { size: 1, ...demand.guess } : demand.guess;
      const error = this.absence(name, stage, "the pipeline at that stage");
      return { ...inputColumn({ name, type }), name, effects: [{ kind: "lack", error }] };
    }
    const field = this.inputTypes.field(name, demand);
    const { inputVectors } = this.settings;
    const input = inputColumn(field);
    const declared = this.inputTypes.declared(name)?.type;
    const holdsFloats = declared?.kind === "array" && declared.element.kind === "float";
    const column: NamedColumn = {
      ...input,
      attribute: this.rules.attributesOf?.(field),
      value:
        holdsFloats && field.type.kind === "vector"
          ? ops.math("float32", input.value)
          : input.value,
      heldSparse: () => {
        if (inputVectors) return inputVectors === "sparse" ? ops.TRUE : ops.FALSE;
        const isVector = field.type.kind === "vector" && declared?.kind !== "array";
        return isVector ? ops.isSparse(input.value) : ops.FALSE;
      },
      name,
      effects: [{ kind: "read", name, stage }],
    };
    this.inputs.set(name, field);
    this.put(column);
    return column;
  }

  absence(name: string, stage: StageName, holder: string): InputError {
    const others = this.names().filter((other) => other !== name);
    return stageError(
      stage,
      `needs the column ${quote(name)}, which ${holder} lacks. ${suggestion(name, others)}`,
    );
  }
}

export function stageError(stage: StageName, problem: string): InputError {
  return new InputError(`${describeStage(stage).replace(/^s/, "S")} ${problem}`);
}

/** The inputs that a column is made from. */
export function sourcesOf(effects: readonly Effect[]): string[] {
  return effects.flatMap((effect) => (effect.kind === "read" ? effect.name : []));
}
