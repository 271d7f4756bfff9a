import { quote, RefusalError } from "@pipeport/errors";
import type { Demand, SampledField } from "@pipeport/plan";
import {
  type DataType,
  type Field,
  foldName,
  holderOf,
  isIntegral,
  isNumeric,
  type Schema,
  types,
} from "@pipeport/table";
import type { TypeEvidence } from "./fitted-values.js";

/** Stands for a decimal of any precision and scale. */
export const SOME_DECIMAL: DataType = { kind: "decimal", precision: 38, scale: 18 };
const ANY_NUMBER = [types.integer, types.float, SOME_DECIMAL];

/** Thrown to lower the pipeline afresh, once a later stage has corrected a guess. */
export class GuessCorrected extends Error {}

/** The pipeline's input columns: from the schema where there is one, and else by guessing. */
export class InputTypes {
  readonly #corrections = new Map<string, DataType[]>();
  /** Vectors whose size nothing has given. They are taken to have one slot until a stage objects. */
  readonly #unsized = new Map<string, number>();
  readonly #confirmed = new Set<string>();
  #resizes = 0;
  readonly #fitted = new Map<string, TypeEvidence>();
  readonly #sampled: ReadonlyMap<string, SampledField>;
  /** The schema's fields, or else the sample's. */
  readonly given: ReadonlyMap<string, Field>;

  constructor(
    readonly schema: Schema | undefined,
    readonly sample: readonly SampledField[] = [],
  ) {
    const byName = (fields: Schema): Map<string, Field> =>
      new Map(Array.from(fields, (field) => [field.name, field]));
    this.#sampled = byName(sample);
    this.given = schema ? byName(schema) : this.#sampled;
  }

  /** The schema's field of this name or dotted path. */
  inSchema(name: string): Field | undefined {
    return this.schema && (this.given.get(name) ?? this.fieldNamed(name));
  }

  inSample(name: string): SampledField | undefined {
    return this.#sampled.get(name) ?? this.fieldNamed(name, this.sample);
  }

  /** A column of nothing but nulls has no type of its own, so one is guessed for it. */
  declared(name: string): Field | undefined {
    const field = this.inSchema(name);
    return field?.type.kind === "other" && field.type.name === "void" ? undefined : field;
  }

  /** A field of a struct, by its dotted path in any letter case. */
  fieldNamed(name: string, among = this.schema): Field | undefined {
    if (!name.includes(".")) return undefined;
    const holder = holderOf(name, among?.map((field) => field.name) ?? []);
    const type = among?.find((field) => field.name === holder)?.type;
    if (!holder || !type || !("fields" in type)) return undefined;
    const rest = name.slice(holder.length + 1);
    const field =
      type.fields.find((each) => foldName(each.name) === foldName(rest)) ??
      this.fieldNamed(rest, type.fields);
    return field && { ...field, name: `${holder}.${field.name}` };
  }

  field(name: string, demand: Demand): Field {
    const sampled = this.inSample(name)?.type;
    // Text that spells a number or a date is text all the same to a stage that wants that.
    const isOtherWanted =
      demand.guess.kind !== "double" &&
      this.inSample(name)?.mayBe?.some(({ kind }) => kind === demand.guess.kind);
    const isUsable =
      sampled && !isOtherWanted && demand.accepts(sampled) && (demand.isLikely?.(sampled) ?? true);
    const guess = this.#corrections.get(name)?.at(-1) ?? (isUsable ? sampled : demand.guess);
    const given = this.declared(name) ?? { name, type: guess };
    // The clustering models and the boosters take an array of numbers for a vector.
    const isNumbers = given.type.kind === "array" && isNumeric(given.type.element);
    const field: Field =
      isNumbers && demand.guess.kind === "vector" ? { name, type: { kind: "vector" } } : given;
    if (field.type.kind !== "vector" || field.type.size !== undefined) return field;
    const size = sizeOf(sampled) ?? sizeOf(demand.guess);
    if (size === undefined && !this.#unsized.has(name)) this.#unsized.set(name, 1);
    return { ...field, type: { kind: "vector", size: size ?? this.#unsized.get(name) } };
  }

  /** Whether an input's type was neither declared nor settled by a sample. */
  isGuessed(name: string): boolean {
    const sampled = this.inSample(name);
    return !this.declared(name) && (!sampled || this.otherTypes(name).length > 0);
  }

  /** The types that an input may have had besides the one that it is taken for. */
  otherTypes(name: string): DataType[] {
    if (this.declared(name) || this.#corrections.has(name)) return [];
    const sampled = this.inSample(name);
    const { hasFractions, isFloat } = this.#fitted.get(name) ?? {};
    return (sampled ? (sampled.mayBe ?? []) : ANY_NUMBER).filter((type) =>
      isIntegral(type) ? !hasFractions : type.kind !== "float" || isFloat !== false,
    );
  }

  /** The type of whole numbers that an input may have had, if it may. */
  wholeType(name: string): DataType | undefined {
    return this.otherTypes(name).find(isIntegral);
  }

  /** Notes what a stage's fitted values show of an input. One that is no float rules floats out. */
  learn(name: string, { hasFractions, isFloat }: TypeEvidence): void {
    const known = this.#fitted.get(name) ?? {};
    this.#fitted.set(name, {
      hasFractions: known.hasFractions || hasFractions,
      isFloat: known.isFloat === false ? false : (isFloat ?? known.isFloat),
    });
  }

  /** Takes each input for a float that the fitted values show to be one. Says whether any was new. */
  adoptFloats(): boolean {
    const names = [...this.#fitted].flatMap(([name, { isFloat }]) =>
      isFloat && this.otherTypes(name).some(({ kind }) => kind === "float") ? name : [],
    );
    for (const name of names) this.#corrections.set(name, [types.float]);
    return names.length > 0;
  }

  /** A fresh start, in which these inputs have these types. */
  withTypes(own: ReadonlyMap<string, DataType>): InputTypes {
    const fresh = new InputTypes(this.schema, this.sample);
    for (const [name, type] of own) fresh.#corrections.set(name, [type]);
    return fresh;
  }

  /** Starts over with the type that a stage asks for, unless that has been tried. */
  correct(name: string, type: DataType): void {
    const tried = this.#corrections.get(name) ?? [];
    if (this.declared(name) || tried.some(({ kind }) => kind === type.kind)) return;
    this.#corrections.set(name, [...tried, type]);
    throw new GuessCorrected();
  }

  /** Starts over with `slots` more slots in the one vector among `sources` that has no size. */
  resize(sources: readonly string[], slots: number): void {
    const unsized = sources.filter((name) => this.#unsized.has(name));
    const size = (this.#unsized.get(unsized[0]) ?? 0) + slots;
    if (unsized.length !== 1 || size < 1 || this.#resizes++ > this.#unsized.size) return;
    this.#unsized.set(unsized[0], size);
    throw new GuessCorrected();
  }

  /** Whether an input's size is still the placeholder. */
  lacksSize(name: string): boolean {
    return this.#unsized.get(name) === 1 && !this.#confirmed.has(name);
  }

  /** Notes that a stage found the size that it was fitted on. */
  confirm(sources: readonly string[]): void {
    for (const name of sources) this.#confirmed.add(name);
  }
}

export function sizeUnknown(name: string): RefusalError {
  const remedy = `Give it with --schema, as in "${name} vector(10)", or give --sample rows.`;
  return new RefusalError("use this model", [
    { subject: `the vector ${quote(name)}`, cause: "has a size that nothing gives", remedy },
  ]);
}

function sizeOf(type: DataType | undefined): number | undefined {
  return type?.kind === "vector" ? type.size : undefined;
}
