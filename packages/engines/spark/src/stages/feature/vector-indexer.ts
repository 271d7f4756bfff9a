import { quote } from "@pipeport/errors";
import {
  entriesOf,
  handleInvalid,
  isSparse,
  oneColumn,
  unstoredSlots,
} from "@pipeport/pipeline-model";
import { type Attribute, columnOf, javaDouble, type Node, ops } from "@pipeport/plan";
import * as stored from "../../format/sql-types.js";
import { sparkStage } from "../../spark-stage.js";

/** The index of each value of one slot. */
export type CategoryMap = ReadonlyMap<number, number>;

interface Fitted {
  readonly numFeatures: number;
  /** By slot. The other slots pass through. */
  readonly categoryMaps: ReadonlyMap<number, CategoryMap>;
}

export const VectorIndexerModel = sparkStage({
  name: "VectorIndexerModel",
  params: { ...oneColumn, handleInvalid },
  trainingOnly: ["maxCategories"],
  async load(saved): Promise<Fitted> {
    const row = await saved.row();
    const maps = row.record("categoryMaps");
    const entries = maps.names().map((slot): [number, CategoryMap] => {
      const map = maps.record(slot);
      return [Number(slot), new Map(map.names().map((key) => [Number(key), map.number(key)]))];
    });
    return { numFeatures: row.number("numFeatures"), categoryMaps: new Map(entries) };
  },
  save: ({ numFeatures, categoryMaps }) => [
    ["numFeatures", stored.INTEGER, numFeatures],
    [
      "categoryMaps",
      stored.mapOf(stored.INTEGER, stored.mapOf(stored.DOUBLE, stored.INTEGER)),
      categoryMaps,
    ],
  ],
  lower(
    { inputCol, outputCol, handleInvalid },
    { numFeatures, categoryMaps },
    columns,
    { version },
  ) {
    const vector = columns.vector(inputCol, numFeatures);
    const input = columns.nullableVector(inputCol);
    const { attribute: source, heldSparse } = input;
    // Its filter runs, and throws on a null, even where no slot is categorical.
    if (categoryMaps.size === 0)
      columns.handleInvalid(handleInvalid, ops.FALSE, "no slot is unseen");
    const changes = [...categoryMaps].map(([slot, map]): [number, (value: Node) => Node] => [
      slot,
      (value) => {
        // Scala's maps never find NaN again, though it counts towards their size.
        const keys = [...map.keys()].filter((key) => !Number.isNaN(key));
        const values = keys.map((key) => map.get(key) ?? map.size);
        const found = ops.lookUp(value, { keys, values, otherwise: map.size });
        // A zero that a sparse vector does not store is never looked up.
        // The test for NaN, which 0/0 is, lets a file take an input as dense and not be refused.
        const isUnstored =
          map.has(0) || ops.is(isSparse(input), 0)
            ? ops.FALSE
            : ops.and(
                ops.slot(unstoredSlots(input), slot),
                ops.isNotANumber(ops.divide(value, value)),
              );
        const index = ops.choose(isUnstored, 0, found);
        const reason = `slot ${slot} of ${quote(inputCol)} holds an unseen category`;
        columns.handleInvalid(handleInvalid, ops.equal(index, map.size), reason);
        return index;
      },
    ]);
    const attribute = (slot: number): Attribute => {
      const [known = {}, map] = [source?.(slot), categoryMaps.get(slot)];
      if (!map) return known;
      const seen = [...map.keys()].sort((a, b) => a - b).map(javaDouble);
      // Before 4.3, Spark lists these before it has read handleInvalid.
      const keeps = handleInvalid === "keep" && !version.isBefore(4, 3);
      const categories = keeps ? [...seen, "__unknown"] : seen;
      return { name: known.name, categories, isBinary: map.size === 2 && !keeps };
    };
    return {
      [outputCol]: columnOf(ops.mapSlots(vector, new Map(changes)), {
        attribute,
        heldSparse,
        entries: () => entriesOf(input),
      }),
    };
  },
});
