import { quote } from "@pipeport/errors";
import { listOf, oneColumn, text } from "@pipeport/pipeline-model";
import { columnOf, ops, upTo } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

export const IndexToString = sparkStage({
  name: "IndexToString",
  params: { ...oneColumn, labels: listOf(text(), []) },
  lower({ inputCol, outputCol, labels: own }, _fitted, columns, { version, ansi = true }) {
    const { value, missing, attribute } = columns.number(inputCol);
    const labels = own.length > 0 ? own : attribute?.(0).categories;
    if (!labels) throw columns.error(`has no labels, and ${quote(inputCol)} has none either.`);
    // From 4.1 it is SQL, whose cast throws on NaN only in ANSI mode.
    if (!version.isBefore(4, 1)) {
      if (ansi) columns.reject(ops.isNotANumber(value), `${quote(inputCol)} is null or NaN`);
      else columns.reject(missing, `${quote(inputCol)} is null`);
    }
    // Java's cast to int turns NaN into 0.
    const index = ops.truncate(ops.choose(ops.isNotANumber(value), 0, value));
    const isOutside = ops.or(ops.less(index, 0), ops.atLeast(index, labels.length));
    columns.reject(isOutside, `${quote(inputCol)} is not the index of a label`);
    const label = ops.lookUp(index, { keys: upTo(labels.length), values: labels, otherwise: null });
    return { [outputCol]: columnOf(ops.choose(missing, null, label), { missing }) };
  },
});
