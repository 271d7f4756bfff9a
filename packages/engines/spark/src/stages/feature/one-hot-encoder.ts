import { quote } from "@pipeport/errors";
import type { Columns } from "@pipeport/pipeline-model";
import { columnPairs, eachPair, flag, oneColumn, oneOf } from "@pipeport/pipeline-model";
import { columnOf, type Node, ops, type SymbolicColumn } from "@pipeport/plan";
import * as stored from "../../format/sql-types.js";
import { sparkStage } from "../../spark-stage.js";

export const OneHotEncoderModel = sparkStage({
  name: "OneHotEncoderModel",
  params: {
    ...columnPairs,
    dropLast: flag(true),
    handleInvalid: oneOf(["error", "keep"], "error"),
  },
  async load(saved): Promise<{ readonly categorySizes: readonly number[] }> {
    return { categorySizes: (await saved.row()).numbers("categorySizes") };
  },
  save: ({ categorySizes }) => [["categorySizes", stored.arrayOf(stored.INTEGER), categorySizes]],
  lower(params, { categorySizes }, all) {
    const keeps = params.handleInvalid === "keep";
    return eachPair(params, all, categorySizes, (input, size, columns) => {
      const column = columns.number(input);
      const width = size + (keeps ? 1 : 0) - (params.dropLast ? 1 : 0);
      const index = ops.truncate(column.value);
      if (keeps)
        return encoded(column, ops.choose(isIndex(column, size), index, size), width, size);
      rejectOthers(input, column, size, columns);
      return encoded(column, index, width, size);
    });
  },
});

/** Before Spark 3.0 the encoder could go unfitted, and took its size from the column's metadata. */
export const StatelessOneHotEncoder = sparkStage({
  name: "OneHotEncoder",
  params: { ...oneColumn, dropLast: flag(true) },
  async load(saved): Promise<unknown> {
    if (!saved.version.isBefore(3)) throw saved.unfitted();
    return undefined;
  },
  lower({ inputCol, outputCol, dropLast }, _fitted, columns) {
    const column = columns.number(inputCol);
    const size = column.attribute?.(0).categories?.length;
    if (size === undefined) {
      throw columns.refusal(
        `takes its size from whichever rows it is given, since ${quote(inputCol)} has no categories`,
        "Give the column its categories in the schema's ml_attr metadata.",
      );
    }
    const width = size - (dropLast ? 1 : 0);
    columns.reject(ops.less(column.value, 0), `${quote(inputCol)} is negative`);
    return { [outputCol]: encoded(column, ops.truncate(column.value), width, size) };
  },
});

function isIndex({ value }: SymbolicColumn, size: number): Node {
  return ops.and(ops.atLeast(value, 0), ops.less(value, size));
}

function rejectOthers(name: string, column: SymbolicColumn, size: number, columns: Columns): void {
  const isOther = ops.and(ops.not(column.missing), ops.not(isIndex(column, size)));
  columns.reject(isOther, `${quote(name)} is not one of the ${size} categories`);
}

/** Null gives a null vector, whatever `handleInvalid` says. */
function encoded(column: SymbolicColumn, index: Node, width: number, size: number): SymbolicColumn {
  const names = column.attribute?.(0).categories;
  const nameOf = (slot: number): string =>
    slot === size ? "invalidValues" : (names?.[slot] ?? String(slot));
  return columnOf(ops.oneHot(index, width), {
    missing: column.missing,
    heldSparse: () => ops.TRUE,
    attribute: (slot) => ({ name: nameOf(slot), categories: ["0", "1"], isBinary: true }),
  });
}
