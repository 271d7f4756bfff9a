/** The functions that count characters. */
import { type NodeOf, ops } from "@pipeport/plan";
import type { Emitter } from "../emitter.js";
import {
  characters,
  columnCount,
  columnNumbers,
  columns,
  flatten,
  isOneOf,
  joinColumns,
  withColumn,
} from "./strings.js";

type Text = NodeOf<"text">;

/** `[M, 1]`, from `[M, K]` characters. */
export function lengths(given: string, emitter: Emitter): string {
  return emitter.sum(emitter.cast(emitter.op("Not", [isOneOf(given, [""], emitter)]), "int64"));
}

export function substring(strings: string, node: Text, emitter: Emitter): string {
  const given = characters(strings, emitter);
  const [start, length] =
    node.name === "substring" ? [node.start, node.length].map(ops.constant) : node.inputs.slice(1);
  const first =
    node.name === "substring" && node.start < 0
      ? ops.add(emitter.standIn(emitter.cast(lengths(given, emitter), "double"), "number"), start)
      : start;
  const offsets = emitter.op("Sub", [
    emitter.cast(columnNumbers(given, emitter), "double"),
    emitter.value(first),
  ]);
  const isKept = emitter.op("And", [
    emitter.op("Greater", [offsets, emitter.doubles(-1)]),
    emitter.op("Less", [offsets, emitter.value(length)]),
  ]);
  return joinColumns(emitter.op("Where", [isKept, given, emitter.strings("")]), emitter);
}

export function reversed(strings: string, emitter: Emitter): string {
  const given = characters(strings, emitter);
  const fromEnd = emitter.op("Sub", [emitter.ints(-1), columnNumbers(given, emitter)]);
  return joinColumns(emitter.op("Gather", [given, fromEnd], { axis: 1 }), emitter);
}

/** Each step holds one character of the part to the text, which moves one place to the left. */
export function position({ inputs }: Text, emitter: Emitter): string {
  const [given, part] = inputs.map((input) =>
    characters(flatten(emitter.batched(input), emitter), emitter),
  );
  const everywhere = emitter.op("Expand", [emitter.value(ops.TRUE), emitter.op("Shape", [given])]);
  const start = [
    [everywhere, "bool"],
    [given, "string"],
  ] as const;
  const [isStart] = emitter.loop(
    columnCount(part, emitter),
    start,
    (inner, step, [soFar, rest]) => {
      const sought = inner.op("Gather", [part, inner.op("Unsqueeze", [step, inner.ints([0])])], {
        axis: 1,
      });
      const fits = inner.op("Or", [isOneOf(sought, [""], inner), inner.equalStrings(rest, sought)]);
      return {
        next: [
          inner.op("And", [soFar, fits]),
          columns(withColumn(rest, "", inner), 1, Infinity, inner),
        ],
      };
    },
  );
  const first = emitter.op("ArgMax", [emitter.cast(isStart, "int32")], { axis: 1 });
  const isFound = emitter.op("GatherElements", [isStart, first], { axis: 1 });
  const fromOne = emitter.op("Add", [emitter.cast(first, "double"), emitter.doubles(1)]);
  return emitter.op("Where", [isFound, fromOne, emitter.doubles(0)]);
}
