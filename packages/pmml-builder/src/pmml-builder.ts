import { InputError, quote, RefusalError, suggestion } from "@pipeport/errors";
import { writeWhole } from "@pipeport/files";
import type { Compilable, Compiled, Plan } from "@pipeport/plan";
import { type Schema, type SchemaLike, Table, toSchema } from "@pipeport/table";
import { type Document, type DocumentOptions, pmmlDocument } from "./document.js";
import { type PmmlDocument, toDocument } from "./object-model.js";
import { checkOptions, type OptionRule, type PmmlOptions } from "./options.js";
import { checkVersion, type PmmlVersion } from "./versions.js";
import { serialize } from "./xml.js";

type Rows = Table | readonly Readonly<Record<string, unknown>>[];
/** A stage or a pipeline, a uid, or a pattern that the whole of a uid matches. */
type Stages = Compilable | string | RegExp;

/** Writes a model as PMML, with the interface of JPMML-SparkML's PMMLBuilder. */
export class PmmlBuilder<Model extends Compilable> {
  #schema: Schema | undefined;
  #model: Model;
  #version: PmmlVersion | undefined;
  #select: readonly string[] | undefined;
  #verification: { rows: Rows; precision?: number; zeroThreshold?: number } | undefined;
  readonly #rules: OptionRule[] = [];
  readonly #fieldNames = new Map<string, readonly string[]>();

  /** Without a schema, the input types are those that the stages imply. */
  constructor(schema: SchemaLike | undefined, pipelineModel: Model) {
    this.#schema = schema === undefined ? undefined : toSchema(schema);
    this.#model = pipelineModel;
  }

  getSchema(): Schema {
    return this.#schema ?? this.#compile().plan.inputs;
  }

  setSchema(schema: SchemaLike): this {
    this.#schema = toSchema(schema);
    return this;
  }

  getPipelineModel(): Model {
    return this.#model;
  }

  setPipelineModel(pipelineModel: Model): this {
    this.#model = pipelineModel;
    return this;
  }

  /** The default is 4.4. An older version is refused with the list of what prevents it. */
  setVersion(version: PmmlVersion): this {
    checkVersion(version);
    this.#version = version;
    return this;
  }

  /** Picks the output columns. The default is the last model's outputs. */
  select(...columns: readonly string[]): this {
    this.#select = columns;
    return this;
  }

  putOption<Name extends keyof PmmlOptions>(name: Name, value: PmmlOptions[Name]): this;
  putOption<Name extends keyof PmmlOptions>(
    stage: Stages,
    name: Name,
    value: PmmlOptions[Name],
  ): this;
  putOption(...given: [string, unknown] | [Stages, string, unknown]): this {
    if (given.length === 2) return this.#put(undefined, { [given[0]]: given[1] });
    return this.#put(given[0], { [given[1]]: given[2] });
  }

  putOptions(options: Partial<PmmlOptions>): this;
  putOptions(stages: Stages, options: Partial<PmmlOptions>): this;
  putOptions(...given: [object] | [Stages, object]): this {
    return given.length === 1 ? this.#put(undefined, given[0]) : this.#put(...given);
  }

  /** Renames the field of a column. */
  putFieldName(column: string, name: string): this {
    return this.putFieldNames(column, [name]);
  }

  /** Names each slot of a vector column. */
  putFieldNames(column: string, names: readonly string[]): this {
    this.#fieldNames.set(column, [...names]);
    return this;
  }

  /**
   * Embeds rows and their answers as `ModelVerification`. If the rows hold the output columns too,
   * those are the answers; otherwise they are pipeport's own. Both tolerances default to 1e-9.
   */
  verify(rows: Rows, precision?: number, zeroThreshold?: number): this {
    this.#verification = { rows, precision, zeroThreshold };
    return this;
  }

  /** What a user of the file should know: the warnings that `convert` gives. */
  getWarnings(): string[] {
    return [...this.#compile().warnings, ...this.#notes()];
  }

  /** The document as an xmlbuilder2 object. */
  build(): PmmlDocument {
    return toDocument(this.#document().root);
  }

  buildString(): string {
    return serialize(this.#document().root).toString();
  }

  buildByteArray(): Uint8Array {
    return new Uint8Array(serialize(this.#document().root));
  }

  /** Writes the file whole or not at all, and gives its path. */
  buildFile(path: string): string {
    writeWhole([path, serialize(this.#document().root)]);
    return path;
  }

  #put(stages: Stages | undefined, options: object): this {
    checkOptions(options);
    const appliesTo = stages === undefined ? undefined : uidTest(stages);
    const uids = this.#model.steps().map(({ uid }) => uid);
    if (appliesTo && !uids.some(appliesTo)) {
      const name = typeof stages === "object" && "uid" in stages ? stages.uid : String(stages);
      throw new InputError(`The pipeline has no stage ${quote(name)}. ${suggestion(name, uids)}`);
    }
    this.#rules.push({ options, appliesTo });
    return this;
  }

  #compile(): Compiled {
    return this.#model.compile({ schema: this.#schema, select: this.#select });
  }

  /** A file that is refused has none. */
  #notes(): readonly string[] {
    try {
      return this.#document().notes;
    } catch (error) {
      if (error instanceof RefusalError) return [];
      throw error;
    }
  }

  #document(): Document {
    const { plan, warnings } = this.#compile();
    const known = [...plan.inputs, ...plan.columns].map(({ name }) => name);
    for (const name of this.#fieldNames.keys()) {
      if (known.includes(name)) continue;
      throw new InputError(
        `There is no column ${quote(name)} to rename. ${suggestion(name, known)}`,
      );
    }
    const asked = this.#verification;
    const verification = asked && { ...asked, rows: tableOf(asked.rows, plan) };
    return pmmlDocument(plan, {
      version: this.#version,
      rules: this.#rules,
      fieldNames: this.#fieldNames,
      verification,
      warnings,
    });
  }
}

function uidTest(stages: Stages): (uid: string) => boolean {
  if (typeof stages === "string") return (uid) => uid === stages;
  if (!(stages instanceof RegExp)) return (uid) => stages.steps().some((step) => step.uid === uid);
  const whole = new RegExp(`^(?:${stages.source})$`, stages.flags.replace(/[gy]/g, ""));
  return (uid) => whole.test(uid);
}

function tableOf(rows: Rows, { inputs, outputs }: Plan): Table {
  if (rows instanceof Table) return rows;
  const isRecorded = (name: string): boolean =>
    rows.some((row) => name in row) && !inputs.some((input) => input.name === name);
  return Table.fromRows(rows, [...inputs, ...outputs.filter(({ name }) => isRecorded(name))]);
}

/** A plan as a PMML file, and what a user of that should know. */
export function writePmml(
  plan: Plan,
  options?: DocumentOptions,
): { bytes: Uint8Array; notes: readonly string[] } {
  const { root, notes } = pmmlDocument(plan, options);
  return { bytes: serialize(root), notes };
}
