/** The graph's inputs, with the sentinels that a scorer may have put into them. */

import { NULL_STRING } from "@pipeport/contract";
import type { InputTest, Node, NodeOf } from "@pipeport/plan";
import { ops } from "@pipeport/plan";
import type { Emitter } from "./emitter.js";
import { columns, isOneOf, withColumn } from "./text/strings.js";
import { holdsNumbers } from "./text/terms.js";

type Input = NodeOf<"input">;

export function input(node: Input, emitter: Emitter): string {
  const given = asFed(node, emitter);
  const { null: ofNull, nan, lastNaN, omitted } = emitter.sentinels.get(node.name) ?? {};
  if (node.type === "text") return given;
  if (node.type === "tokens") return tokens(node, given, emitter);
  if (node.width === undefined) return replaced(given, nan ?? ofNull, Number.NaN, emitter);
  // Where is slow, so it is given one slot. The slots of a null vector mean nothing, and can stay.
  const withLast =
    lastNaN === undefined
      ? given
      : emitter.op(
          "Concat",
          [
            columns(given, 0, -1, emitter),
            replaced(columns(given, -1, Infinity, emitter), lastNaN, Number.NaN, emitter),
          ],
          { axis: 1 },
        );
  return replaced(withLast, omitted, 0, emitter);
}

/** Where would lose the sign of a zero, and a factor keeps it. */
export function replaced(
  value: string,
  sentinel: number | string | undefined,
  by: number,
  emitter: Emitter,
): string {
  if (sentinel === undefined) return value;
  const factors = [emitter.doubles(by), emitter.doubles(1)];
  return emitter.op("Mul", [
    value,
    emitter.op("Where", [holds(value, sentinel, emitter), ...factors]),
  ]);
}

export function inputTest({ test, input }: InputTest, emitter: Emitter): string | Node {
  const given = asFed(input, emitter);
  const { null: ofNull, omitted } = emitter.sentinels.get(input.name) ?? {};
  const first = (): string =>
    input.type === "number" && input.width === undefined ? given : columns(given, 0, 1, emitter);
  if (test === "null") {
    return ofNull === undefined ? emitter.isNaN(given) : holds(first(), ofNull, emitter);
  }
  if (test === "sparse" && omitted !== undefined) {
    const isOmitted = emitter.standIn(holds(given, omitted, emitter), "flag", input.width);
    return ops.any(isOmitted);
  }
  if (input.width === 1) return emitter.batched(ops.FALSE);
  const last = columns(given, -1, Infinity, emitter);
  return emitter.op("And", [emitter.isNaN(last), emitter.op("Not", [emitter.isNaN(first())])]);
}

/** `[N, 1]` or `[N, width]`. An array gains a null, so that it is never empty. */
function asFed({ name, type, width, dataType }: Input, emitter: Emitter): string {
  return emitter.once(`fed ${name}`, () => {
    if (type !== "tokens")
      return width === undefined ? emitter.op("Unsqueeze", [name, emitter.ints([1])]) : name;
    return withColumn(name, holdsNumbers(dataType) ? Number.NaN : NULL_STRING, emitter);
  });
}

function holds(value: string, sentinel: number | string, emitter: Emitter): string {
  return typeof sentinel === "string"
    ? isOneOf(value, [sentinel], emitter)
    : emitter.op("Equal", [value, emitter.doubles(sentinel)]);
}

/** A null array has no tokens. */
function tokens({ name, dataType }: Input, given: string, emitter: Emitter): string {
  const ofNull = emitter.sentinels.get(name)?.null;
  const dropped = (isDropped: string, from: string): string =>
    emitter.op("Where", [isDropped, emitter.strings(null), from]);
  const texts = holdsNumbers(dataType)
    ? dropped(emitter.isNaN(given), emitter.cast(emitter.cast(given, "int64"), "string"))
    : given;
  return ofNull === undefined ? texts : dropped(holds(given, ofNull, emitter), texts);
}
