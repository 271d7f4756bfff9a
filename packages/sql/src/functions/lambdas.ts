/** The functions that take a lambda. */

import { type Datum, itemsOf, ops } from "@pipeport/plan";
import { type DataType, describeType, mapType, structType, types } from "@pipeport/table";
import { type Context, within } from "../context.js";
import { fieldsOf, filtered, itemOf, mapped, reduced, withPairs } from "../lists.js";
import { closureOf } from "../rows/lambda.js";
import { compareData, distinct, isSameDatum } from "../rows/order.js";
import { called, fail, type Place, rowWise } from "../rows/row-wise.js";
import type { Lambda, Lowering, Operands, Overload } from "../tree.js";
import { arrayOf, asMap, elementOf, isSameType, misplaced } from "../types.js";
import { anyMissing, boolean, chosen, isTrue, unless, type Value, type Values } from "../value.js";
import type { Builtin, FunctionTable } from "./function.js";
import { junctionOf } from "./logic.js";
import { mapOf } from "./maps.js";

const { integer } = types;
const TRUTH = types.boolean;

const aggregate: Builtin = {
  minArgs: 3,
  maxArgs: 4,
  parameters: ([array, start, merge]) =>
    start && (merge ? [start.type] : [start.type, elementOf(array.type)]),
  overload: ([, { type }, , finish]) => ({
    takes: [undefined, type, type],
    gives: finish?.type ?? type,
    lower([array, start], context, [merge, last]) {
      const total = reduced(array, start, context, (soFar, item, _, inner) =>
        merge([soFar, item], inner),
      );
      if (!last) return total;
      return unless(array.missing, last([total], within(context, ops.not(array.missing))));
    },
  }),
};

export const LAMBDAS = {
  transform: higherOrder(1, withIndex, (_, result) => ({
    gives: arrayOf(result),
    lower: ([array], context, [change]) =>
      mapped(array, context, (item, index, inner) => change([item, index], inner)),
  })),
  filter: higherOrder(1, withIndex, ([array]) => ({
    takes: [array, TRUTH],
    gives: array,
    lower: ([items], context, [holds]) =>
      filtered(items, context, (item, index, inner) => isTrue(holds([item, index], inner))),
  })),
  exists: quantifier(1),
  forall: quantifier(0),
  aggregate,
  reduce: aggregate,
  zip_with: higherOrder(2, itemsIn, (_, result) => ({
    gives: arrayOf(result),
    lower(arrays, context, [join]) {
      const [a, b] = arrays.map((array) => mapped(array, context, (_item, index) => index));
      const longer = chosen(ops.less(ops.listSize(a.value), ops.listSize(b.value)), b, a);
      const itemsAt = ({ value }: Value): Value[] => arrays.map((array) => itemOf(array, value));
      const all = unless(anyMissing(arrays), longer);
      return mapped(all, context, (_item, at, inner) => join(itemsAt(at), inner));
    },
  })),
  array_sort: {
    minArgs: 1,
    maxArgs: 2,
    parameters: ([array]) => array && [elementOf(array.type), elementOf(array.type)],
    overload([{ type }]) {
      const gives = arrayOf(elementOf(type));
      return { takes: [gives, integer], gives, lower: sortedBy };
    },
  },
  map_filter: higherOrder(1, keyAndValue, ([map]) => ({
    takes: [map, TRUTH],
    gives: map,
    lower: ([pairs], context, [holds]) =>
      filtered(pairs, context, (pair, _, inner) => isTrue(holds(fieldsOf(pair), inner))),
  })),
  transform_keys: higherOrder(1, keyAndValue, ([map], result) => {
    const gives = mapType(result, asMap(map).value);
    const lower: Lowering = ([pairs], context, [change]) => {
      const changed = withPairs(pairs, gives, context, (fields, inner) => [
        change(fields, inner),
        fields[1],
      ]);
      return rowWise([changed], gives, context, ([all]) =>
        mapOf(itemsOf(all).map(itemsOf), context),
      );
    };
    return { gives, lower };
  }),
  transform_values: higherOrder(1, keyAndValue, ([map], result) => {
    const gives = mapType(asMap(map).key, result);
    const lower: Lowering = ([pairs], context, [change]) =>
      withPairs(pairs, gives, context, (fields, inner) => [fields[0], change(fields, inner)]);
    return { gives, lower };
  }),
  map_zip_with: higherOrder(2, keyAndValues, (maps, result) => {
    const fields = keyAndValues(maps).map((type, at) => ({ name: String(at), type }));
    const gives = mapType(fields[0].type, result);
    const lower: Lowering = (values, context, [join]) => {
      const triples = rowWise(values, arrayOf(structType(fields)), context, byKey);
      return withPairs(triples, gives, context, (own, inner) => [own[0], join(own, inner)]);
    };
    return { gives, lower };
  }),
} satisfies FunctionTable;

/** A function of so many values and then one lambda, of which `overload` is told the result's type. */
function higherOrder(
  count: number,
  parameters: (values: readonly DataType[]) => readonly DataType[],
  overload: (values: readonly DataType[], result: DataType) => Overload,
): Builtin {
  const typesOf = (operands: Operands): DataType[] => operands.map(({ type }) => type);
  return {
    minArgs: count + 1,
    maxArgs: count + 1,
    parameters: (before) => (before.length === count ? parameters(typesOf(before)) : undefined),
    overload: (operands) => overload(typesOf(operands.slice(0, count)), operands[count].type),
  };
}

function itemsIn(arrays: readonly DataType[]): DataType[] {
  return arrays.map(elementOf);
}

function withIndex([array]: readonly DataType[]): DataType[] {
  return [elementOf(array), integer];
}

function keyAndValue([map]: readonly DataType[]): DataType[] {
  return [asMap(map).key, asMap(map).value];
}

function keyAndValues(maps: readonly DataType[]): DataType[] {
  const [a, b] = maps.map(asMap);
  if (isSameType(a.key, b.key)) return [a.key, a.value, b.value];
  throw misplaced(b, `a map with keys of the type ${describeType(a.key)}`);
}

/** Each key of either map, with its value in each. */
function byKey(data: readonly Datum[]): Datum {
  const maps = data.map((map) => itemsOf(map).map(itemsOf));
  return distinct(maps.flat().map(([key]) => key)).map((key) => [
    key,
    ...maps.map((pairs) => pairs.find(([own]) => isSameDatum(own, key))?.[1] ?? null),
  ]);
}

/** `decisive` is the answer that settles the result, after which no item is looked at. */
function quantifier(decisive: 0 | 1): Builtin {
  const lower: Lowering = ([array], context, [holds]) =>
    reduced(array, boolean(decisive ? ops.FALSE : ops.TRUE), context, (soFar, item, _, inner) => {
      const answer = holds([item], within(inner, ops.not(ops.equal(soFar.value, decisive))));
      const isTwoValued = context.flags.has("hasTwoValuedLambdas");
      return junctionOf([soFar, isTwoValued ? boolean(isTrue(answer)) : answer], decisive);
    });
  return higherOrder(1, itemsIn, ([array]) => ({ takes: [array, TRUTH], gives: TRUTH, lower }));
}

function sortedBy([array]: Values, context: Context, [compare]: readonly Lambda[]): Value {
  const nullsLast = (a: Datum, b: Datum): number =>
    a === null || b === null ? compareData(b, a) : compareData(a, b);
  if (!compare)
    return rowWise([array], array.type, context, ([items]) => itemsOf(items).toSorted(nullsLast));
  const element = elementOf(array.type);
  const { captured, at } = closureOf([element, element], context, compare);
  const run = ([items]: readonly Datum[], { columns, row }: Place): Datum => {
    const order = at(columns.slice(2), row);
    return itemsOf(items).toSorted((a, b) => Number(order(a, b) ?? fail("its lambda gives null")));
  };
  const recipe = { takes: [array.type], gives: array.type, skipsNulls: true, run };
  return called([array.value, array.missing, ...captured], recipe, context);
}
