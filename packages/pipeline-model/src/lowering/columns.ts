import { quote, RefusalError } from "@pipeport/errors";
import type { Label } from "@pipeport/plan";
import {
  columnOf,
  type Demand,
  type Details,
  describeStage,
  type Node,
  ops,
  type StageName,
  type SymbolicColumn,
  type Target,
  unsupportedRows,
  upTo,
} from "@pipeport/plan";
import { structField } from "@pipeport/sql";
import { type DataType, describeType, holderOf, types } from "@pipeport/table";
import { A_NUMBER, aVector, TEXT, TOKENS } from "./demands.js";
import { type Effect, type Frame, type NamedColumn, sourcesOf, stageError } from "./frame.js";
import { sizeUnknown } from "./inputs.js";
import type { RoughValue } from "./last-bits.js";
import { Unrecorded } from "./unrecorded.js";

/** What a stage gives for each output column. A name that is empty switches that output off. */
export type Outputs = Readonly<Record<string, Node | SymbolicColumn>>;

/** A stage's view of the pipeline: the columns that it reads, and the rows that it turns away. */
export class Columns {
  readonly #frame: Frame;
  readonly #effects = new Set<Effect>();
  readonly #read = new Set<string>();

  constructor(
    frame: Frame,
    readonly stage: StageName,
  ) {
    this.#frame = frame;
  }

  /** A column that meets the demand. It may be null. */
  get(given: string, demand: Demand): SymbolicColumn {
    const name = this.#resolve(given);
    const holder = this.#frame.isPath(name)
      ? holderOf(name, [...this.#frame.live.keys()])
      : undefined;
    if (holder !== undefined && this.#frame.live.get(holder)?.stage)
      return this.#field(holder, name, demand);
    const column = this.#frame.column(name, demand, this.stage);
    const declared = column.stage ? undefined : this.#frame.inputTypes.declared(name);
    const obstacle = declared && this.#frame.rules.checkInput?.(declared);
    if (obstacle) throw this.refusal(obstacle.cause, obstacle.remedy);
    if (!demand.accepts(column.type)) {
      this.correctGuess(name, demand.guess);
      const found = describeType(column.type);
      throw this.error(`needs ${demand.description} in ${quote(name)}, but its type is ${found}.`);
    }
    this.#read.add(name);
    this.#frame.consumed.add(column);
    for (const effect of column.effects) this.#effects.add(effect);
    // A stage that takes nothing but numbers reads them as doubles.
    const doubt = demand.accepts(types.string) ? undefined : column.unsureAsDouble;
    if (doubt) this.unsupported(doubt.when, doubt.condition);
    return column;
  }

  #resolve(given: string): string {
    const { live, rules } = this.#frame;
    return this.#frame.resolve(live.has(given) ? given : (rules.unquote?.(given) ?? given));
  }

  #live(name: string): NamedColumn | undefined {
    return this.#frame.live.get(this.#resolve(name));
  }

  #field(holder: string, name: string, demand: Demand): SymbolicColumn {
    const steps = name.slice(holder.length + 1).split(".");
    const field = steps.reduce(
      (struct, step) => structField(struct, step, this),
      this.get(holder, { ...demand, accepts: () => true }),
    );
    if (demand.accepts(field.type)) return field;
    throw this.error(
      `needs ${demand.description} in ${quote(name)}, but its type is ${describeType(field.type)}.`,
    );
  }

  /** How many steps of a dotted path name a column. */
  stepsToColumn(path: readonly string[]): number {
    const { inputTypes } = this.#frame;
    if (this.#live(path[0])?.stage) return 1;
    const among = inputTypes.schema ?? inputTypes.sample;
    const steps =
      path.findLastIndex((_, at) => inputTypes.fieldNamed(path.slice(0, at + 1).join("."), among)) +
      1;
    return steps || (among.some(({ name }) => name === this.#resolve(path[0])) ? 1 : path.length);
  }

  get timeZone(): string | undefined {
    return this.#frame.settings.timeZone;
  }

  /** Whether `names` lists every column. */
  knowsAll(): boolean {
    const { inputTypes, isOpen } = this.#frame;
    return !isOpen || inputTypes.schema !== undefined || inputTypes.sample.length > 0;
  }

  /** If a column is an input whose type was guessed, lowers the pipeline afresh with this type. */
  correctGuess(name: string, type: DataType): void {
    const value = this.#live(name)?.value;
    if (value?.kind === "input") this.#frame.inputTypes.correct(value.name, type);
  }

  /** A number or a boolean, which may be null. */
  number(name: string): SymbolicColumn {
    return this.get(name, A_NUMBER);
  }

  /** A string. A row in which it is null is rejected. */
  text(name: string): Node {
    return this.present(name, this.get(name, TEXT));
  }

  /** An array of strings. A row in which it is null is rejected. */
  tokens(name: string): Node {
    return this.present(name, this.get(name, TOKENS));
  }

  /** A vector of the given size, if any. A row in which it is null is rejected. */
  vector(name: string, size?: number): Node {
    return this.present(name, this.nullableVector(name, size));
  }

  /** As `vector`, for a stage that throws on a row whose vector has another size. */
  exactVector(name: string, size: number): Node {
    const vector = this.vector(name, size);
    this.reject(sizeMismatchOf(vector), `${quote(name)} does not have ${size} slots`);
    return vector;
  }

  /** As `vector`, for a stage that reads only the first so many slots. */
  vectorOfAtLeast(name: string, size: number): Node {
    const vector = this.vector(name);
    const found = ops.widthOf(vector);
    if (found >= size) return vector;
    const sources = sourcesOf(this.#live(name)?.effects ?? []);
    const unsized = sources.find((source) => this.#frame.inputTypes.lacksSize(source));
    if (unsized !== undefined) throw sizeUnknown(unsized);
    throw this.error(`reads ${size} slots, but ${quote(name)} has ${found}.`);
  }

  nullableVector(name: string, size?: number): SymbolicColumn {
    const column = this.get(name, aVector(size));
    if (size === undefined) return column;
    const { inputTypes } = this.#frame;
    const sources = sourcesOf(this.#live(name)?.effects ?? []);
    const found = ops.widthOf(column.value);
    if (found !== size) {
      inputTypes.resize(sources, size - found);
      const hint = inputTypes.schema ? "" : " If an input is a vector, give a schema that says so.";
      throw this.error(`was fitted on ${size} features, but ${quote(name)} has ${found}.${hint}`);
    }
    inputTypes.confirm(sources);
    return column;
  }

  /** A vector that the engine holds sparse in the rows in which it holds the column so. */
  heldLike(name: string, value: Node): SymbolicColumn {
    const { heldSparse, entries } = this.nullableVector(name);
    return columnOf(value, { heldSparse, entries });
  }

  /** A column's value, with the rows rejected in which it is null. */
  present(name: string, column: SymbolicColumn): Node {
    this.reject(column.missing, `${quote(name)} is null`);
    return column.value;
  }

  /** Where the engine throws. It counts only if one of this stage's outputs is needed. */
  reject(when: Node, reason: string, details?: Details): void {
    if (ops.is(when, 0)) return;
    const guard = { when, status: "invalid", reason, stage: this.stage, ...details } as const;
    this.#effects.add({ kind: "reject", guard });
  }

  /** As `reject`, where pipeport cannot give the engine's answer. `condition` follows "where". */
  unsupported(when: Node, condition: string, details?: Details): void {
    if (ops.is(when, 0)) return;
    const guard = { ...unsupportedRows(when, condition, this.stage), ...details };
    this.#effects.add({ kind: "reject", guard });
  }

  /** Where the engine drops the row. */
  skip(when: Node, reason: string): void {
    const guard = { when, status: "skipped", reason, stage: this.stage } as const;
    this.#record({ kind: "skip", guard, after: [...this.#effects] });
  }

  /** Rejects or skips as a `handleInvalid` param says; `keep` does neither. */
  handleInvalid(choice: string, when: Node, reason: string): void {
    if (choice === "error") this.reject(when, reason);
    if (choice === "skip") this.skip(when, reason);
  }

  /** Says that the engine computes this stage in its place, and not after later filters. */
  computesEagerly(): void {
    this.#record({ kind: "eager", after: [...this.#effects] });
  }

  #record(effect: Effect): void {
    this.#frame.timeline.push(effect);
    this.#effects.add(effect);
  }

  /** Says that the engine rounds a value otherwise, which matters at a threshold, or once magnified. */
  roundsOtherwise(rough: Omit<RoughValue, "uid">): void {
    this.#frame.rough.push({ ...rough, uid: this.stage.uid });
  }

  /** Tells the user something that changes no answer. */
  warn(text: string): void {
    this.#frame.warnings.push(text);
  }

  /** Whether a column is an input whose type was assumed, and nothing has settled it. */
  isGuessed(name: string): boolean {
    return !this.#live(name)?.stage && this.#frame.inputTypes.isGuessed(this.#resolve(name));
  }

  /** What a save does not record, and this stage's answers may hang on. */
  get unrecorded(): Unrecorded {
    return new Unrecorded(this.#frame, this.stage, this.#effects);
  }

  needsTimeZone(reason: string): void {
    this.unrecorded.needsTimeZone(reason);
  }

  /** Lowers a part of the stage whose outputs depend on nothing that other parts read. */
  apart(lower: (columns: Columns) => Outputs): void {
    const part = this.part();
    part.define(lower(part));
  }

  /** A fresh view for the same stage, which has read nothing yet. */
  part(): Columns {
    return new Columns(this.#frame, this.stage);
  }

  /** Counts what another part has read and rejected as this one's too. */
  adopt(other: Columns): void {
    for (const effect of other.#effects) this.#effects.add(effect);
  }

  /** Outputs that are given only if they are selected. */
  offer(outputs: Outputs): void {
    this.apart((part) => {
      part.adopt(this);
      part.#effects.add({ kind: "optional", stage: this.stage });
      return outputs;
    });
  }

  /** An output that the engine has and pipeport cannot give. Only selecting it is refused. */
  withhold(name: string, cause: string): void {
    this.apart((part) => {
      part.#effects.add({
        kind: "lack",
        error: this.refusal(cause, `Select columns other than ${quote(name)}.`),
      });
      return { [name]: ops.constant(Number.NaN) };
    });
  }

  /** Says what a model predicts. Each target is named for the column of its label. */
  predicts(...targets: readonly Omit<Target, "stage">[]): void {
    this.#frame.targets = targets.map((target) => {
      const label = this.#live(target.name);
      const sources = label?.stage ? sourcesOf(label.effects) : [];
      this.#frame.labels.add(target.name);
      return {
        ...target,
        name: sources.length === 1 ? sources[0] : target.name,
        stage: this.stage,
      };
    });
  }

  /** The classes that a label column's indices stand for, or else those indices themselves. */
  classesOf(labelCol: string, count: number): Label[] {
    const { inputTypes, rules } = this.#frame;
    const declared = inputTypes.declared(labelCol);
    const known =
      this.#live(labelCol)?.attribute?.(0).categories ??
      (declared && rules.attributesOf?.(declared)?.(0).categories);
    return known && known.length >= count ? known.slice(0, count) : upTo(count);
  }

  /** Changes a column that the stage has read, as later stages will see it. */
  overwrite(name: string, changes: Partial<SymbolicColumn>): void {
    const column = this.#live(name);
    if (!column) return;
    const changed = { ...column, ...changes };
    this.#frame.live.set(column.name, changed);
    this.#frame.consumed.add(changed);
  }

  /** Removes columns, as a SQL projection does: `keep` is asked about each known name. */
  project(keep: (name: string) => boolean, keepsUnknown: boolean): void {
    const frame = this.#frame;
    for (const name of frame.names().filter((name) => !keep(name))) {
      frame.live.delete(name);
      frame.dropped.add(name);
    }
    frame.isOpen &&= keepsUnknown;
  }

  /** Whether a stage has made, or read, a column of this name. */
  has(name: string): boolean {
    return this.#live(name) !== undefined;
  }

  /** The names that can be read, as far as they are known. */
  names(): string[] {
    return this.#frame.names();
  }

  /** The model or its schema is at fault. `problem` follows the stage's name. */
  error(problem: string): Error {
    return stageError(this.stage, problem);
  }

  /** pipeport cannot give the engine's answer. `cause` follows the stage's name. */
  refusal(cause: string, remedy?: string): Error {
    const subject = describeStage(this.stage);
    return new RefusalError("use this model", [{ subject, cause, remedy }]);
  }

  /** Adds a stage's outputs to the frame. */
  define(outputs: Outputs): void {
    const { live, made, dropped } = this.#frame;
    if (this.#frame.rules.isEager) this.#record({ kind: "forced", after: [...this.#effects] });
    if (this.stage.isModel) this.#effects.add({ kind: "predict", stage: this.stage });
    for (const [name, output] of Object.entries(outputs)) {
      if (name === "") continue;
      if (live.get(name)?.stage && !this.#read.has(name)) {
        throw this.error(`writes the column ${quote(name)}, which already exists.`);
      }
      // A column takes the place of one whose name differs only in its letter case.
      const old = this.#frame.resolve(name);
      if (old !== name && !this.#frame.isPath(old)) this.project((other) => other !== old, true);
      const given = "kind" in output ? columnOf(output) : output;
      const column: NamedColumn = {
        ...given,
        name,
        stage: this.stage,
        effects: [...this.#effects],
      };
      this.#frame.put(column);
      dropped.delete(name);
      made.push(column);
    }
  }
}

/** Only an input can have another size than the plan gives it. */
export function sizeMismatchOf(vector: Node): Node {
  return vector.kind === "input" ? ops.isSizeMismatch(vector) : ops.FALSE;
}
