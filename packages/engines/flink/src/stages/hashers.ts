import { quote } from "@pipeport/errors";
import {
  ANYTHING,
  column,
  entriesOf,
  flag,
  hashTables,
  integer,
  isSparse,
  listOf,
  minHashes,
  needTypes,
  sparse,
  TOKENS,
} from "@pipeport/pipeline-model";
import { HASHES, type Node, ops } from "@pipeport/plan";
import { textOf } from "@pipeport/sql";
import { isNumeric } from "@pipeport/table";
import { flinkStage, oneColumn } from "../flink-stage.js";

const numFeatures = integer(1, 2 ** 18);
const NULL_HASH = 0;

export const HashingTF = flinkStage({
  name: "HashingTF",
  params: { ...oneColumn, numFeatures, binary: flag(false) },
  lower({ inputCol, outputCol, numFeatures, binary }, _fitted, columns) {
    const { type } = columns.get(inputCol, { ...TOKENS, accepts: ({ kind }) => kind === "array" });
    if (!TOKENS.accepts(type)) {
      throw columns.refusal(`hashes the items of ${quote(inputCol)}, which are not strings`);
    }
    const counts = ops.countHashes(columns.tokens(inputCol), "utf16", numFeatures, NULL_HASH);
    return { [outputCol]: sparse(binary ? ops.indicator(ops.greater(counts, 0)) : counts) };
  },
});

export const FeatureHasher = flinkStage({
  name: "FeatureHasher",
  params: {
    inputCols: listOf(column()),
    outputCol: column("output"),
    numFeatures,
    categoricalCols: listOf(column(), []),
  },
  lower({ inputCols, outputCol, numFeatures, categoricalCols }, _fitted, columns) {
    needTypes(inputCols, columns);
    const features = inputCols.map((name) => {
      const input = columns.get(name, ANYTHING);
      const isCategory = !isNumeric(input.type) || categoricalCols.includes(name);
      const hash = isCategory
        ? ops.hash(ops.join(`${name}=`, textOf(input, columns)), "utf16")
        : ops.choose(input.missing, Number.NaN, HASHES.utf16(name));
      return { slot: ops.modulo(absOfInt(hash), numFeatures), value: isCategory ? 1 : input.value };
    });
    const slots = ops.concat(features.map(({ slot }) => slot));
    const spread = (values: readonly ops.Operand[]): Node =>
      ops.scatter(slots, ops.concat(values), numFeatures);
    const entries = (): Node => ops.greater(spread(features.map(() => 1)), 0);
    return { [outputCol]: sparse(spread(features.map(({ value }) => value)), entries) };
  },
});

/** The least int has no opposite, so Java's `abs` leaves it negative. */
function absOfInt(x: Node): Node {
  return ops.choose(ops.equal(x, -(2 ** 31)), x, ops.math("abs", x));
}

export const MinHashLSHModel = flinkStage({
  name: "MinHashLSHModel",
  params: oneColumn,
  read: (data) =>
    data.record((record) => {
      const [tables, perTable] = [record.int32(), record.int32()];
      const [a, b] = [record.integers(), record.integers()];
      if (a.length !== tables * perTable || b.length !== a.length) {
        throw data.damage(`its coefficients are not those of ${tables} tables of ${perTable}`);
      }
      return { perTable, coefficients: a.map((slope, at) => [slope, b[at]] as const) };
    }),
  lower({ inputCol, outputCol }, { perTable, coefficients }, columns) {
    const isNonZero = ops.isNonZero(columns.vector(inputCol));
    const input = columns.nullableVector(inputCol);
    // A zero that a sparse vector stores counts as a member of the set.
    const isMember = input.entries
      ? ops.or(isNonZero, ops.and(isSparse(input), entriesOf(input)))
      : isNonZero;
    columns.reject(ops.not(ops.any(isMember)), `${quote(inputCol)} is an empty set`);
    return { [outputCol]: hashTables(minHashes(isMember, coefficients), perTable) };
  },
});
