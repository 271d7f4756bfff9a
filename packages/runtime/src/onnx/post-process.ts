import { InputError, quote } from "@pipeport/errors";
import {
  type DataType,
  describeType,
  type Field,
  isNumeric,
  scalarsOf,
  Table,
  types,
} from "@pipeport/table";

/** A column that is computed from a column of scores. */
export interface Derivation {
  readonly kind: "softMax" | "argMax";
  readonly from: string;
  readonly name: string;
}

/** The table with each derived column added. Each may read those before it. */
export function withDerived(table: Table, derivations: readonly Derivation[]): Table {
  return derivations.reduce((sofar, { kind, from, name }) => {
    const source = sofar.field(from);
    const labels = labelsOf(source);
    const field = { ...source, name, type: derivedType(kind, source, labels) };
    const values = Array.from({ length: sofar.rowCount }, (_, row) => {
      const cell = sofar.cell(from, row);
      const scores = cell === null ? [] : scalarsOf(cell).map((score) => Number(score ?? "NaN"));
      if (scores.length === 0) return null;
      if (kind === "softMax") return softMax(scores);
      const best = argMax(scores);
      return best === undefined ? null : (labels?.[best] ?? best);
    });
    const added = Table.fromValues([field], new Map([[name, values]]), sofar.rowCount);
    const schema = [...sofar.schema, kind === "softMax" ? field : { name, type: field.type }];
    return new Table(schema, [...sofar.columns, ...added.columns], sofar.rowCount, sofar.faults);
  }, table);
}

/** The keys of a ZipMap, in the order of the vector that stands for it. */
export function labelsOf({ metadata }: Field): readonly unknown[] | undefined {
  return Array.isArray(metadata?.labels) ? metadata.labels : undefined;
}

function derivedType(
  kind: Derivation["kind"],
  source: Field,
  labels?: readonly unknown[],
): DataType {
  const { name, type } = source;
  if (type.kind !== "vector" && !(type.kind === "array" && isNumeric(type.element))) {
    const found = describeType(type);
    throw new InputError(
      `${kind} needs one list of numbers in a row, but ${quote(name)} is ${found}.`,
    );
  }
  if (kind === "argMax") return typeof labels?.[0] === "string" ? types.string : types.double;
  const isSized = type.kind === "vector" && type.size !== undefined;
  return isSized ? type : { kind: "array", element: types.double };
}

function softMax(scores: readonly number[]): number[] {
  const top = scores.reduce((most, score) => Math.max(most, score));
  const powers = scores.map((score) => Math.exp(score - top));
  const sum = powers.reduce((total, power) => total + power);
  return powers.map((power) => power / sum);
}

/** The first of the greatest. Where a score is NaN, none is known to be the greatest. */
function argMax(scores: readonly number[]): number | undefined {
  if (scores.some(Number.isNaN)) return undefined;
  return scores.reduce((best, score, at) => (score > scores[best] ? at : best), 0);
}
