/** A fold is a Loop over the columns of its list. */
import {
  capturedBy,
  type FoldNode,
  isConstant,
  type Node,
  ops,
  outcomeOf,
  startOf,
} from "@pipeport/plan";
import { ELEMENTS } from "../elements.js";
import type { Emitter } from "../emitter.js";
import { columnCount } from "../text/strings.js";
import {
  columnAt,
  noSlots,
  placesIn,
  type Slots,
  sideBySide,
  slotOf,
  slotTypeOf,
} from "./slots.js";

export interface Folded {
  readonly yielded: Slots;
  /** Each value of the last state, and then its flag for null. */
  readonly state: readonly string[];
}

export function folded(fold: FoldNode, slotsOf: (list: Node) => Slots, emitter: Emitter): Folded {
  const slots = slotsOf(fold.inputs[0]);
  const places = placesIn(slots, emitter);
  const start = startOf(fold).flatMap(({ type, value, missing }) => [
    [emitter.batched(value), ELEMENTS[slotTypeOf(type)]] as const,
    [emitter.batched(missing), "bool"] as const,
  ]);
  const none = noSlots(fold.yields, emitter);
  const gathered = [
    [none.values, ELEMENTS[none.type]],
    [none.isThere, "bool"],
    [none.isNull, "bool"],
  ] as const;
  const outer = capturedBy(fold).map((node) =>
    node.type === "tokens" ? slotsOf(node) : emitter.value(node),
  );

  const results = emitter.loop(
    columnCount(slots.values, emitter),
    [...gathered, ...start],
    (inner, step, carried) => {
      const [values, isThere, isNull, ...before] = carried;
      const column = (matrix: string, type: Node["type"]): Node =>
        inner.standIn(columnAt(matrix, step, inner), type);
      const captured = capturedBy(fold).map((node, at) => {
        const held = outer[at];
        if (typeof held === "string") return inner.standIn(held, node.type);
        const list = inner.standIn(held.values, node.type);
        inner.once(list, () => held);
        return list;
      });
      const state = fold.state.map((type, at) => ({
        type,
        value: inner.standIn(before[2 * at], slotTypeOf(type)),
        missing: inner.standIn(before[2 * at + 1], "flag"),
      }));
      const item = {
        type: fold.element,
        value: column(slots.values, slots.type),
        missing: column(slots.isNull, "flag"),
      };
      const hasItem = column(slots.isThere, "flag");
      const outcome = outcomeOf(fold, { item, index: column(places, "number"), state, captured });

      const soFar = { type: none.type, values, isThere, isNull };
      const yields = ops.and(hasItem, outcome.yields);
      const all = isConstant(yields)
        ? soFar
        : sideBySide([soFar, slotOf(outcome.yielded, yields, inner)], inner);
      const after = outcome.state.flatMap(({ value, missing }, at) =>
        [
          ops.choose(hasItem, value, state[at].value),
          ops.choose(hasItem, missing, state[at].missing),
        ].map((node) => inner.batched(node)),
      );
      return {
        next: [all.values, all.isThere, all.isNull, ...after].map((value) =>
          inner.op("Identity", [value]),
        ),
      };
    },
  );
  const [values, isThere, isNull, ...state] = results;
  return { yielded: { type: none.type, values, isThere, isNull }, state };
}
