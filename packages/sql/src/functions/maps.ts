/** Maps and structs. */

import { type Datum, itemsOf, ops } from "@pipeport/plan";
import { type DataType, type MapType, mapType, structType } from "@pipeport/table";
import { unified } from "../coercion.js";
import { withOutline } from "../outline.js";
import { distinct, hasZero } from "../rows/order.js";
import { fail, infallible, rowWise, rowWiseWithNulls } from "../rows/row-wise.js";
import { arrayOf, asMap, asStruct, elementOf, misplaced, NULL_TYPE } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { fixedText, known, type Session, type Value, valued } from "../value.js";
import { ARRAYS, zipped } from "./arrays.js";
import {
  applied,
  type FunctionTable,
  generic,
  inTurn,
  lazyInCode,
  type SqlFunction,
  strict,
} from "./function.js";

export const MAPS: FunctionTable = {
  map: generic(0, Infinity, (given, context) => {
    if (given.length % 2 === 1) throw new Unsupported("a map with a key that has no value");
    const [keys, values] = [0, 1].map((half) =>
      unified(
        given.filter((_, at) => at % 2 === half),
        "union",
        context,
      ),
    );
    const members = keys.flatMap((key, at) => [key, values[at]]);
    const type = mapType(keys[0]?.type ?? NULL_TYPE, values[0]?.type ?? NULL_TYPE);
    const fixedKeys = keys.flatMap((key) =>
      [known(key)].filter((datum) => datum !== undefined && datum !== null),
    );
    const isSure = distinct(fixedKeys).length === keys.length;
    const map = rowWiseWithNulls(members, type, isSure ? infallible(context) : context, (data) =>
      mapOf(
        keys.map((_, at) => data.slice(2 * at, 2 * at + 2)),
        context,
      ),
    );
    return isSure
      ? withOutline(
          { ...map, missing: ops.FALSE },
          { members, size: () => ops.constant(keys.length) },
        )
      : map;
  }),
  named_struct: generic(0, Infinity, (given, context) => {
    if (given.length % 2 === 1) throw new Unsupported("a struct with a name that has no value");
    const members = given.filter((_, at) => at % 2 === 1);
    const fields = members.map(({ type }, at) => ({
      name: fixedText(given[2 * at], "the name of a field"),
      type,
    }));
    const struct = rowWiseWithNulls(
      members,
      structType(fields),
      infallible(context),
      (data) => data,
    );
    const at = (index: number): Value =>
      valued(members[index].type, members[index].value, members[index].missing);
    return withOutline({ ...struct, missing: ops.FALSE }, { at });
  }),
  map_keys: ofPairs(
    ({ key }) => key,
    ([key]) => key,
  ),
  map_values: ofPairs(
    ({ value }) => value,
    ([, value]) => value,
  ),
  map_entries: ofPairs(
    ({ key, value }) =>
      structType([
        { name: "key", type: key },
        { name: "value", type: value },
      ]),
    (pair) => pair,
  ),
  map_contains_key: strict(2, 2, ([map, key], context) =>
    applied(ARRAYS.array_contains, [applied(MAPS.map_keys, [map], context), key], context),
  ),
  map_from_arrays: strict(2, 2, ([keys, values], context) =>
    rowWise(
      [keys, values],
      mapType(elementOf(keys.type), elementOf(values.type)),
      context,
      (given) => {
        const [a, b] = given.map(itemsOf);
        return a.length === b.length ? mapOf(zipped([a, b]), context) : fail();
      },
    ),
  ),
  map_from_entries: strict(1, 1, ([entries], context) => {
    const { fields } = asStruct(elementOf(entries.type));
    if (fields.length !== 2) throw misplaced(entries.type, "an array of pairs");
    return rowWise([entries], mapType(fields[0].type, fields[1].type), context, ([pairs]) =>
      itemsOf(pairs).includes(null) ? null : mapOf(itemsOf(pairs).map(itemsOf), context),
    );
  }),
  map_concat: lazyInCode(
    inTurn(1, Infinity, (given, context) => {
      const maps = unified(given, "union", context);
      return rowWise(maps, asMap(maps[0].type), context, (all) =>
        mapOf(all.flatMap(itemsOf).map(itemsOf), context),
      );
    }),
  ),
};

/** No key may be null, or be there twice. Spark 2 kept both. */
export function mapOf(pairs: readonly (readonly Datum[])[], { release }: Session): Datum {
  const keys = pairs.map(([key]) => key);
  if (keys.includes(null)) fail();
  if (hasZero(keys, -0)) throw new Unsupported("a key of -0.0");
  return distinct(keys).length === keys.length || release.isBefore(3) ? pairs : fail();
}

function ofPairs(
  gives: (type: MapType) => DataType,
  run: (pair: readonly Datum[]) => Datum,
): SqlFunction {
  return strict(1, 1, ([map], context) =>
    rowWise([map], arrayOf(gives(asMap(map.type))), context, ([pairs]) =>
      itemsOf(pairs).map(itemsOf).map(run),
    ),
  );
}
