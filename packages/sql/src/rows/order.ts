import { type Datum, itemsOf } from "@pipeport/plan";

/** Spark's order: null first, NaN last, both zeros alike, and texts by their bytes. */
export function compareData(a: Datum, b: Datum): number {
  if (a === null || b === null) return Number(a !== null) - Number(b !== null);
  if (typeof a === "string" && typeof b === "string") {
    return a === b ? 0 : Buffer.compare(Buffer.from(a), Buffer.from(b));
  }
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b);
  if (typeof a === "object" || typeof b === "object") return compareLists(itemsOf(a), itemsOf(b));
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return a < b ? -1 : Number(a > b);
}

function compareLists(a: readonly Datum[], b: readonly Datum[]): number {
  for (let at = 0; at < a.length && at < b.length; at++) {
    const order = compareData(a[at], b[at]);
    if (order !== 0) return order;
  }
  return Math.sign(a.length - b.length);
}

export function isSameDatum(a: Datum, b: Datum): boolean {
  return a === b || (typeof a !== "string" && compareData(a, b) === 0);
}

/** The first of each value. */
export function distinct(items: readonly Datum[]): Datum[] {
  const seen = new Set<Datum>();
  return items.filter((item, at) =>
    typeof item === "object" && item !== null
      ? items.findIndex((other) => isSameDatum(item, other)) === at
      : !seen.has(item) && seen.add(item),
  );
}

/** Whether a datum is, or holds at any depth, the zero of that sign. */
export function hasZero(datum: Datum, zero: number): boolean {
  return Array.isArray(datum) ? datum.some((item) => hasZero(item, zero)) : Object.is(datum, zero);
}
