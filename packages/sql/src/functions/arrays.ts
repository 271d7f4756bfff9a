import { type Datum, itemsOf, ops, upTo } from "@pipeport/plan";
import { type DataType, isIntegral, structType, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { castEach, memberType, unified, untilNull } from "../coercion.js";
import { outlineOf, withOutline } from "../outline.js";
import { compareData, distinct, hasZero, isSameDatum } from "../rows/order.js";
import { fail, infallible, rowWise, rowWiseWithNulls } from "../rows/row-wise.js";
import { bigOf, inIntegral } from "../rows/whole-numbers.js";
import { arrayOf, elementOf, misplaced, NULL_TYPE } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  anyMissing,
  type Context,
  fixed,
  nullOf,
  type Session,
  text,
  type Value,
  within,
} from "../value.js";
import {
  applied,
  bufferOf,
  changedIn,
  type FunctionTable,
  generic,
  inTurn,
  type Lowering,
  lazyInCode,
  neverFolded,
  type SqlFunction,
  strict,
  typed,
} from "./function.js";
import { LOGIC } from "./logic.js";

const { string, integer } = types;
const MOST_ITEMS = 1_000_000;

type Items = readonly Datum[];

const concat = inTurn(0, Infinity, (given, context) => {
  if (given.length > 0 && given.every(({ type }) => type.kind === "binary")) {
    return rowWise(given, types.binary, context, (parts) => Buffer.concat(parts.map(bufferOf)));
  }
  if (!given.some(({ type }) => type.kind === "array"))
    return text(ops.join(...given.map((each) => cast(each, string, context).value)));
  const arrays = unified(given, "union", context);
  return rowWise(arrays, arrays[0].type, context, (parts) => parts.flatMap(itemsOf));
});

const arrayJoin = neverFolded(
  typed(
    [arrayOf(string), string, string],
    (values, context) => {
      const [array, separator, filler] = values;
      const isMiscompiled =
        context.release.isBefore(4, 3) &&
        ops.is(anyMissing([array, separator]), 0) &&
        filler &&
        filler.missing.kind !== "constant";
      if (isMiscompiled)
        throw new Unsupported(
          "array_join where only its third operand can be null, for which Spark before 4.3 gives null in every row",
        );
      return rowWise(values, string, context, ([items, mark, forNull]) =>
        itemsOf(items)
          .flatMap((item) => item ?? forNull ?? [])
          .join(String(mark)),
      );
    },
    { least: 2 },
  ),
);

export const ARRAYS: FunctionTable = {
  array: generic(0, Infinity, (given, context) => {
    const members = unified(given, "union", context);
    const type = members[0]?.type ?? (context.release.isBefore(3) ? string : NULL_TYPE);
    const array = rowWiseWithNulls(members, arrayOf(type), infallible(context), (items) => items);
    const at = (index: number): Value => members.at(index) ?? nullOf(type);
    return withOutline(
      { ...array, missing: ops.FALSE },
      { members, at, size: () => ops.constant(members.length) },
    );
  }),
  concat: lazyInCode(concat),
  "||": lazyInCode(concat),
  reverse: strict(1, 1, ([a], context) => {
    if (a.type.kind === "array")
      return rowWise([a], a.type, context, ([items]) => itemsOf(items).toReversed());
    if (a.type.kind === "binary" && !context.release.isBefore(4, 3))
      return rowWise([a], a.type, context, ([bytes]) => bufferOf(bytes).reverse());
    return rowWise([cast(a, string, context)], string, context, ([given]) =>
      [...String(given)].reverse().join(""),
    );
  }),
  array_contains: strict(2, 2, (values, context) => contains(withItem(values, context), context)),
  array_position: ofItem(
    () => types.long,
    (items, item) => BigInt(items.findIndex((each) => isSameDatum(each, item)) + 1),
  ),
  array_remove: ofItem(
    (type) => type,
    (items, item) => items.filter((each) => !isSameDatum(each, item)),
  ),
  array_append: growing((items, item) => [...items, item], 4),
  array_prepend: growing((items, item) => [item, ...items], 3),
  array_insert: inTurn(3, 3, ([given, place, fresh], context) => {
    const [array, item] = withItem([given, fresh], context);
    return rowWiseWithNulls(
      [array, cast(place, integer, context), item],
      array.type,
      context,
      ([items, at, added]) =>
        items === null || at === null ? null : inserted(itemsOf(items), Number(at), added, context),
    );
  }),
  array_distinct: ofArray((items) => distinct(membersOf(items))),
  array_compact: ofArray((items) => items.filter((item) => item !== null)),
  array_min: ofArray((items) => extreme(items, -1), elementOf),
  array_max: ofArray((items) => extreme(items, 1), elementOf),
  flatten: ofArray(
    (items) => (items.includes(null) ? null : items.flatMap(itemsOf)),
    (type) => arrayOf(elementOf(elementOf(type))),
  ),
  array_union: ofSets((a, b) => distinct([...a, ...b])),
  array_intersect: ofSets((a, b) => distinct(a.filter((item) => holds(b, item)))),
  array_except: ofSets((a, b) => distinct(a.filter((item) => !holds(b, item)))),
  arrays_overlap: ofSets((a, b) => {
    if (a.some((item) => item !== null && holds(b, item))) return true;
    return a.length > 0 && b.length > 0 && [...a, ...b].includes(null) ? null : false;
  }, types.boolean),
  sort_array: strict(1, 2, ([array, order], context) => {
    const sign = !order || fixed(order, "an order") === true ? 1 : -1;
    return rowWise([array], arrayOf(elementOf(array.type)), context, ([items]) =>
      sorted(itemsOf(items), sign),
    );
  }),
  slice: strict(3, 3, ([array, ...ends], context) =>
    rowWise(
      castEach([array, ...ends], [undefined, integer, integer], context),
      arrayOf(elementOf(array.type)),
      context,
      ([items, from, count]) => {
        if (from === 0 || Number(count) < 0) fail();
        const start = Number(from) + (Number(from) < 0 ? itemsOf(items).length : -1);
        return start < 0 ? [] : itemsOf(items).slice(start, start + Number(count));
      },
    ),
  ),
  array_join: {
    ...arrayJoin,
    // What stands for null is evaluated first.
    build([array, mark, forNull], context) {
      if (!forNull) return arrayJoin.build([array, mark], context);
      const filler = cast(forNull(context), string, context);
      return arrayJoin.build([array, mark, () => filler], within(context, ops.not(filler.missing)));
    },
  },
  array_repeat: generic(2, 2, ([item, times], context) =>
    rowWiseWithNulls(
      [item, cast(times, integer, context)],
      arrayOf(item.type),
      context,
      ([each, count]) => (count === null ? null : filled(Number(count), each)),
    ),
  ),
  arrays_zip: lazyInCode({
    least: 1,
    most: Infinity,
    build(operands, context) {
      const arrays = untilNull(operands, context, (operand, inner) => operand(inner));
      const type = structType(
        arrays.map((array, at) => ({
          name: operands[at].column ?? String(at),
          type: elementOf(array.type),
        })),
      );
      return rowWise(arrays, arrayOf(type), context, (given) => zipped(given.map(itemsOf)));
    },
  }),
  sequence: inTurn(2, 3, (given, context) => {
    const values = unified(given, "union", context);
    const [{ type }] = values;
    if (!isIntegral(type)) throw misplaced(type, "a whole number");
    return rowWise(values, arrayOf(type), context, (data) => {
      const [start, stop, step = start <= stop ? 1n : -1n] = data.map(bigOf);
      if (start !== stop && (step === 0n || step > 0n !== start < stop)) fail();
      const count = start === stop ? 1 : Number((stop - start) / step) + 1;
      return filled(count, null).map((_, at) =>
        inIntegral(start + BigInt(at) * step, type, context),
      );
    });
  }),
};

export function zipped(arrays: readonly Items[]): Datum[][] {
  return upTo(Math.max(...arrays.map(({ length }) => length))).map((at) =>
    arrays.map((items) => items[at] ?? null),
  );
}

/** An array that is taken as a set. Whether -0.0 is 0.0 there changes between Spark's patch releases. */
function membersOf(array: Datum): Items {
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
  if (count > MOST_ITEMS) throw new Unsupported("an array of more than a million items");
  return new Array(Math.max(count, 0)).fill(item);
}

function extreme(items: Items, sign: 1 | -1): Datum {
  return items.reduce(
    (best, item) =>
      item !== null && (best === null || compareData(item, best) === sign) ? item : best,
    null,
  );
}

function ofArray(
  run: (items: Items) => Datum,
  gives = (type: DataType) => arrayOf(elementOf(type)),
): SqlFunction {
  return strict(1, 1, ([array], context) =>
    rowWise([array], gives(array.type), context, ([items]) => run(itemsOf(items))),
  );
}

function ofSets(run: (a: Items, b: Items) => Datum, gives?: DataType): SqlFunction {
  return strict(2, 2, (given, context) => {
    const type = arrayOf(elementOf(memberType(given[0].type, given[1].type, context)));
    const arrays = given.map((array) => cast(array, type, context));
    return rowWise(arrays, gives ?? type, context, ([a, b]) => run(membersOf(a), membersOf(b)));
  });
}

/** An array and an item, cast to have one type of item. */
function withItem([array, item]: readonly Value[], context: Context): Value[] {
  const type = memberType(elementOf(array.type), item.type, context);
  return [cast(array, arrayOf(type), context), cast(item, type, context)];
}

function ofItem(
  gives: (array: DataType) => DataType,
  run: (items: Items, item: Datum) => Datum,
): SqlFunction {
  return strict(2, 2, (given, context) => {
    const values = withItem(given, context);
    return rowWise(values, gives(values[0].type), context, ([items, item]) =>
      run(itemsOf(items), item),
    );
  });
}

/** From the release `lazyFrom`, the item is not evaluated beside a null array. */
function growing(run: (items: Items, item: Datum) => Items, lazyFrom: number): SqlFunction {
  const grown: Lowering = (given, context) => {
    const values = withItem(given, context);
    return rowWiseWithNulls(values, values[0].type, context, ([items, item]) =>
      items === null ? null : run(itemsOf(items), item),
    );
  };
  return changedIn(lazyFrom, generic(2, 2, grown), inTurn(2, 2, grown));
}

function contains([array, item]: readonly Value[], context: Context): Value {
  const { members } = outlineOf(array);
  if (members?.length) return applied(LOGIC.in, [item, ...members], context);
  return rowWise(
    [array, item],
    types.boolean,
    context,
    ([items, wanted]) =>
      holds(itemsOf(items), wanted) || (itemsOf(items).includes(null) ? null : false),
  );
}

/** Before 3.5, -1 stood for the place before the last item. */
function inserted(items: Items, at: number, item: Datum, { release }: Session): Items {
  if (at === 0) fail();
  const index = at > 0 ? at - 1 : items.length + at + Number(!release.isBefore(3, 5));
  if (index < 0) return [item, ...filled(-index, null), ...items];
  return [...items, ...filled(index - items.length, null)].toSpliced(index, 0, item);
}
