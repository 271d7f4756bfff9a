import type { Dimension, TensorType, ValueInfo, ValueType } from "../model.js";
import { ELEMENT_TYPES, elementOfCode } from "../tensor.js";
import { IN_TYPE, TYPE, VALUE_INFO } from "./fields.js";
import type { Message } from "./wire.js";
import type { MessageWriter } from "./wire-writer.js";

export function readValueInfo(message: Message): ValueInfo {
  const name = message.text(VALUE_INFO.name);
  return { name, type: typeIn(message, VALUE_INFO.type), ...message.rest() };
}

function typeIn(message: Message, id: number): ValueType | undefined {
  const inner = message.message(id);
  return inner && readType(inner);
}

export function readType(message: Message): ValueType {
  const known = message.attempt(() => readKnownType(message));
  return { ...(known ?? { kind: "opaque" }), ...message.rest() };
}

function readKnownType(message: Message): ValueType | undefined {
  for (const kind of ["tensor", "sparseTensor", "sequence", "optional", "map"] as const) {
    const inner = message.message(TYPE[kind]);
    if (!inner) continue;
    if (kind === "sequence" || kind === "optional")
      return { kind, item: typeIn(inner, IN_TYPE.item) };
    const element = elementOfCode(inner.integer(IN_TYPE.element));
    if (!element) return undefined;
    if (kind === "map") return { kind, key: element, item: typeIn(inner, IN_TYPE.mapItem) };
    const axes = inner.message(IN_TYPE.shape)?.messages(IN_TYPE.axes);
    const shape = axes?.map(readDimension);
    const axisRests = axes?.map((axis) => axis.rest().rest);
    return { kind, element, shape, ...(axisRests?.some(Boolean) && { axisRests }) };
  }
  return undefined;
}

function readDimension(axis: Message): Dimension {
  return axis.integer(IN_TYPE.size) ?? axis.texts(IN_TYPE.symbol).at(-1);
}

export function writeValueInfos(
  into: MessageWriter,
  id: number,
  values: readonly ValueInfo[],
): void {
  for (const { name, type, rest } of values) {
    into.message(id, rest, (message) => {
      message.text(VALUE_INFO.name, name);
      writeType(message, VALUE_INFO.type, type);
    });
  }
}

export function writeType(into: MessageWriter, id: number, type: ValueType | undefined): void {
  if (!type) return;
  into.message(id, type.rest, (message) => {
    if (type.kind === "opaque") return;
    message.message(TYPE[type.kind], undefined, (inner) => {
      if ("element" in type) writeTensorType(inner, type);
      else if (type.kind !== "map") writeType(inner, IN_TYPE.item, type.item);
      else {
        inner.integers(IN_TYPE.element, [ELEMENT_TYPES[type.key]]);
        writeType(inner, IN_TYPE.mapItem, type.item);
      }
    });
  });
}

function writeTensorType(into: MessageWriter, { element, shape, axisRests }: TensorType): void {
  into.integers(IN_TYPE.element, [ELEMENT_TYPES[element]]);
  if (!shape) return;
  into.message(IN_TYPE.shape, undefined, (axes) => {
    for (const [at, size] of shape.entries()) {
      axes.message(IN_TYPE.axes, axisRests?.[at], (axis) => {
        if (typeof size === "number") axis.integers(IN_TYPE.size, [size]);
        if (typeof size === "string") axis.texts(IN_TYPE.symbol, [size]);
      });
    }
  });
}
