/** The functions of arrays that the evaluator runs row by row. */

import { type Datum, itemsOf, ops, upTo } from "@pipeport/plan";
import { type DataType, isIntegral, structType, types } from "@pipeport/table";
import { memberType, typeOfAll } from "../coercion.js";
import type { Session } from "../context.js";
import { ALL } from "../order.js";
import { compareData, distinct, hasZero, isSameDatum } from "../rows/order.js";
import { fail, rowWise, rowWiseWithNulls } from "../rows/row-wise.js";
import { bigOf, inIntegral } from "../rows/whole-numbers.js";
import type { Lowering, Typed } from "../tree.js";
import { arrayOf, elementOf, misplaced } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { required } from "../value.js";
import { ofArray } from "./arrays.js";
import { type Builtin, type FunctionTable, generic, rowByRow, same } from "./function.js";

const { integer } = types;
const MAX_ITEMS = 1_000_000;

type Items = readonly Datum[];

export const ARRAYS_BY_ROW = {
  array_distinct: ofArray(same, ([array], context) => {
    const element = elementOf(array.type);
    const isPlain = element.kind === "string" || (isIntegral(element) && element.kind !== "long");
    if (isPlain) return { ...array, value: ops.distinct(array.value) };
    return rowWise([array], array.type, context, ([items]) => distinct(asSet(items)));
  }),
  array_union: ofSets((a, b) => distinct([...a, ...b])),
  array_intersect: ofSets((a, b) => distinct(a.filter((item) => holds(b, item)))),
  array_except: ofSets((a, b) => distinct(a.filter((item) => !holds(b, item)))),
  arrays_overlap: ofSets((a, b) => {
    if (a.some((item) => item !== null && holds(b, item))) return true;
    return a.length > 0 && b.length > 0 && [...a, ...b].includes(null) ? null : false;
  }, types.boolean),
  flatten: generic(1, 1, ([{ type }]) =>
    rowByRow(arrayOf(elementOf(elementOf(type))), ([arrays]) =>
      itemsOf(arrays).includes(null) ? null : itemsOf(arrays).flatMap(itemsOf),
    ),
  ),
  sort_array: generic(1, 2, ([array, order], typing) => {
    const sign = !order || required(typing.constantOf(order), "an order") === true ? 1 : -1;
    return rowByRow(arrayOf(elementOf(array.type)), ([items]) => sorted(itemsOf(items), sign));
  }),
  array_insert: generic(3, 3, ([array, , item], session) => {
    const element = memberType(elementOf(array.type), item.type, session);
    const gives = arrayOf(element);
    const lower: Lowering = (values, context) =>
      rowWiseWithNulls(values, gives, context, ([items, at, added]) =>
        items === null || at === null ? null : inserted(itemsOf(items), Number(at), added, context),
      );
    return { takes: [gives, integer, element], gives, lower };
  }),
  array_repeat: generic(2, 2, ([{ type }]) => ({
    takes: [type, integer],
    gives: arrayOf(type),
    order: ALL,
    lower: (values, context) =>
      rowWiseWithNulls(values, arrayOf(type), context, ([item, count]) =>
        count === null ? null : filled(Number(count), item),
      ),
  })),
  arrays_zip: generic(1, Infinity, (operands) => {
    const fields = operands.map((operand, at) => ({
      name: ownName(operand) ?? String(at),
      type: elementOf(operand.type),
    }));
    return rowByRow(arrayOf(structType(fields)), (arrays) => zipped(arrays.map(itemsOf)));
  }),
  sequence: generic(2, 3, (operands, session) => {
    const type = typeOfAll(operands, "union", session);
    if (!isIntegral(type)) throw misplaced(type, "a whole number");
    const run = (data: Items, own: Session): Datum => {
      const [start, stop, step = start <= stop ? 1n : -1n] = data.map(bigOf);
      if (start !== stop && (step === 0n || step > 0n !== start < stop))
        fail("its step does not lead to its end");
      const count = start === stop ? 1 : Number((stop - start) / step) + 1;
      return filled(count, null).map((_, at) => inIntegral(start + BigInt(at) * step, type, own));
    };
    return { takes: operands.map(() => type), ...rowByRow(arrayOf(type), run) };
  }),
} satisfies FunctionTable;

function ownName(operand: Typed): string | undefined {
  return operand.kind === "column" ? operand.name.split(".").at(-1) : undefined;
}

export function zipped(arrays: readonly Items[]): Datum[][] {
  return upTo(Math.max(...arrays.map(({ length }) => length))).map((at) =>
    arrays.map((items) => items[at] ?? null),
  );
}

/** Whether -0.0 is 0.0 in a set changes between Spark's patch releases. */
function asSet(array: Datum): Items {
  if (hasZero(array, -0)) throw new Unsupported("a set that holds -0.0");
  return itemsOf(array);
}

/** Spark puts -0.0 before 0.0 only where it knows that no item can be null. */
function sorted(items: Items, sign: number): Items {
  if (hasZero(items, -0) && hasZero(items, 0)) throw new Unsupported("zeros of both signs");
  return items.toSorted((a, b) => sign * compareData(a, b));
}

function holds(items: Items, item: Datum): boolean {
  return items.some((each) => isSameDatum(each, item));
}

function filled(count: number, item: Datum): Datum[] {
  if (count > MAX_ITEMS) throw new Unsupported("an array of more than a million items");
  return new Array(Math.max(count, 0)).fill(item);
}

function ofSets(run: (a: Items, b: Items) => Datum, gives?: DataType): Builtin {
  return generic(2, 2, ([a, b], session) => {
    const type = arrayOf(elementOf(memberType(a.type, b.type, session)));
    return { takes: [type, type], ...rowByRow(gives ?? type, ([x, y]) => run(asSet(x), asSet(y))) };
  });
}

function inserted(items: Items, at: number, item: Datum, { flags }: Session): Items {
  if (at === 0) fail("an array has no place 0");
  const index = at > 0 ? at - 1 : items.length + at + Number(!flags.has("insertsBeforeLast"));
  if (index < 0) return [item, ...filled(-index, null), ...items];
  return [...items, ...filled(index - items.length, null)].toSpliced(index, 0, item);
}
