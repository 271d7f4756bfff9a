/** The functions of arrays that are made of the plan's own operations. */

import { isConstant, type Node, ops } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import { memberType, typeOfAll } from "../coercion.js";
import { isEqual, isLess } from "../comparison.js";
import { type Context, throwsIf, within } from "../context.js";
import { filtered, listOf, mapped, membersOf, reduced } from "../lists.js";
import { ALL, ANY_ORDER } from "../order.js";
import type { Lowering } from "../tree.js";
import { arrayOf, elementOf } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  anyMissing,
  boolean,
  chosen,
  constantOf,
  known,
  nullable,
  nullOf,
  text,
  unless,
  type Value,
  type Values,
  valued,
} from "../value.js";
import { better, isAmong } from "./comparisons.js";
import {
  type Builtin,
  bufferOf,
  type FunctionTable,
  generic,
  ordered,
  rowByRow,
  same,
  typed,
} from "./function.js";
import { junctionOf } from "./logic.js";

const { string, integer } = types;

const concat = generic(0, Infinity, (operands, session) => {
  const kinds = operands.map(({ type }) => type.kind);
  if (kinds.length > 0 && kinds.every((kind) => kind === "binary"))
    return rowByRow(types.binary, (parts) => Buffer.concat(parts.map(bufferOf)));
  const gives = kinds.includes("array") ? typeOfAll(operands, "union", session) : string;
  const lower: Lowering = (parts) => {
    const nodes = parts.map(({ value }) => value);
    if (gives === string) return text(ops.join(...nodes));
    return valued(gives, ops.concatLists(nodes), anyMissing(parts));
  };
  return { takes: operands.map(() => gives), gives, lower };
});

export const ARRAYS = {
  array: generic(0, Infinity, (operands, session) => {
    const isText = operands.length === 0 && session.flags.has("typesEmptyArraysAsText");
    const element = isText ? string : typeOfAll(operands, "union", session);
    const gives = arrayOf(element);
    return {
      takes: operands.map(() => element),
      gives,
      order: ALL,
      lower: (items) => listOf(gives, items),
    };
  }),
  concat,
  "||": concat,
  array_contains: ofItem(() => types.boolean, contains),
  array_position: ofItem(
    () => types.long,
    ([array, item], context) => positionIn(array, item, context),
  ),
  array_remove: ofItem(same, ([array, item], context) => {
    const rest = filtered(array, context, (each, _, inner) => ops.not(matches(each, item, inner)));
    return unless(item.missing, rest);
  }),
  array_append: ordered(
    ANY_ORDER,
    growing((array, item) => [array, item]),
  ),
  array_prepend: growing((array, item) => [item, array]),
  array_compact: ofArray(same, ([array], context) =>
    filtered(array, context, ({ missing }) => ops.not(missing)),
  ),
  array_min: extremeItem((a, b, context) => isLess(b, a, context)),
  array_max: extremeItem(isLess),
  slice: generic(3, 3, ([{ type }]) => {
    const gives = arrayOf(elementOf(type));
    return { takes: [gives, integer, integer], gives, lower: sliced };
  }),
  array_join: typed([arrayOf(string), string, string], string, joinedItems, {
    minArgs: 2,
    order: ANY_ORDER,
  }),
  concat_ws: generic(1, Infinity, (operands) => ({
    takes: operands.map(({ type }, at) =>
      at > 0 && type.kind === "array" ? arrayOf(string) : string,
    ),
    gives: string,
    order: ALL,
    lower: ([separator, ...parts], context) => joined(parts, separator, context),
  })),
} satisfies FunctionTable;

export function ofArray(gives: (array: DataType) => DataType, lower: Lowering): Builtin {
  return generic(1, 1, ([{ type }]) => {
    const array = arrayOf(elementOf(type));
    return { takes: [array], gives: gives(array), lower };
  });
}

/** A function of an array and an item, which are cast to have one type of item. */
function ofItem(gives: (array: DataType) => DataType, lower: Lowering): Builtin {
  return generic(2, 2, ([array, item], session) => {
    const type = memberType(elementOf(array.type), item.type, session);
    return { takes: [arrayOf(type), type], gives: gives(arrayOf(type)), lower };
  });
}

function growing(inOrder: (array: Node, item: Node) => Node[]): Builtin {
  return ofItem(same, ([array, item]) => {
    const parts = inOrder(array.value, listOf(array.type, [item]).value);
    return { ...array, value: ops.concatLists(parts) };
  });
}

function matches(item: Value, wanted: Value, context: Context): Node {
  return ops.and(ops.not(anyMissing([item, wanted])), isEqual(item, wanted, context));
}

function contains([array, wanted]: Values, context: Context): Value {
  const members = membersOf(array);
  if (members?.length) return unless(array.missing, isAmong([wanted, ...members], context));
  const [term, { value: parts }] = [known(wanted), array];
  // The parts of a text hold no null, and each format can count them.
  if (typeof term === "string" && parts.kind === "list" && parts.name === "split")
    return boolean(ops.greater(ops.slot(ops.countTerms(parts, [term]), 0), 0), array.missing);
  const found = reduced(array, boolean(ops.FALSE), context, (soFar, item, _, inner) =>
    junctionOf([soFar, boolean(matches(item, wanted, inner), item.missing)], 1),
  );
  return unless(wanted.missing, found);
}

/** From 1, or 0 where the array lacks it. */
export function positionIn(array: Value, wanted: Value, context: Context): Value {
  const position = reduced(array, constantOf(integer, 0), context, (soFar, item, index, inner) => {
    const isFirst = ops.and(ops.equal(soFar.value, 0), matches(item, wanted, inner));
    return valued(integer, ops.choose(isFirst, ops.add(index.value, 1), soFar.value), ops.FALSE);
  });
  return unless(wanted.missing, position);
}

function extremeItem(isBeatenBy: (a: Value, b: Value, context: Context) => Node): Builtin {
  return ofArray(elementOf, ([array], context) =>
    reduced(array, nullOf(elementOf(array.type)), context, (best, item, _, inner) =>
      better(best, item, isBeatenBy, inner),
    ),
  );
}

function sliced(values: Values, context: Context): Value {
  const [array, { value: from }, { value: count }] = values;
  const inner = within(context, ops.not(anyMissing(values)));
  throwsIf(inner, ops.equal(from, 0), "starts at 0, and an array starts at 1");
  throwsIf(inner, ops.less(count, 0), "has a length below 0");
  const start = ops.add(from, ops.choose(ops.less(from, 0), ops.listSize(array.value), -1));
  const end = ops.choose(ops.less(start, 0), 0, ops.add(start, count));
  const part = filtered(array, context, (_, { value: at }) =>
    ops.and(ops.atLeast(at, start), ops.less(at, end)),
  );
  return unless(anyMissing(values), part);
}

function joinedItems(values: Values, context: Context): Value {
  const [array, separator, filler] = values;
  const isMiscompiled =
    context.flags.has("miscompilesArrayJoin") &&
    ops.is(anyMissing([array, separator]), 0) &&
    filler &&
    !isConstant(filler.missing);
  if (isMiscompiled)
    throw new Unsupported(
      "array_join where only its third operand can be null, for which Spark before 4.3 gives null in every row",
    );
  const filled = filler
    ? mapped(array, context, (item) => chosen(item.missing, filler, item))
    : array;
  return unless(anyMissing(values), joined([filled], separator, context));
}

/** Texts, and the items of arrays. Each that is null is passed over. */
function joined(parts: Values, separator: Value, context: Context): Value {
  const withText = (soFar: Value, part: Value): Value => {
    const longer = ops.join(soFar.value, separator.value, part.value);
    const both = ops.choose(part.missing, soFar.value, longer);
    return text(ops.choose(soFar.missing, part.value, both));
  };
  const withPart = (soFar: Value, part: Value): Value =>
    part.type.kind === "array"
      ? chosen(part.missing, soFar, reduced(part, soFar, context, withText))
      : withText(soFar, part);
  const { value, missing } = parts.reduce(withPart, nullOf(string));
  return nullable(string, ops.choose(missing, "", value), separator.missing);
}
