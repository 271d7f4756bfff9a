import type { Dimension } from "../model.js";
import { describeShape } from "../value-type.js";

/* Arithmetic on sizes that may be symbolic. A product is "6*N*length", its symbols sorted. */

export type Shape = readonly Dimension[];

/** A node cannot take its inputs. The message is the rest of a sentence about the node. */
export class InferenceError extends Error {}

export function isFixed(shape: Shape | undefined): shape is readonly number[] {
  return shape?.every((size) => typeof size === "number") ?? false;
}

/** Whether two shapes are the same in every run. */
export function sameShape(a: Shape | undefined, b: Shape | undefined): boolean {
  return (
    !!a && a.length === b?.length && a.every((size, at) => size !== undefined && size === b[at])
  );
}

export function unknownShape(rank: number | undefined): Shape | undefined {
  return rank === undefined ? undefined : Array.from({ length: rank }, () => undefined);
}

function factorsOf(size: number | string): { factor: number; symbols: string[] } {
  if (typeof size === "number") return { factor: size, symbols: [] };
  const [first, ...others] = size.split("*");
  if (others.length > 0 && /^-?\d+$/.test(first)) return { factor: Number(first), symbols: others };
  return { factor: 1, symbols: [first, ...others] };
}

function spell(factor: number, symbols: readonly string[]): Dimension {
  if (!Number.isSafeInteger(factor)) return undefined;
  if (factor === 0 || symbols.length === 0) return factor || 0;
  return [...(factor === 1 ? [] : [factor]), ...symbols.toSorted()].join("*");
}

export function product(sizes: Shape): Dimension {
  return sizes.reduce<Dimension>((a, b) => {
    if (a === undefined || b === undefined) return undefined;
    const [left, right] = [factorsOf(a), factorsOf(b)];
    return spell(left.factor * right.factor, [...left.symbols, ...right.symbols]);
  }, 1);
}

/** Unknown unless the division leaves no remainder. */
export function quotient(a: Dimension, b: Dimension): Dimension {
  if (a === undefined || b === undefined) return undefined;
  const [above, below] = [factorsOf(a), factorsOf(b)];
  for (const symbol of below.symbols) {
    if (!above.symbols.includes(symbol)) return undefined;
    above.symbols.splice(above.symbols.indexOf(symbol), 1);
  }
  return spell(above.factor / below.factor, above.symbols);
}

export function sum(sizes: Shape): Dimension {
  const terms: Shape = sizes.filter((size) => size !== 0);
  if (isFixed(terms))
    return spell(
      terms.reduce<number>((total, size) => total + size, 0),
      [],
    );
  return terms.length === 1 ? terms[0] : undefined;
}

/** The one size that two must both be. `what` names them in the fault. */
export function agree(a: Dimension, b: Dimension, what: string): Dimension {
  if (typeof a === "number" && typeof b === "number" && a !== b)
    throw new InferenceError(`${what}: ${a} is not ${b}`);
  return typeof b === "number" ? b : (a ?? b);
}

export function broadcast(shapes: readonly (Shape | undefined)[]): Shape | undefined {
  if (!shapes.every((shape) => shape !== undefined)) return undefined;
  const rank = shapes.reduce((most, shape) => Math.max(most, shape.length), 0);
  return Array.from({ length: rank }, (_, axis) => {
    const sizes = shapes.map((shape) => (axis < rank - shape.length ? 1 : shape.at(axis - rank)));
    const stretched = [...new Set(sizes.filter((size) => size !== 1))];
    const fixed = stretched.filter((size) => typeof size === "number");
    if (fixed.length > 1)
      throw new InferenceError(`cannot broadcast ${shapes.map(describeShape).join(" with ")}`);
    // Of two symbols, either may turn out to be 1.
    return stretched.length === 0
      ? 1
      : (fixed[0] ?? (stretched.length === 1 ? stretched[0] : undefined));
  });
}

/** An axis counted from the front. */
export function axisIn(rank: number, axis: number): number {
  if (axis < -rank || axis >= rank)
    throw new InferenceError(`has the axis ${axis}, and the rank is ${rank}`);
  return axis < 0 ? axis + rank : axis;
}
