import { InputError, quote, RefusalError } from "@pipeport/errors";
import { upTo } from "@pipeport/plan";
import {
  type Cell,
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
  /** The argmax of a lone score is 1 above this, and else 0. */
  readonly threshold?: number;
}

/** The table with each derived column added. Each may read those before it. */
export function withDerived(table: Table, derivations: readonly Derivation[]): Table {
  return derivations.reduce((sofar, derivation) => {
    const { kind, from, name, threshold } = derivation;
    const source = sofar.field(from);
    const labels = labelsOf(source);
    const field = { ...source, name, type: derivedType(kind, source, labels) };
    if (threshold === undefined && hasLoneScores(sofar, from)) throw loneScoreRefusal(derivation);
    const values = Array.from({ length: sofar.rowCount }, (_, row) => {
      const scores = scoresIn(sofar, from, row);
      if (scores.length === 0) return null;
      if (!sofar.faults.has(row)) checkOneAxis(sofar.cell(from, row), kind, from);
      if (kind === "softMax") return softMax(scores);
      if (threshold !== undefined && scores.length > 1 && !sofar.faults.has(row)) {
        throw new InputError(
          `A threshold is for one score, and ${quote(from)} has ${scores.length}.`,
        );
      }
      const best = argMax(threshold === undefined ? scores : [threshold, ...scores]);
      return best === undefined ? null : (labels?.[best] ?? best);
    });
    const added = Table.fromValues([field], new Map([[name, values]]), sofar.rowCount);
    const schema = [...sofar.schema, kind === "softMax" ? field : { name, type: field.type }];
    return new Table(schema, [...sofar.columns, ...added.columns], sofar.rowCount, sofar.faults);
  }, table);
}

/** Of a grid of scores, as for each token of a text, no one axis is the classes. */
function checkOneAxis(cell: Cell, kind: Derivation["kind"], column: string): void {
  const shape: number[] = [];
  for (let inner = cell; Array.isArray(inner); inner = inner[0]) shape.push(inner.length);
  if (shape.filter((size) => size > 1).length < 2) return;
  throw new InputError(
    `${kind} needs one list of numbers in a row, but ${quote(column)} has the shape [${shape.join(", ")}].`,
  );
}

function scoresIn(table: Table, column: string, row: number): number[] {
  const cell = table.cell(column, row);
  return cell === null ? [] : scalarsOf(cell).map((score) => Number(score ?? "NaN"));
}

/** Where a column's type does not say how many scores a row has, its rows do. */
function hasLoneScores(table: Table, column: string): boolean {
  const { type } = table.field(column);
  if (type.kind !== "array") return type.kind !== "vector" || type.size === 1;
  const rows = upTo(table.rowCount).filter((row) => !table.faults.has(row));
  return rows.length > 0 && rows.every((row) => scoresIn(table, column, row).length === 1);
}

/** The argmax of one score is 0, and its softmax 1, whatever it is. */
export function loneScoreRefusal({ kind, from }: Derivation): RefusalError {
  const [result, remedy] =
    kind === "softMax"
      ? ["softmax would always be 1", "Leave it out: a lone probability needs none."]
      : [
          "argmax would always be 0",
          "Give --threshold. For a probability, 0.5 gives 1 where it is above that.",
        ];
  const cause = `has one score in a row, so its ${result}`;
  return new RefusalError(`add the ${kind.toLowerCase()}`, [
    { subject: quote(from), cause, remedy },
  ]);
}

/** The keys of a ZipMap, in the order of the vector that stands for it. */
export function labelsOf({ metadata }: Field): readonly unknown[] | undefined {
  return Array.isArray(metadata?.labels) ? metadata.labels : undefined;
}

function derivedType(
  kind: Derivation["kind"],
  source: Field,
  labels: readonly unknown[] | undefined,
): DataType {
  const { name, type } = source;
  if (!holdsNumbers(type)) {
    const found = describeType(type);
    throw new InputError(
      `${kind} needs one list of numbers in a row, but ${quote(name)} is ${found}.`,
    );
  }
  if (kind === "argMax") return typeof labels?.[0] === "string" ? types.string : types.double;
  const isSized = type.kind === "vector" && type.size !== undefined;
  return isSized ? type : { kind: "array", element: types.double };
}

/** Scores may be nested, as in `[1000, 1, 1]`, and are then taken in their order. */
function holdsNumbers(type: DataType): boolean {
  return type.kind === "array"
    ? holdsNumbers(type.element)
    : type.kind === "vector" || isNumeric(type);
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
