import { NULL_STRING } from "@pipeport/contract";
import { quote } from "@pipeport/errors";
import {
  describeStage,
  type FoldNode,
  isConstant,
  isFold,
  type Node,
  type NodeOf,
  NULL_TERM,
  ops,
  outcomeOf,
  type PlanColumn,
  regex,
  upTo,
} from "@pipeport/plan";
import { type DataType, isIntegral, types } from "@pipeport/table";
import type { Emitter } from "../emitter.js";
import { replaced } from "../inputs.js";
import { replaceMatches } from "../text/matches.js";
import {
  columnCount,
  columnNumbers,
  flatten,
  isNullString,
  isOneOf,
  splitText,
  withColumn,
} from "../text/strings.js";
import { UnsupportedError } from "../unsupported.js";
import { type Folded, folded } from "./folds.js";
import {
  blankOf,
  columnAt,
  noSlots,
  placesIn,
  type Slots,
  sideBySide,
  sizeOf,
  slotOf,
} from "./slots.js";

type List = NodeOf<"list">;

/** A scalar of a list, or else the list as the tokens that a stage or an output takes. */
export function listOperation(node: List, emitter: Emitter): string {
  const [list, index] = node.inputs;
  if (node.name === "size") return sizeOf(slotsOf(list, emitter), emitter);
  if (node.type !== "tokens") {
    const isFlag = node.name === "lacks";
    if (!isFold(list)) return itemIn(slotsOf(list, emitter), index, isFlag, emitter);
    return foldedOnce(list, emitter).state[2 * (placeOf(index) - 1) + Number(isFlag)];
  }
  const { type, values, isThere, isNull } = slotsOf(node, emitter);
  const spelled = (): string => emitter.op("Where", [isNull, emitter.strings(NULL_TERM), values]);
  if (type === "text" && !mayHoldNull(node))
    return emitter.op("Where", [isThere, spelled(), emitter.strings(null)]);
  const what = type === "text" ? "that may hold a null" : "of numbers";
  throw new UnsupportedError(
    `gives an array ${what}, whose items ONNX could not tell from its padding`,
    type === "text" ? "Put it in array_compact." : "Select its items as columns.",
  );
}

/** A runtime that knows nothing of the contract would take a null array for an empty one. */
export function checkNeverNull({ name, missing, stage }: PlanColumn, emitter: Emitter): void {
  const causes = missing.kind === "logic" && missing.operator === "or" ? missing.inputs : [missing];
  const isHarmless = (flag: Node): boolean =>
    ops.is(flag, 0) ||
    emitter.inputTests.has(flag) ||
    emitter.plan.guards.some(({ when }) => when === flag);
  if (causes.every(isHarmless)) return;
  emitter.blockers.push({
    subject: describeStage(stage),
    cause: `can give a null for the array ${quote(name)}, and ONNX has no null array`,
    remedy: "Put it in coalesce(..., array()).",
  });
}

function placeOf(index: Node): number {
  return isConstant(index) ? Number(index.value) : Number.NaN;
}

function foldedOnce(fold: FoldNode, emitter: Emitter): Folded {
  return emitter.once(fold, () => folded(fold, (list) => slotsOf(list, emitter), emitter));
}

function slotsOf(list: Node, emitter: Emitter): Slots {
  return emitter.once(list, () =>
    emitter.within(list, () =>
      list.kind === "list" ? made(list, emitter) : ofTokens(list, emitter),
    ),
  );
}

function made(node: List, emitter: Emitter): Slots {
  const [first, ...others] = node.inputs;
  const texts = (): string => flatten(emitter.batched(first), emitter);
  switch (node.name) {
    case "read":
      return numbersIn(first, node.element, emitter);
    case "of": {
      if (node.dataType.kind !== "array") break;
      const type = node.dataType.element;
      const members = upTo(node.inputs.length / 2).map((at) =>
        ops.item(node, ops.constant(at), type),
      );
      return sideBySide(
        [noSlots(type, emitter), ...members.map((member) => slotOf(member, ops.TRUE, emitter))],
        emitter,
      );
    }
    case "split": {
      const literal = regex.asLiteral(regex.withoutCaptures(node.pattern));
      if (literal) return partsOf(texts(), literal, 0, emitter);
      const marked = replaceMatches(texts(), node.pattern, [NULL_STRING], emitter, {
        skipsEmptyStart: true,
      });
      return partsOf(marked, NULL_STRING, 0, emitter);
    }
    case "matches": {
      const marked = replaceMatches(texts(), node.pattern, [node.group, NULL_STRING], emitter, {
        dropsRest: true,
      });
      return partsOf(marked, NULL_STRING, 1, emitter);
    }
    case "concat":
      return sideBySide(
        node.inputs.map((list) => slotsOf(list, emitter)),
        emitter,
      );
    case "choose": {
      const halves = [first, ops.not(first)].map((test, at) => {
        const slots = slotsOf(others[at], emitter);
        return { ...slots, isThere: emitter.op("And", [slots.isThere, emitter.value(test)]) };
      });
      return sideBySide(halves, emitter);
    }
    case "distinct":
      return distinct(slotsOf(first, emitter), emitter);
    case "item":
      if (isFold(first) && placeOf(others[0]) === 0) return foldedOnce(first, emitter).yielded;
  }
  throw new UnsupportedError(
    "has a map, a struct or a nested array that varies by row, and ONNX holds only flat arrays",
  );
}

/** The null string stands where a stage has dropped a token. In an input it pads, or is an item. */
function ofTokens(tokens: Node, emitter: Emitter): Slots {
  const given = emitter.value(tokens);
  const isBlank = isNullString(given, emitter);
  const isThere =
    tokens.kind === "input" ? beforePadding(isBlank, emitter) : emitter.op("Not", [isBlank]);
  const isNull = isOneOf(given, [NULL_STRING, NULL_TERM], emitter);
  return {
    type: "text",
    values: emitter.op("Where", [isNull, emitter.strings(null), given]),
    isThere,
    isNull,
  };
}

function beforePadding(isBlank: string, emitter: Emitter): string {
  const isFull = emitter.cast(emitter.op("Not", [isBlank]), "int64");
  return emitter.cast(emitter.op("CumSum", [isFull, emitter.ints(1)], { reverse: 1 }), "bool");
}

function numbersIn(source: Node, element: DataType, emitter: Emitter): Slots {
  if (source.kind !== "input") {
    const { values, isThere, isNull } = ofTokens(source, emitter);
    const numerals = emitter.op("Where", [isNull, emitter.strings("NaN"), values]);
    return { type: "number", values: emitter.cast(numerals, "double"), isThere, isNull };
  }
  const given = withColumn(source.name, Number.NaN, emitter);
  const isThere = beforePadding(emitter.isNaN(given), emitter);
  const { nan, nullItem } = emitter.sentinels.get(source.name) ?? {};
  const known = [nan, nullItem].reduce(
    (all: string, sentinel) => replaced(all, sentinel, Number.NaN, emitter),
    given,
  );
  if (isIntegral(element))
    return { type: "number", values: known, isThere, isNull: emitter.isNaN(known) };
  const values =
    element.kind === "float"
      ? emitter.value(ops.math("float32", emitter.standIn(known, "number")))
      : known;
  const isNull = emitter.op("Equal", [given, emitter.doubles(Number(nullItem))]);
  return { type: "number", values, isThere, isNull };
}

/** What lies between the marks in `[N]` strings, but for so many parts at the end. */
function partsOf(strings: string, mark: string, dropped: number, emitter: Emitter): Slots {
  const { pieces, counts } = splitText(strings, mark, emitter);
  // StringSplit finds no part in an empty text, where Java finds one.
  const kept = emitter.op("Sub", [
    emitter.op("Max", [counts, emitter.ints(1)]),
    emitter.ints(dropped),
  ]);
  const isThere = emitter.op("Less", [columnNumbers(pieces, emitter), kept]);
  return { type: "text", values: pieces, isThere, isNull: emitter.op("Not", [isThere]) };
}

function itemIn(slots: Slots, index: Node, asksForNull: boolean, emitter: Emitter): string {
  const size = emitter.standIn(sizeOf(slots, emitter), "number");
  const place = ops.choose(ops.less(index, 0), ops.add(index, size), index);
  const isAt = emitter.op("Equal", [placesIn(slots, emitter), emitter.value(place)]);
  const isItem = emitter.op("And", [
    emitter.op("And", [isAt, slots.isThere]),
    emitter.op("Not", [slots.isNull]),
  ]);
  const column = emitter.op("ArgMax", [emitter.cast(isItem, "int32")], { axis: 1 });
  const [isFound, value] = [isItem, slots.values].map((all) =>
    emitter.op("GatherElements", [all, column], { axis: 1 }),
  );
  if (asksForNull) return emitter.op("Not", [isFound]);
  return emitter.op("Where", [isFound, value, emitter.value(blankOf(slots.type))]);
}

/** Each column in turn takes out its repeats, so that no row needs the square of its length in memory. */
function distinct(slots: Slots, emitter: Emitter): Slots {
  const { type, values, isNull } = slots;
  const places = columnNumbers(values, emitter);
  const [isThere] = emitter.loop(
    columnCount(values, emitter),
    [[slots.isThere, "bool"]],
    (inner, step, [isLeft]) => {
      const [own, isOwnNull, isOwnLeft] = [values, isNull, isLeft].map((all) =>
        columnAt(all, step, inner),
      );
      const isEqual =
        type === "text" ? inner.equalStrings(values, own) : inner.op("Equal", [values, own]);
      const isSame = inner.op("Or", [isEqual, inner.op("And", [isNull, isOwnNull])]);
      const isRepeat = [isOwnLeft, inner.op("Greater", [places, step])].reduce(
        (a, b) => inner.op("And", [a, b]),
        isSame,
      );
      return { next: [inner.op("And", [isLeft, inner.op("Not", [isRepeat])])] };
    },
  );
  return { ...slots, isThere };
}

/** An input counts as having none: one goes in only as a sentinel, and so can come out as one. */
function mayHoldNull(list: Node): boolean {
  if (list.kind !== "list" || list.name === "split" || list.name === "matches") return false;
  if (list.name === "of")
    return list.inputs.some((node) => node.type === "flag" && !ops.is(node, 0));
  if (!isFold(list))
    return list.inputs.some((input) => input.type === "tokens" && mayHoldNull(input));
  const [given, { value: index }, ...state] = [list.element, types.integer, ...list.state].map(
    ops.parameter,
  );
  const isItemNull = mayHoldNull(list.inputs[0]) ? [ops.TRUE, ops.FALSE] : [ops.FALSE];
  return isItemNull.some((missing) => {
    const asksForNull = (node: Node): boolean =>
      node.kind === "test" && node.test === "null" && node.inputs[0] === given.value;
    const { yields, yielded } = outcomeOf(
      list,
      { item: { ...given, missing }, index, state },
      (node) => (asksForNull(node) ? missing : undefined),
    );
    return !ops.is(ops.and(yields, yielded.missing), 0);
  });
}
