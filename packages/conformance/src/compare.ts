import {
  type Cell,
  isSparse,
  parseDate,
  parseTimestamp,
  type Row,
  scalarsOf,
} from "@pipeport/table";

export const DEFAULT_TOLERANCE = 1e-9;

type Scalar = ReturnType<typeof scalarsOf>[number];

/** Where two answers to one row are furthest apart. */
export interface Gap {
  /** A column, a slot of one (`probability[1]`), or `$status`. */
  readonly column: string;
  /** The name of the column alone. */
  readonly name: string;
  readonly expected: Cell;
  readonly actual: Cell;
  /** The smallest tolerance that would pass. Infinity where none would. */
  readonly size: number;
}

export function statusOf(row: Row): string {
  return typeof row.$status === "string" ? row.$status : "scored";
}

/**
 * One gap for each column that differs by more than the tolerance, in the order of `columns`. No
 * tolerance lets the `labels` among them differ.
 */
export function gapsBetween(
  expected: Row,
  actual: Row,
  columns: readonly string[],
  tolerance: number,
  labels: readonly string[] = [],
): Gap[] {
  const [wanted, found] = [statusOf(expected), statusOf(actual)];
  if (wanted !== found) {
    return [
      { column: "$status", name: "$status", expected: wanted, actual: found, size: Infinity },
    ];
  }
  if (wanted !== "scored") return [];
  return columns
    .map((name) => widestGap(name, expected[name], actual[name]))
    .map((gap) => (gap.size > 0 && labels.includes(gap.name) ? { ...gap, size: Infinity } : gap))
    .filter(({ size }) => size > tolerance);
}

export function widestGap(name: string, expected: Cell, actual: Cell): Gap {
  const whole = { column: name, name, expected, actual };
  if (isSparse(expected) && isSparse(actual) && expected.size === actual.size) {
    const slots = [...new Set([...expected.indices, ...actual.indices])];
    const [wanted, found] = [expected, actual].map(({ indices, values }) => {
      const stored = new Map(indices.map((slot, at) => [slot, values[at]]));
      return slots.map((slot) => stored.get(slot) ?? 0);
    });
    return widestSlot(whole, wanted, found, (at) => `${name}[${slots[at]}]`);
  }
  const [wanted, found] = [scalarsOf(expected), scalarsOf(actual)];
  // A file gives a null vector as NaN in each slot, and a null array as an empty one.
  const isBlank = (values: Scalar[]): boolean =>
    values.every((value) => distance(null, value) === 0);
  if ((expected === null && isBlank(found)) || (actual === null && isBlank(wanted)))
    return { ...whole, size: 0 };
  if (wanted.length !== found.length) return { ...whole, size: Infinity };
  return widestSlot(whole, wanted, found, (at) =>
    typeof expected === "object" && expected ? `${name}[${at}]` : name,
  );
}

function widestSlot(
  whole: Omit<Gap, "size">,
  wanted: Scalar[],
  found: Scalar[],
  label: (at: number) => string,
): Gap {
  let widest: Gap = { ...whole, size: 0 };
  wanted.forEach((expected, at) => {
    const size = distance(expected, found[at]);
    if (size > widest.size)
      widest = { ...whole, column: label(at), expected, actual: found[at], size };
  });
  return widest;
}

/** `|a - b| / max(1, |expected|)`. Null and NaN are alike, and so are a boolean and its number. */
function distance(expected: Scalar, actual: Scalar): number {
  if (expected === actual) return 0;
  if (typeof expected === "string" && typeof actual === "string") return Infinity;
  const [a, b] = [expected, actual].map(asNumber);
  if (a === undefined || b === undefined) return Infinity;
  if (a === b || (Number.isNaN(a) && Number.isNaN(b))) return 0;
  return Number.isFinite(a) && Number.isFinite(b)
    ? Math.abs(a - b) / Math.max(1, Math.abs(a))
    : Infinity;
}

function asNumber(value: Scalar): number | undefined {
  if (typeof value === "string") return parseDate(value) ?? parseTimestamp(value);
  return value === null ? Number.NaN : Number(value);
}
