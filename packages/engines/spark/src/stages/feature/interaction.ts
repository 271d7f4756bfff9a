import { quote } from "@pipeport/errors";
import type { Columns } from "@pipeport/pipeline-model";
import {
  A_NUMBER_OR_VECTOR,
  column,
  listOf,
  outerProduct,
  outerSlots,
  outputColumn,
  unstoredSlots,
} from "@pipeport/pipeline-model";
import {
  columnOf,
  isAlwaysFinite,
  isSparseTest,
  type Node,
  nodesOf,
  ops,
  upTo,
} from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";
import { isCompressed } from "../compressed.js";

/** One input, with each nominal slot spread out one-hot. */
interface Factor {
  readonly vector: Node;
  /** The slots that Spark does not visit. Their products are 0 even beside a NaN. */
  readonly unvisited: Node;
  readonly names: readonly string[];
}

export const Interaction = sparkStage({
  name: "Interaction",
  params: { inputCols: listOf(column()), outputCol: outputColumn() },
  lower({ inputCols, outputCol }, _fitted, columns, { version }) {
    if (inputCols.length === 0) throw columns.error("has no input columns.");
    const factors = inputCols.map((name) => factorOf(name, columns));
    // Spark multiplies from the last column to the first.
    const { vector, unvisited, names } = factors.reduceRight((inner, outer) => {
      const [isOuter, isInner] = outerSlots(outer.unvisited, inner.unvisited);
      return {
        vector: outerProduct(outer.vector, inner.vector),
        unvisited: ops.or(isOuter, isInner),
        names: outer.names.flatMap((first) => inner.names.map((rest) => `${first}:${rest}`)),
      };
    });
    const isSafe = factors.every((factor) => isAlwaysFinite(factor.vector));
    // A file cannot tell whether an input is sparse, so that is asked only beside a NaN.
    const asksInput = nodesOf([unvisited]).some(isSparseTest);
    const isZero = asksInput ? ops.and(unvisited, ops.isNotANumber(vector)) : unvisited;
    const value = isSafe ? vector : ops.choose(isZero, 0, vector);
    const attribute = (slot: number): { name: string } => ({ name: names[slot] });
    return {
      [outputCol]: columnOf(value, { attribute, heldSparse: () => isCompressed(value, version) }),
    };
  },
});

function factorOf(name: string, columns: Columns): Factor {
  const column = columns.get(name, A_NUMBER_OR_VECTOR);
  const given = columns.present(name, column);
  const unstored = unstoredSlots(column);
  const attributes = upTo(ops.widthOf(given)).map((slot) => column.attribute?.(slot) ?? {});
  const levels = attributes.map(({ categories = [], isBinary }) =>
    isBinary || categories.length < 2 ? undefined : categories,
  );
  const names = attributes.flatMap((attribute, slot) => {
    const own = given.width === undefined ? name : `${name}_${attribute.name ?? slot}`;
    return levels[slot]?.map((level) => `${own}_${level}`) ?? own;
  });
  if (levels.every((level) => !level)) {
    const vector = ops.concat([given]);
    return { vector, unvisited: ops.concat([unstored]), names };
  }
  const parts = ops.slotsOf(given).map((value, slot) => {
    const count = levels[slot]?.length;
    const isUnstored = given.width === undefined ? unstored : ops.slot(unstored, slot);
    if (!count) return { part: value, unvisited: isUnstored };
    const isIndex = ops.and(
      ops.atLeast(value, 0),
      ops.less(value, count),
      ops.equal(ops.math("floor", value), value),
    );
    columns.reject(ops.not(isIndex), `${quote(name)} is not one of its ${count} categories`);
    // A sparse vector does not store the first category, so Spark gives it no slot at all.
    const part = ops.oneHot(ops.choose(isUnstored, Number.NaN, ops.truncate(value)), count);
    return { part, unvisited: ops.equal(part, 0) };
  });
  return {
    vector: ops.concat(parts.map(({ part }) => part)),
    unvisited: ops.concat(parts.map(({ unvisited }) => unvisited)),
    names,
  };
}
