import type { Node } from "@pipeport/plan";
import { isAlwaysFinite, ops, upTo } from "@pipeport/plan";

/** Both vectors repeated, so that each slot of the first meets each of the second. */
export function outerSlots(outer: Node, inner: Node): [Node, Node] {
  const width = ops.widthOf(inner);
  const slots = upTo(ops.widthOf(outer) * width);
  return [
    ops.pick(
      outer,
      slots.map((slot) => Math.floor(slot / width)),
    ),
    ops.pick(
      inner,
      slots.map((slot) => slot % width),
    ),
  ];
}

export function outerProduct(outer: Node, inner: Node): Node {
  if (outer.kind !== "oneHot" || inner.kind !== "oneHot")
    return ops.multiply(...outerSlots(outer, inner));
  const [[row], [slot], width] = [outer.inputs, inner.inputs, ops.widthOf(inner)];
  const index = ops.choose(
    ops.less(slot, width),
    ops.add(ops.multiply(row, width), slot),
    Number.NaN,
  );
  return ops.oneHot(index, ops.widthOf(outer) * width);
}

export function polynomialTerms(vector: Node, degree: number): Node {
  const width = ops.widthOf(vector);
  const terms = monomials(width, degree).slice(1);
  // The slot after the vector's holds a 1, for the terms that have fewer factors.
  const padded = ops.concat([vector, 1]);
  const factors = upTo(degree).map((at) =>
    ops.pick(
      padded,
      terms.map((slots) => slots[at] ?? width),
    ),
  );
  // Spark stops at a product of 0, so a NaN that comes after it does no harm.
  return factors.reduce((product, factor) =>
    isAlwaysFinite(vector)
      ? ops.multiply(product, factor)
      : ops.choose(ops.equal(product, 0), 0, ops.multiply(product, factor)),
  );
}

/** The slots of each product of at most `degree`, in Spark's order and with the highest first. */
function monomials(width: number, degree: number): number[][] {
  if (degree === 0) return [[]];
  const withHighest = (slot: number): number[][] =>
    upTo(degree).flatMap((less) =>
      monomials(slot, degree - less - 1).map((rest) => [
        ...new Array<number>(less + 1).fill(slot),
        ...rest,
      ]),
    );
  return [[], ...upTo(width).flatMap(withHighest)];
}
