/** Arrays, maps and structs in the plan's own operations, which a file may be able to hold. */

import { memberTypeOf, type Node, ops, upTo } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import type { Context, Fault } from "./context.js";
import { arrayOf, asStruct, elementOf, isNullType, NULL_TYPE } from "./types.js";
import {
  constantOf,
  nullOf,
  refuseVectors,
  unless,
  type Value,
  type Values,
  valued,
} from "./value.js";

export function listOf(type: DataType, members: Values): Value {
  refuseVectors(members);
  return valued(type, ops.listOf(type, members), ops.FALSE);
}

/** Where the statement itself lists them. They mean nothing in a row in which the list is null. */
export function membersOf({ type, value }: Value): Value[] | undefined {
  if (value.kind !== "list" || value.name !== "of") return undefined;
  return upTo(value.inputs.length / 2).map((at) =>
    ops.item(value, ops.constant(at), memberTypeOf(type, at)),
  );
}

/** An array's item, from 0 or back from -1. It is null where there is none. */
export function itemOf(array: Value, index: Node): Value {
  return unless(array.missing, ops.item(array.value, index, elementOf(array.type)));
}

export function fieldOf(struct: Value, at: number): Value {
  const field = ops.item(struct.value, ops.constant(at), memberTypeOf(struct.type, at));
  return unless(struct.missing, field);
}

export function fieldsOf(struct: Value): Value[] {
  return asStruct(struct.type).fields.map((_, at) => fieldOf(struct, at));
}

interface Outcome {
  readonly item?: Value;
  /** Where the item is yielded. The default is wherever there is one. */
  readonly yields?: Node;
  readonly state?: Values;
}

type OfItem<T> = (item: Value, index: Value, context: Context) => T;
type Step = (item: Value, index: Value, state: Values, context: Context) => Outcome;

/** Runs a step on each item of an array, or each pair of a map. Both results are null where that is. */
function fold(
  list: Value,
  start: Values,
  context: Context,
  step: Step,
): { items: Value; state: Value[] } {
  const faults: Fault[] = [];
  const inner = {
    ...context,
    isInFold: true,
    when: () => ops.TRUE,
    report: faults.push.bind(faults),
  };
  const element = isNullType(list.type) ? list.type : memberTypeOf(list.type, 0);
  const [each, index, firstFault] = [element, types.integer, types.integer].map(ops.parameter);
  const before = start.map(({ type }) => ops.parameter(type));
  const turn = step(each, { ...index, missing: ops.FALSE }, before, inner);
  const { item = nullOf(NULL_TYPE), yields = turn.item ? ops.TRUE : ops.FALSE, state = [] } = turn;

  const none = ops.constant(0);
  const number = faults.reduceRight((later, { rows }, at) => ops.choose(rows, at + 1, later), none);
  const hasFailed = ops.greater(firstFault.value, 0);
  const fault = valued(types.integer, ops.choose(hasFailed, firstFault.value, number), ops.FALSE);
  const carried = start.map((first, at) => ({ first, current: before[at], next: state[at] }));
  if (faults.length > 0)
    carried.push({ first: constantOf(types.integer, 0), current: firstFault, next: fault });

  const given = isNullType(list.type) ? ops.listOf(arrayOf(element), []) : list.value;
  const node = ops.fold(given, { item: each, index: index.value, carried, yields, yielded: item });
  const resultAt = (at: number, type: DataType): Value => ops.item(node, ops.constant(at), type);
  const failed =
    faults.length > 0 ? resultAt(carried.length, types.integer).value : ops.constant(0);
  for (const [at, each] of faults.entries()) {
    const rows = ops.and(context.when(), ops.not(list.missing), ops.equal(failed, at + 1));
    context.report({ ...each, rows, shows: undefined });
  }
  return {
    items: { ...resultAt(0, arrayOf(item.type)), missing: list.missing },
    state: start.map(({ type }, at) => unless(list.missing, resultAt(at + 1, type))),
  };
}

export function mapped(list: Value, context: Context, change: OfItem<Value>): Value {
  return fold(list, [], context, (item, index, _, inner) => ({ item: change(item, index, inner) }))
    .items;
}

export function filtered(list: Value, context: Context, holds: OfItem<Node>): Value {
  const step: Step = (item, index, _, inner) => ({ item, yields: holds(item, index, inner) });
  return { ...fold(list, [], context, step).items, type: list.type };
}

export function reduced(
  list: Value,
  start: Value,
  context: Context,
  merge: (total: Value, item: Value, index: Value, context: Context) => Value,
): Value {
  const step: Step = (item, index, [total], inner) => ({
    state: [merge(total, item, index, inner)],
  });
  return fold(list, [start], context, step).state[0];
}

/** A map, with a pair made of the fields of each struct in a list. */
export function withPairs(
  structs: Value,
  type: DataType,
  context: Context,
  pairOf: (fields: Values, context: Context) => Value[],
): Value {
  const pairs = mapped(structs, context, (struct, _, inner) =>
    listOf(memberTypeOf(type, 0), pairOf(fieldsOf(struct), inner)),
  );
  return { ...pairs, type };
}
