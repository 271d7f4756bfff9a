import { quote } from "@pipeport/errors";
import {
  ANYTHING,
  column,
  integer,
  listOf,
  needTypes,
  outputColumn,
  sparse,
} from "@pipeport/pipeline-model";
import { HASHES, type Node, ops } from "@pipeport/plan";
import { textOf } from "@pipeport/sql";
import { isNumeric } from "@pipeport/table";
import { sparkStage } from "../../spark-stage.js";

export const FeatureHasher = sparkStage({
  name: "FeatureHasher",
  params: {
    inputCols: listOf(column()),
    outputCol: outputColumn(),
    numFeatures: integer(1, 2 ** 18),
    categoricalCols: listOf(column(), []),
  },
  lower({ inputCols, outputCol, numFeatures, categoricalCols }, _fitted, columns, { version }) {
    needTypes(inputCols, columns);
    // A column that is listed twice counts twice in Spark 2, and in Spark 4 if it is no number.
    const countsAgain = (name: string): boolean =>
      version.isBefore(3) ||
      (!version.isBefore(4) &&
        categoricalCols.length === 0 &&
        !isNumeric(columns.get(name, ANYTHING).type));
    const entries = inputCols
      .filter((name, at) => inputCols.indexOf(name) === at || countsAgain(name))
      .map((name) => {
        const input = columns.get(name, ANYTHING);
        if (isNumeric(input.type) && !categoricalCols.includes(name)) {
          const slot = ops.modulo(ops.constant(HASHES.spark(name)), numFeatures);
          return { slot, value: ops.choose(input.missing, 0, input.value), input };
        }
        if (!isNumeric(input.type) && !columns.names().includes(name))
          throw columns.error(
            `names ${quote(name)} otherwise than the column does, on which Spark fails.`,
          );
        const hash = ops.hash(ops.join(`${name}=`, textOf(input, columns, version)), "spark");
        return { slot: ops.modulo(hash, numFeatures), value: ops.constant(1), input };
      });
    const [slots, values] = [entries.map(({ slot }) => slot), entries.map(({ value }) => value)];
    const scattered = (each: readonly Node[]): Node =>
      ops.scatter(ops.concat(slots), ops.concat(each), numFeatures);
    const stored = (): Node =>
      ops.greater(scattered(entries.map(({ input }) => ops.indicator(ops.not(input.missing)))), 0);
    return { [outputCol]: sparse(scattered(values), stored) };
  },
});
