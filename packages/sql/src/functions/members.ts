/** What is in an array, a map or a struct. */

import { quote } from "@pipeport/errors";
import { fromInputsUp, isConstant, itemsOf, type Node, ops, valueTypeOf } from "@pipeport/plan";
import {
  type DataType,
  describeType,
  foldName,
  isIntegral,
  isNumeric,
  type MapType,
  mapType,
  types,
} from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { memberType } from "../coercion.js";
import { isEqual } from "../comparison.js";
import {
  type Context,
  failsIf,
  type Session,
  throwsIf,
  unsupportedIf,
  within,
} from "../context.js";
import { fieldOf, fieldsOf, itemOf, mapped, membersOf } from "../lists.js";
import { isSameDatum } from "../rows/order.js";
import { fail, rowWise } from "../rows/row-wise.js";
import type { Overload } from "../tree.js";
import { arrayOf, asMap, asStruct, elementOf, isNullType } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  boolean,
  chosen,
  constantOf,
  nullable,
  required,
  unless,
  type Value,
  type Values,
  valued,
} from "../value.js";
import { keyOf } from "./comparisons.js";
import { amended, type Builtin, type FunctionTable, generic } from "./function.js";
import { firstThatHolds } from "./logic.js";

const { integer } = types;

export const SUBSCRIPT = generic(2, 2, ([{ type }, key], typing) => {
  if ("key" in type) return valueIn(type, type.key);
  if (type.kind !== "array" || !isIntegral(key.type))
    return fieldIn(type, String(required(typing.constantOf(key), "the name of a field")));
  return itemIn(type, key.type, (array, index, context) =>
    itemAt(array, cast(index, integer, { ...context, ansi: false }), false, context),
  );
});

const elementAt = generic(2, 2, ([{ type }, key], session) => {
  if (!("key" in type)) return itemIn(type, integer, elementFromOne);
  const areNumbers = isNumeric(type.key) && isNumeric(key.type);
  return valueIn(type, areNumbers ? memberType(type.key, key.type, session) : type.key);
});

const size = counting((count, { ansi }) =>
  ansi ? count : chosen(count.missing, constantOf(integer, -1), count),
);

export const MEMBERS = {
  "[]": SUBSCRIPT,
  get: generic(2, 2, ([{ type }]) =>
    itemIn(type, integer, (array, index, context) =>
      itemAt(array, index, false, { ...context, ansi: false }),
    ),
  ),
  element_at: elementAt,
  try_element_at: amended(elementAt, ({ lower }) => ({
    lower: (values, context) => lower(values, { ...context, ansi: false }, []),
  })),
  size,
  cardinality: size,
  array_size: counting((count) => count),
} satisfies FunctionTable;

/** The optimizer can count the members of a map without making it. */
function counting(finish: (count: Value, session: Session) => Value): Builtin {
  return generic(1, 1, ([{ type }]) => ({
    takes: ["key" in type ? type : arrayOf(elementOf(type))],
    gives: integer,
    order: { maySkip: () => ("key" in type ? ops.TRUE : ops.FALSE) },
    lower: ([list], context) =>
      finish(nullable(integer, ops.listSize(list.value), list.missing), context),
  }));
}

/** A struct's field, or that of each struct in an array. */
export function fieldIn(holder: DataType, name: string): Overload {
  const { fields } = asStruct(holder.kind === "array" ? holder.element : holder);
  const [at, another] = fields.flatMap((field, place) =>
    foldName(field.name) === foldName(name) ? place : [],
  );
  if (at === undefined || another !== undefined)
    throw new Unsupported(`the field ${quote(name)} of a ${describeType(holder)}`);
  const { type } = fields[at];
  if (holder.kind !== "array") return { gives: type, lower: ([struct]) => fieldOf(struct, at) };
  return {
    gives: arrayOf(type),
    lower: ([structs], context) => mapped(structs, context, (struct) => fieldOf(struct, at)),
  };
}

/** Spark puts a bare NULL in the place of such a member wherever a function wants a type of it. */
function checkedMember(type: DataType): DataType {
  if (isNullType(type)) throw new Unsupported("a member of an array or a map that holds only NULL");
  return type;
}

function itemIn(array: DataType, index: DataType, lower: typeof elementFromOne): Overload {
  const gives = checkedMember(elementOf(array));
  return {
    takes: [array, index],
    gives,
    lower: ([items, at], context) => lower(items, at, context),
  };
}

function elementFromOne(array: Value, index: Value, context: Context): Value {
  const inner = within(context, ops.not(array.missing));
  throwsIf(inner, ops.equal(index.value, 0), "asks for item 0, and an array starts at 1");
  unsupportedIf(inner, ops.equal(index.value, -(2 ** 31)), "has an index whose size overflows");
  return itemAt(array, { ...index, value: fromZero(index.value) }, true, context);
}

/** A place from 1 as one from 0. One that counts back from the end stays as it is. */
export function fromZero(place: Node): Node {
  return ops.choose(ops.greater(place, 0), ops.subtract(place, 1), place);
}

function itemAt(array: Value, index: Value, countsBack: boolean, context: Context): Value {
  if (context.ansi && !isConstant(index.missing) && mayHoldNoNull(array))
    unsupportedIf(context, index.missing, "has a null index, which Spark may take for -1");
  const count = ops.listSize(array.value);
  const isBefore = ops.less(index.value, countsBack ? ops.negate(count) : 0);
  const isOutside = ops.or(isBefore, ops.atLeast(index.value, count));
  const isBeyond = ops.and(ops.not(array.missing), isOutside);
  failsIf(context, isBeyond, "asks for an item that the array lacks");
  return itemOf(array, countsBack ? index.value : ops.choose(isBefore, Number.NaN, index.value));
}

/** Where an array is never null and holds no null, Spark's generated code tests the index for none. */
function mayHoldNoNull(array: Value): boolean {
  return ![array, ...(membersOf(array) ?? [])].some(({ missing }) => hangsOnNullInput(missing));
}

/** A call is taken to be null only where an operand is, which its flags after the first say. */
const hangsOnNullInput: (missing: Node) => boolean = fromInputsUp((node) => {
  const flags = node.inputs.slice(1).filter(({ type }) => type === "flag");
  return (
    node.kind === "input" || (node.kind === "call" ? flags : node.inputs).some(hangsOnNullInput)
  );
});

function valueIn(map: MapType, key: DataType): Overload {
  return { takes: [mapType(key, map.value), key], gives: checkedMember(map.value), lower: valueAt };
}

function valueAt([map, key]: Values, context: Context): Value {
  const type = asMap(map.type).value;
  const isStrict = context.ansi && context.flags.has("throwsForMissingKey");
  const pairs = isStrict ? undefined : membersOf(map)?.map(fieldsOf);
  if (pairs)
    return unless(map.missing, tableOf(key, pairs, type) ?? firstMatch(key, pairs, type, context));
  return rowWise([map, key], type, context, ([all, wanted]) => {
    const pair = itemsOf(all)
      .map(itemsOf)
      .find(([own]) => isSameDatum(own, wanted));
    return pair ? pair[1] : isStrict ? fail("the map lacks that key") : null;
  });
}

function firstMatch(key: Value, pairs: readonly Values[], type: DataType, context: Context): Value {
  const branches = pairs.flatMap(([own, value]) => [
    boolean(isEqual(key, own, context), key.missing),
    value,
  ]);
  return firstThatHolds(branches, type);
}

/** A map of plain constants is one look-up. */
function tableOf(key: Value, pairs: readonly Values[], type: DataType): Value | undefined {
  const [keys, values] = [0, 1].map((half) => pairs.flatMap((pair) => keyOf(pair[half]) ?? []));
  const isPlain =
    keys.length + values.length === 2 * pairs.length && valueTypeOf(type) !== "tokens";
  if (!isPlain || key.type.kind === "decimal") return undefined;
  const otherwise = type.kind === "string" ? null : Number.NaN;
  const found = ops.lookUp(key.value, { keys, values, otherwise });
  return valued(type, found, ops.not(ops.isIn(key.value, keys)));
}
