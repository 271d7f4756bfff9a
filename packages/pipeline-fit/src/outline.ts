import { type InputError, quote, suggestion } from "@pipeport/errors";
import type { Step } from "@pipeport/pipeline-model";
import { fieldOf, lowerAlone, stageError } from "@pipeport/pipeline-model";
import type { Demand, StageName } from "@pipeport/plan";
import { describeType, type Field, type Schema } from "@pipeport/table";

/**
 * The columns of a pipeline that is not fitted yet, checked stage by stage. An estimator's outputs
 * have a type but neither size nor categories, so what turns on those waits for the rows.
 */
export class Outline {
  #fields: Map<string, Field>;
  /** The given columns that stages have read. */
  readonly #inputs = new Map<string, Field>();
  #made = new Set<string>();
  /** The columns that depend on something yet to be fitted. */
  readonly #unsettled = new Set<string>();
  /** False once a stage could not say which columns it makes. */
  #isComplete = true;

  /**
   * With `isGuess`, a given column's type gives way to what its first reader needs, and where no
   * column is given at all, each that is read is taken to be there.
   */
  constructor(
    private readonly given: Schema,
    private readonly isGuess = false,
  ) {
    this.#fields = new Map(given.map((field) => [field.name, field]));
  }

  get schema(): Schema {
    return [...this.#fields.values()];
  }

  /** The given columns that may be needed. */
  get inputs(): Schema {
    const needed = this.given.filter(({ name }) => !this.#isComplete || this.#inputs.has(name));
    return [
      ...new Map([
        ...needed.map((field) => [field.name, field] as const),
        ...this.#inputs,
      ]).values(),
    ];
  }

  /** `error` puts the reader's name before a problem. */
  read(name: string, demand: Demand, error: (problem: string) => Error): void {
    const isFree = this.isGuess && this.given.length === 0;
    if (isFree && !this.#fields.has(name)) this.#fields.set(name, { name, type: demand.guess });
    let field = this.#fields.get(name);
    if (!field) {
      if (!this.#isComplete) return;
      const hint = suggestion(name, this.#fields.keys());
      throw error(`needs the column ${quote(name)}, which is missing. ${hint}`);
    }
    const isNewInput = !this.#made.has(name) && !this.#inputs.has(name);
    if (!demand.accepts(field.type)) {
      if (!this.isGuess || !isNewInput) {
        const found = `its type is ${describeType(field.type)}`;
        throw error(`needs ${demand.description} in ${quote(name)}, but ${found}.`);
      }
      field = { name, type: demand.guess };
      this.#fields.set(name, field);
    }
    if (isNewInput) this.#inputs.set(name, field);
  }

  /** Adds an estimator's output. */
  write(stage: StageName, field: Field): void {
    if (this.#fields.has(field.name)) throw clash(stage, field.name);
    this.#add(field, true);
  }

  /** Checks a stage that needs no fitting, and adds its outputs. */
  transform(stage: StageName, step: Step): void {
    const { frame, demands, error } = lowerAlone(step, stage, this.schema);
    const before = this.schema;
    for (const [name, demand] of demands) {
      this.read(name, demand, (problem) => stageError(stage, problem));
    }
    if (before.some((field) => this.#fields.get(field.name) !== field)) {
      this.transform(stage, step);
      return;
    }
    const isUnsettled = [...demands.keys()].some((name) => this.#isUnsettled(name));
    if (error) {
      if (!isUnsettled) throw error;
      this.#isComplete = false;
      return;
    }
    const kept = new Set(frame.names());
    for (const { name } of before) if (!kept.has(name)) this.#fields.delete(name);
    for (const column of frame.made.filter(({ name }) => kept.has(name))) {
      const { name, type } = column;
      const mayReplace = demands.has(name) || stage.className === "SQLTransformer";
      if (!mayReplace && before.some((field) => field.name === name)) throw clash(stage, name);
      const unsized = { name, type: type.kind === "vector" ? { kind: type.kind } : type };
      this.#add(isUnsettled ? unsized : fieldOf(column, step.rules), isUnsettled);
    }
  }

  /** Runs a check, and then forgets the columns that it added. */
  tentatively(check: () => void): void {
    const [fields, made] = [this.schema, new Set(this.#made)];
    check();
    const corrected = fields.map((field) =>
      made.has(field.name) ? field : (this.#inputs.get(field.name) ?? field),
    );
    this.#fields = new Map(corrected.map((field) => [field.name, field]));
    this.#made = made;
  }

  #isUnsettled(name: string): boolean {
    const type = this.#fields.get(name)?.type;
    return (
      !type || this.#unsettled.has(name) || (type.kind === "vector" && type.size === undefined)
    );
  }

  #add(field: Field, isUnsettled: boolean): void {
    this.#fields.set(field.name, field);
    this.#made.add(field.name);
    if (isUnsettled) this.#unsettled.add(field.name);
  }
}

function clash(stage: StageName, name: string): InputError {
  return stageError(stage, `writes the column ${quote(name)}, which already exists.`);
}
