/** Maps and structs. */

import { type Datum, itemsOf, memberTypeOf } from "@pipeport/plan";
import { type DataType, mapType, structType } from "@pipeport/table";
import { typeOfAll } from "../coercion.js";
import type { Context, Session } from "../context.js";
import { fieldOf, listOf, mapped } from "../lists.js";
import { ALL } from "../order.js";
import { distinct, hasZero } from "../rows/order.js";
import { fail, rowWise } from "../rows/row-wise.js";
import { call } from "../syntax/syntax.js";
import { arrayOf, asMap, asStruct, elementOf, misplaced } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { known, required, type Value, type Values } from "../value.js";
import { zipped } from "./array-rows.js";
import { type Builtin, type FunctionTable, generic, macro, rowByRow } from "./function.js";

export const MAPS = {
  map: generic(0, Infinity, (operands, session) => {
    if (operands.length % 2 === 1) throw new Unsupported("a map with a key that has no value");
    const [key, value] = halves(operands).map((half) => typeOfAll(half, "union", session));
    const gives = mapType(key, value);
    const takes = operands.map((_, at) => (at % 2 === 0 ? key : value));
    return {
      takes,
      gives,
      order: ALL,
      lower: (members, context) => listedMap(gives, members, context),
    };
  }),
  named_struct: generic(0, Infinity, (operands, typing) => {
    if (operands.length % 2 === 1) throw new Unsupported("a struct with a name that has no value");
    const [names, members] = halves(operands);
    const fields = members.map(({ type }, at) => ({
      name: String(required(typing.constantOf(names[at]), "the name of a field")),
      type,
    }));
    const gives = structType(fields);
    return { gives, order: ALL, lower: (values) => listOf(gives, halves(values)[1]) };
  }),
  map_keys: ofPairs(0),
  map_values: ofPairs(1),
  map_entries: generic(1, 1, ([{ type }]) => ({
    gives: arrayOf(memberTypeOf(asMap(type), 0)),
    lower: ([map]) => map,
  })),
  map_contains_key: macro(2, 2, ([map, key]) => call("array_contains", call("map_keys", map), key)),
  map_from_arrays: generic(2, 2, ([keys, values]) =>
    rowByRow(mapType(elementOf(keys.type), elementOf(values.type)), (arrays, session) => {
      const [a, b] = arrays.map(itemsOf);
      return a.length === b.length
        ? mapOf(zipped([a, b]), session)
        : fail("the arrays differ in size");
    }),
  ),
  map_from_entries: generic(1, 1, ([{ type }]) => {
    const { fields } = asStruct(elementOf(type));
    if (fields.length !== 2) throw misplaced(type, "an array of pairs");
    return rowByRow(mapType(fields[0].type, fields[1].type), ([pairs], session) =>
      itemsOf(pairs).includes(null) ? null : mapOf(itemsOf(pairs).map(itemsOf), session),
    );
  }),
  map_concat: generic(1, Infinity, (operands, session) => {
    const type = asMap(typeOfAll(operands, "union", session));
    const merged = rowByRow(type, (maps, own) => mapOf(maps.flatMap(itemsOf).map(itemsOf), own));
    return { takes: operands.map(() => type), ...merged };
  }),
} satisfies FunctionTable;

/** Those at even places, and those at odd ones. */
function halves<T>(items: readonly T[]): T[][] {
  return [0, 1].map((half) => items.filter((_, at) => at % 2 === half));
}

/** With constant keys that all differ, nothing is left to check row by row. */
function listedMap(type: DataType, members: Values, context: Context): Value {
  const [keys, values] = halves(members);
  const pairs = keys.map((key, at) => listOf(memberTypeOf(type, at), [key, values[at]]));
  const map = listOf(type, pairs);
  const fixed = keys.map(known).flatMap((key) => (key === undefined || key === null ? [] : [key]));
  if (distinct(fixed).length === keys.length) return map;
  return rowWise([map], type, context, ([pairs]) => mapOf(itemsOf(pairs).map(itemsOf), context));
}

export function mapOf(pairs: readonly (readonly Datum[])[], { flags }: Session): Datum {
  const keys = pairs.map(([key]) => key);
  if (keys.includes(null)) fail("a key is null");
  if (hasZero(keys, -0)) throw new Unsupported("a key of -0.0");
  const isAllowed = distinct(keys).length === keys.length || flags.has("keepsRepeatedKeys");
  return isAllowed ? pairs : fail("a key is there twice");
}

function ofPairs(half: 0 | 1): Builtin {
  return generic(1, 1, ([{ type }]) => ({
    gives: arrayOf(half === 0 ? asMap(type).key : asMap(type).value),
    lower: ([map], context) => mapped(map, context, (pair) => fieldOf(pair, half)),
  }));
}
