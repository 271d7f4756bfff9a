import { quote } from "@pipeport/errors";
import {
  eachPair,
  entriesOf,
  flag,
  handleInvalid,
  indexLabels,
  sparse,
  storedLike,
} from "@pipeport/pipeline-model";
import { columnOf, type Demand, isWhole, type Node, ops, upTo } from "@pipeport/plan";
import { types } from "@pipeport/table";
import { flinkStage, oneColumn, severalColumns } from "../flink-stage.js";
import { lookUpBoxed } from "../java-doubles.js";
import type { ModelData } from "../model-data.js";

function readLabels(data: ModelData): { readonly labelsArray: readonly string[][] } {
  return data.record((record) => ({ labelsArray: record.array(() => record.strings()) }));
}

export const StringIndexerModel = flinkStage({
  name: "StringIndexerModel",
  params: { ...severalColumns, handleInvalid },
  read: readLabels,
  lower(params, { labelsArray }, all) {
    return eachPair(params, all, labelsArray, (name, labels, columns) => {
      const index = indexLabels(name, labels, columns);
      const isUnseen = ops.equal(index, labels.length);
      columns.handleInvalid(params.handleInvalid, isUnseen, `${quote(name)} is null or unseen`);
      const categories = params.handleInvalid === "keep" ? [...labels, "__unknown"] : labels;
      return columnOf(index, { attribute: () => ({ categories }) });
    });
  },
});

/** Flink casts the index to an Integer, so it throws on the doubles that StringIndexer gives. */
const AN_INTEGER: Demand = {
  description: "an integer",
  accepts: ({ kind }) => kind === "integer",
  guess: types.integer,
};

export const IndexToStringModel = flinkStage({
  name: "IndexToStringModel",
  params: severalColumns,
  read: readLabels,
  lower(params, { labelsArray }, all) {
    const used = labelsArray.slice(0, params.inputCols.length);
    return eachPair(params, all, used, (name, labels, columns) => {
      const table = { keys: upTo(labels.length), values: labels, otherwise: null };
      const label = ops.lookUp(columns.get(name, AN_INTEGER).value, table);
      columns.reject(ops.isNull(label), `${quote(name)} is not the index of a label`);
      return label;
    });
  },
});

export const OneHotEncoderModel = flinkStage({
  name: "OneHotEncoderModel",
  params: { ...severalColumns, dropLast: flag(true), handleInvalid },
  read(data) {
    const records = data
      .records((record) => ({ column: record.int32(), highest: record.int32() }))
      .sort((a, b) => a.column - b.column);
    if (records.some(({ column, highest }, at) => column !== at || highest < 0)) {
      throw data.damage("it does not hold each column once. A part file may be missing");
    }
    return { highestIndices: records.map(({ highest }) => highest) };
  },
  lower(params, { highestIndices }, all) {
    if (params.handleInvalid !== "error") {
      throw all.error(
        `has handleInvalid "${params.handleInvalid}", with which Flink cannot run it.`,
      );
    }
    return eachPair(params, all, highestIndices, (name, highest, columns) => {
      const { value, attribute } = columns.number(name);
      const width = params.dropLast ? highest : highest + 1;
      // The index after the last slot gives zeros, with or without dropLast.
      const isInteger = isWhole(value) ? ops.TRUE : ops.equal(ops.math("floor", value), value);
      const isIndex = ops.and(ops.atLeast(value, 0), ops.atMost(value, width), isInteger);
      columns.reject(ops.not(isIndex), `${quote(name)} is not a whole number from 0 to ${width}`);
      const labels = attribute?.(0).categories;
      return {
        ...sparse(ops.oneHot(ops.math("floor", value), width)),
        attribute: (slot) => ({ name: labels?.[slot] ?? String(slot) }),
      };
    });
  },
});

export const VectorIndexerModel = flinkStage({
  name: "VectorIndexerModel",
  params: { ...oneColumn, handleInvalid },
  read: (data) =>
    data.record((record) => {
      const integer = (): number => record.int32();
      const categories = (): [number, number][] => record.entries(() => record.float64(), integer);
      return { categoryMaps: record.entries(integer, categories) };
    }),
  lower({ inputCol, outputCol, handleInvalid }, { categoryMaps }, columns) {
    const size = categoryMaps.reduce((most, [slot]) => Math.max(most, slot + 1), 0);
    const vector = columns.vectorOfAtLeast(inputCol, size);
    const input = columns.nullableVector(inputCol);
    const changes = categoryMaps.map(([slot, map]): [number, () => Node] => {
      const index = lookUpBoxed(ops.slot(vector, slot), map, map.length);
      const reason = `slot ${slot} of ${quote(inputCol)} holds an unseen category`;
      columns.handleInvalid(handleInvalid, ops.equal(index, map.length), reason);
      return [slot, () => index];
    });
    const indexed = ops.mapSlots(vector, new Map(changes));
    const entries = (): Node => ops.or(entriesOf(input), ops.isNonZero(indexed));
    return { [outputCol]: { ...storedLike(input, indexed), entries } };
  },
});
