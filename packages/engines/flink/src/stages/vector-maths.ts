import { quote } from "@pipeport/errors";
import { isJsonObject } from "@pipeport/files";
import {
  between,
  cosineTransform,
  dense,
  entriesOf,
  flag,
  integer,
  isSparse,
  listOf,
  norm,
  number,
  type Param,
  polynomialTerms,
  scaledLike,
  storedLike,
  storedSlots,
} from "@pipeport/pipeline-model";
import { columnOf, ops } from "@pipeport/plan";
import { flinkStage, oneColumn } from "../flink-stage.js";

export const Normalizer = flinkStage({
  name: "Normalizer",
  params: { ...oneColumn, p: between(1, Infinity, 2) },
  lower({ inputCol, outputCol, p }, _fitted, columns) {
    const vector = columns.vector(inputCol);
    const input = columns.nullableVector(inputCol);
    const size =
      p === Infinity ? ops.reduce("max", ops.math("abs", vector)) : norm(vector, p, columns);
    // Flink divides by a norm of 0 too, which makes NaN of the slots that are stored.
    const hasSize = ops.greater(size, 0);
    const scaled = ops.multiply(vector, ops.choose(hasSize, ops.divide(1, size), 0));
    const isUndefined = ops.and(storedSlots(input), ops.not(hasSize));
    return { [outputCol]: storedLike(input, ops.choose(isUndefined, Number.NaN, scaled)) };
  },
});

/** `{values}`, or `{n, indices, values}`. A slot that is not stored has no weight at all. */
const weights: Param<readonly (number | undefined)[]> = {
  expects: "a vector",
  parse(json) {
    if (!isJsonObject(json)) return undefined;
    const values = listOf(number()).parse(json.values);
    if (!values || json.n === undefined) return values;
    const [length, indices] = [integer(0).parse(json.n), listOf(integer(0)).parse(json.indices)];
    if (length === undefined || indices?.length !== values.length) return undefined;
    const bySlot = new Map(indices.map((slot, at) => [slot, values[at]]));
    return Array.from({ length }, (_, slot) => bySlot.get(slot));
  },
};

export const ElementwiseProduct = flinkStage({
  name: "ElementwiseProduct",
  params: { ...oneColumn, scalingVec: weights },
  lower({ inputCol, outputCol, scalingVec }, _fitted, columns) {
    const input = columns.nullableVector(inputCol, scalingVec.length);
    const factors = scalingVec.map((weight) => weight ?? 0);
    const hasWeight = ops.equal(
      scalingVec.map((weight) => Number(weight !== undefined)),
      1,
    );
    const product = ops.choose(hasWeight, ops.multiply(input.value, factors), 0);
    return { [outputCol]: { ...scaledLike(input, product, factors), missing: input.missing } };
  },
});

export const DCT = flinkStage({
  name: "DCT",
  params: { ...oneColumn, inverse: flag(false) },
  lower({ inputCol, outputCol, inverse }, _fitted, columns) {
    return { [outputCol]: dense(cosineTransform(columns.vector(inputCol), inverse, columns)) };
  },
});

export const PolynomialExpansion = flinkStage({
  name: "PolynomialExpansion",
  params: { ...oneColumn, degree: integer(1, 2) },
  lower({ inputCol, outputCol, degree }, _fitted, columns) {
    const vector = columns.vector(inputCol);
    const input = columns.nullableVector(inputCol);
    // Flink makes room for each stored slot's terms. Those that it passes over keep the index 0,
    // and it throws if that index then stands twice.
    const isPassedOver = ops.or(ops.isNotANumber(vector), ops.equal(vector, 0));
    const atZero = ops.add(
      ops.sum(ops.indicator(ops.and(entriesOf(input), isPassedOver))),
      ops.indicator(ops.not(ops.slot(isPassedOver, 0))),
    );
    const isTwice = degree > 1 ? ops.TRUE : ops.atLeast(atZero, 2);
    const isZero = input.entries ? ops.and(entriesOf(input), ops.equal(vector, 0)) : undefined;
    const reason = `${quote(inputCol)} is sparse, and stores a zero or NaN`;
    if (isZero) columns.reject(ops.and(isSparse(input), ops.any(isZero), isTwice), reason);
    columns.reject(ops.any(ops.and(ops.isNotANumber(vector), isSparse(input), isTwice)), reason);
    // A product that is NaN is passed over like one that is 0.
    const terms = polynomialTerms(vector, degree);
    const value = ops.choose(ops.isNotANumber(terms), 0, terms);
    return { [outputCol]: columnOf(value, { heldSparse: () => isSparse(input) }) };
  },
});
