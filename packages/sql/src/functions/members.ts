/** What is in an array, a map or a struct. */

import { quote } from "@pipeport/errors";
import { type Datum, fromInputsUp, itemsOf, type Node, ops, valueTypeOf } from "@pipeport/plan";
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
import { keepingRounding } from "../casts/merged.js";
import { castEach, memberType } from "../coercion.js";
import { hasMicros, isEqual } from "../comparison.js";
import { outlineOf } from "../outline.js";
import { isSameDatum } from "../rows/order.js";
import { fail, failOrNull, rowWise } from "../rows/row-wise.js";
import { negatable } from "../rows/whole-numbers.js";
import { arrayOf, asMap, asStruct, elementOf, isNullType } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  type Context,
  chosen,
  failsIf,
  fixedText,
  givesUpIf,
  holdingFaults,
  known,
  nullable,
  nullOf,
  throwsIf,
  type Value,
  valued,
} from "../value.js";
import { applied, type FunctionTable, generic, type SqlFunction, strict } from "./function.js";

const { integer } = types;

const size: SqlFunction = {
  least: 1,
  most: 1,
  build([operand], context) {
    const held = holdingFaults(context);
    const holder = operand(held.context);
    if ("key" in holder.type)
      context.giveUp(held.rows(), "Spark may count the keys of a map that it cannot make");
    else held.report();
    const count = sizeOfHolder(holder, context);
    return context.ansi
      ? count
      : valued(integer, ops.choose(holder.missing, -1, count.value), ops.FALSE);
  },
};
const elementAt = strict(2, 2, ([holder, key], context) => {
  if ("key" in holder.type) return keepingRounding(valueAt(holder, key, context));
  const [, { value, missing }] = castEach([holder, key], [undefined, integer], context);
  throwsIf(
    context,
    ops.and(ops.equal(value, 0), ops.not(holder.missing)),
    "an array has no element 0",
  );
  const index = ops.choose(ops.greater(value, 0), ops.subtract(value, 1), value);
  return keepingRounding(itemAt(holder, valued(integer, index, missing), true, context));
});

export const MEMBERS: FunctionTable = {
  "[]": strict(2, 2, ([holder, key], context) => memberOf(holder, key, context)),
  get: strict(2, 2, ([array, index], context) =>
    itemAt(array, castEach([array, index], [undefined, integer], context)[1], false, {
      ...context,
      ansi: false,
    }),
  ),
  element_at: elementAt,
  try_element_at: strict(2, 2, (values, context) =>
    applied(elementAt, values, { ...context, ansi: false }),
  ),
  size,
  cardinality: size,
  array_size: generic(
    1,
    1,
    ([array], context) => elementOf(array.type) && sizeOfHolder(array, context),
  ),
};

export function memberOf(holder: Value, key: Value, context: Context): Value {
  const { type } = holder;
  if ("key" in type) return valueAt(holder, key, context);
  if (type.kind === "array" && isIntegral(key.type))
    return itemAt(holder, cast(key, integer, { ...context, ansi: false }), false, context);
  const name = fixedText(key, "the name of a field");
  const { fields } = asStruct(type.kind === "array" ? type.element : type);
  const [at, another] = fields.flatMap((field, place) =>
    foldName(field.name) === foldName(name) ? place : [],
  );
  if (at === undefined || another !== undefined)
    throw new Unsupported(`the field ${quote(name)} of a ${describeType(type)}`);
  const field = (struct: Datum): Datum => itemsOf(struct)[at] ?? null;
  if (type.kind === "array")
    return rowWise([holder], arrayOf(fields[at].type), context, ([items]) =>
      itemsOf(items).map(field),
    );
  return (
    outlineOf(holder).at?.(at) ??
    rowWise([holder], fields[at].type, context, ([struct]) => field(struct))
  );
}

function sizeOfHolder(holder: Value, context: Context): Value {
  if (isNullType(holder.type)) return nullOf(integer);
  if (!("key" in holder.type)) elementOf(holder.type);
  const count =
    holder.value.kind === "call" ? outlineOf(holder).size?.() : ops.tokenCount(holder.value);
  return count
    ? nullable(integer, count, holder.missing)
    : rowWise([holder], integer, context, ([items]) => itemsOf(items).length);
}

function itemAt(array: Value, index: Value, countsBack: boolean, context: Context): Value {
  const [type, place, { at, size }] = [elementOf(array.type), known(index), outlineOf(array)];
  checkTyped(type);
  if (context.ansi && place === undefined && mayHoldNoNull(array))
    givesUpIf(context, index.missing, "an index is null, which Spark may take for -1");
  const isThere = (given: number): boolean => given >= 0 || countsBack;
  if (at && size && typeof place === "number" && isThere(place) && place > -(2 ** 31)) {
    const isBeyond = ops.and(
      ops.not(array.missing),
      ops.atMost(size(), place < 0 ? -place - 1 : place),
    );
    failsIf(context, isBeyond, "an index is beyond its array");
    return at(place);
  }
  return rowWise([array, index], type, context, ([items, given]) => {
    if (countsBack) negatable(Number(given));
    const item = isThere(Number(given)) ? itemsOf(items).at(Number(given)) : undefined;
    return item === undefined ? failOrNull(context) : item;
  });
}

/** Spark puts a bare NULL in the place of such a member wherever a function wants a type of it. */
function checkTyped(member: DataType): void {
  if (isNullType(member))
    throw new Unsupported("a member of an array or a map that holds only NULL");
}

/** Where an array is never null and holds no null, Spark's generated code tests the index for none. */
function mayHoldNoNull(array: Value): boolean {
  const { members = [] } = outlineOf(array);
  return ![array, ...members].some(({ missing }) => hangsOnNullInput(missing));
}

/** A call is taken to be null only where an operand is, which its flags after the first say. */
const hangsOnNullInput: (missing: Node) => boolean = fromInputsUp((node) => {
  const flags = node.inputs.slice(1).filter(({ type }) => type === "flag");
  return (
    node.kind === "input" || (node.kind === "call" ? flags : node.inputs).some(hangsOnNullInput)
  );
});

function valueAt(map: Value, given: Value, context: Context): Value {
  const type = asMap(map.type);
  checkTyped(type.value);
  const key = cast(given, keyTypeFor(type, given, context), context);
  const isStrict = context.ansi && context.release.isBefore(3, 4);
  const { members } = outlineOf(map);
  if (members && !isStrict) {
    const pairs = members.flatMap((member, at) =>
      at % 2 === 0 ? [[cast(member, key.type, context), members[at + 1]]] : [],
    );
    return (
      tableOf(key, pairs, type.value) ??
      pairs.reduceRight(
        (later: Value, [own, value]) =>
          chosen(ops.and(ops.not(key.missing), isEqual(key, own, context)), value, later),
        nullOf(type.value),
      )
    );
  }
  return rowWise(
    [cast(map, mapType(key.type, type.value), context), key],
    type.value,
    context,
    ([pairs, wanted]) => {
      const pair = itemsOf(pairs)
        .map(itemsOf)
        .find(([own]) => isSameDatum(own, wanted));
      return pair ? pair[1] : isStrict ? fail() : null;
    },
  );
}

function keyTypeFor({ key }: MapType, { type }: Value, context: Context): DataType {
  const isWidened = context.name !== "[]" && isNumeric(key) && isNumeric(type);
  return isWidened ? memberType(key, type, context) : key;
}

/** A map of plain constants is one look-up. */
function tableOf(key: Value, pairs: readonly Value[][], type: DataType): Value | undefined {
  const plain = ({ value, missing }: Value): (string | number)[] =>
    value.kind === "constant" &&
    !value.exact &&
    ops.is(missing, 0) &&
    typeof value.value !== "object" &&
    !Number.isNaN(value.value)
      ? [value.value]
      : [];
  const [keys, values] = [0, 1].map((half) => pairs.flatMap((pair) => plain(pair[half])));
  if (
    keys.length + values.length < 2 * pairs.length ||
    hasMicros(key) ||
    key.type.kind === "decimal" ||
    valueTypeOf(type) === "tokens"
  )
    return undefined;
  const node = ops.lookUp(key.value, {
    keys,
    values,
    otherwise: type.kind === "string" ? null : Number.NaN,
  });
  return valued(type, node, ops.not(ops.isIn(key.value, keys)));
}
