import { quote } from "@pipeport/errors";
import {
  A_NUMBER_OR_VECTOR,
  attributeAt,
  type Columns,
  column,
  handleInvalid,
  integer,
  isSparse,
  listOf,
  outerProduct,
  outerSlots,
  sizeMismatchOf,
  storedSlots,
} from "@pipeport/pipeline-model";
import { columnOf, isAlwaysFinite, type Node, ops, type SymbolicColumn } from "@pipeport/plan";
import { flinkStage } from "../flink-stage.js";
import { viaText } from "../java-doubles.js";

const manyToOne = { inputCols: listOf(column()), outputCol: column("output") };

/** The output is dense where it stores more than one slot in so many. */
const DENSE_RATIO = 1.5;

export const VectorAssembler = flinkStage({
  name: "VectorAssembler",
  params: { ...manyToOne, inputSizes: listOf(integer(1)), handleInvalid },
  lower({ inputCols, outputCol, inputSizes, handleInvalid }, _fitted, columns) {
    if (inputSizes.length !== inputCols.length) {
      throw columns.error(`has ${inputSizes.length} inputSizes for ${inputCols.length} columns.`);
    }
    const parts = inputCols.map((name, at) =>
      handleInvalid === "keep"
        ? keptPart(name, inputSizes[at], columns)
        : checkedPart(name, inputSizes[at], handleInvalid, columns),
    );
    for (const name of inputCols.filter((_, at) => parts[at].type.kind === "boolean")) {
      // Flink takes no boolean, and swallows its own exception unless it is told to throw.
      const reason = `${quote(name)} is a boolean, which Flink's VectorAssembler does not take`;
      columns.handleInvalid(handleInvalid === "error" ? "error" : "skip", ops.TRUE, reason);
      columns.warn(`${columns.stage.uid}: ${reason}, so no row is scored.`);
    }
    const vector = ops.concat(parts.map(({ value }) => value));
    const assembled = columnOf(vector, {
      attribute: (slot) => attributeAt(inputCols, parts, slot),
      heldSparse: () => assemblesSparse(parts, ops.widthOf(vector)),
      entries: () => ops.concat(parts.map(storedSlots)),
    });
    return { [outputCol]: assembled };
  },
});

function checkedPart(name: string, size: number, choice: string, columns: Columns): SymbolicColumn {
  const isVector = size > 1 || columns.get(name, A_NUMBER_OR_VECTOR).type.kind === "vector";
  if (!isVector) {
    const part = columns.number(name);
    columns.handleInvalid(choice, ops.isNotANumber(part.value), `${quote(name)} is null or NaN`);
    return part;
  }
  const part = columns.nullableVector(name, size);
  columns.handleInvalid(choice, part.missing, `${quote(name)} is null`);
  columns.handleInvalid(
    choice,
    sizeMismatchOf(part.value),
    `${quote(name)} does not have ${size} slots`,
  );
  return part;
}

/** Under `keep` no size is checked, and null becomes NaN. */
function keptPart(name: string, size: number, columns: Columns): SymbolicColumn {
  const guess = size > 1 ? { kind: "vector" as const, size } : A_NUMBER_OR_VECTOR.guess;
  const part = columns.get(name, { ...A_NUMBER_OR_VECTOR, guess });
  const { type, value, missing } = part;
  // Flink writes the NaN into the input column too, and drops the row if that cannot hold it.
  if (type.kind !== "double" && type.kind !== "vector") {
    columns.skip(missing, `${quote(name)} is null, and is no column of doubles`);
    return part;
  }
  const filled = {
    value: ops.choose(missing, Number.NaN, value),
    missing: ops.FALSE,
    heldSparse: () => ops.and(isSparse(part), ops.not(missing)),
  };
  columns.overwrite(name, filled);
  return { ...part, ...filled };
}

function assemblesSparse(parts: readonly SymbolicColumn[], width: number): Node {
  const [sparseParts, denseParts] = [false, true].map((isDense) =>
    parts.filter((part) => ops.is(isSparse(part), 0) === isDense),
  );
  const certain = denseParts.reduce((sum, { value }) => sum + ops.widthOf(value), 0);
  if (certain * DENSE_RATIO > width) return ops.FALSE;
  const counts = sparseParts.map((part) => ops.sum(ops.indicator(storedSlots(part))));
  return ops.atMost(ops.multiply(ops.sum(ops.concat([certain, ...counts])), DENSE_RATIO), width);
}

export const Interaction = flinkStage({
  name: "Interaction",
  params: manyToOne,
  lower({ inputCols, outputCol }, _fitted, columns) {
    if (inputCols.length === 0) throw columns.error("has no input columns.");
    const factors = inputCols.map((name) => columns.get(name, A_NUMBER_OR_VECTOR));
    const vectors = factors.map((factor) => ops.concat([viaText(factor)]));
    const product = vectors.reduceRight((inner, outer) => outerProduct(outer, inner));
    const heldSparse = (): Node => ops.or(...factors.map(isSparse));
    const entries = (): Node =>
      factors.map(storedSlots).reduceRight((inner, outer) => ops.and(...outerSlots(outer, inner)));
    // A slot that a sparse factor omits stays 0, even beside a NaN.
    const isPlain = vectors.every(isAlwaysFinite) || ops.is(heldSparse(), 0);
    const value = isPlain
      ? product
      : ops.choose(ops.and(ops.isNotANumber(product), ops.not(entries())), 0, product);
    const missing = ops.or(...factors.map((factor) => factor.missing));
    return { [outputCol]: columnOf(value, { missing, heldSparse, entries }) };
  },
});
