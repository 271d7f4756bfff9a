import {
  bitsOf,
  bytesOf,
  dataOfBytes,
  ELEMENT_TYPES,
  type ElementType,
  elementOfCode,
  type SparseTensor,
  sizeOf,
  type Tensor,
  type TensorData,
  tensor,
} from "../tensor.js";
import { EXTERNAL, PAIR, SPARSE, TENSOR } from "./fields.js";
import type { Message } from "./wire.js";
import type { MessageWriter } from "./wire-writer.js";

/** Takes the rest of a sentence about what is being read. */
export type Complain = (fault: string) => void;

const DATA_FIELDS = new Map([
  [TENSOR.floats, "float_data"],
  [TENSOR.int32s, "int32_data"],
  [TENSOR.strings, "string_data"],
  [TENSOR.int64s, "int64_data"],
  [TENSOR.raw, "raw_data"],
  [TENSOR.doubles, "double_data"],
  [TENSOR.uint64s, "uint64_data"],
]);

const LIST_FIELDS: Partial<Record<ElementType, number>> = {
  float: TENSOR.floats,
  complex64: TENSOR.floats,
  double: TENSOR.doubles,
  complex128: TENSOR.doubles,
  string: TENSOR.strings,
  int64: TENSOR.int64s,
  uint32: TENSOR.uint64s,
  uint64: TENSOR.uint64s,
};

const listField = (element: ElementType): number => LIST_FIELDS[element] ?? TENSOR.int32s;
const holdsBytes = (id: number): boolean =>
  [TENSOR.raw, TENSOR.floats, TENSOR.doubles].includes(id);

export function readTensor(message: Message, complain: Complain): Tensor {
  const dims = message.integers(TENSOR.dims).map(Number);
  const code = message.integer(TENSOR.element);
  const element = elementOfCode(code);
  const name = message.text(TENSOR.name) || undefined;
  if (!element) {
    complain(code ? `has the unknown element type ${code}` : "has no element type");
    return { ...tensor("float", [], dims), name };
  }
  if (dims.some((size) => size < 0)) complain(`has a negative size in its shape [${dims}]`);
  const filled = [...DATA_FIELDS.keys()].filter((id) => message.isFilled(id));
  if (message.peek(TENSOR.location) === EXTERNAL) {
    if (filled.length > 0) complain("is stored in another file, and has data in this one too");
    message.integer(TENSOR.location);
    const external = new Map(message.messages(TENSOR.external).map(readPair));
    return { ...tensor(element, [], dims), name, external, ...message.rest() };
  }
  const isRaw =
    element !== "string" && message.has(TENSOR.raw) && !filled.includes(listField(element));
  const id = isRaw ? TENSOR.raw : listField(element);
  const data = readData(message, id, element);
  const strays = filled.filter((each) => each !== id).map((each) => DATA_FIELDS.get(each));
  const fault =
    strays.length > 0
      ? `has data in ${strays.join(" and ")}, and a ${element} tensor may use only ${DATA_FIELDS.get(id)}`
      : lengthFault(element, dims, data);
  if (fault) complain(fault);
  return { element, dims, data, name, isListed: !isRaw, ...message.rest() };
}

function readData(message: Message, id: number, element: ElementType): TensorData {
  if (element === "string") return message.texts(id);
  if (holdsBytes(id)) return dataOfBytes(element, message.joined(id));
  return tensor(element, message.integers(id)).data;
}

function lengthFault(
  element: ElementType,
  dims: readonly number[],
  data: TensorData,
): string | undefined {
  const size = sizeOf(dims);
  const [found, needed, unit] =
    "buffer" in data
      ? [data.byteLength, Math.ceil((size * bitsOf(element)) / 8), "bytes"]
      : [data.length, size, "strings"];
  if (size === 0 ? found === 0 : found >= needed) return undefined;
  return `has ${found} ${unit} of data, and ${element}[${dims.join(", ")}] needs ${needed}`;
}

export function readPair(message: Message): [string, string] {
  return [message.text(PAIR.key), message.text(PAIR.value)];
}

export function writePairs(
  into: MessageWriter,
  id: number,
  pairs: ReadonlyMap<string, string>,
): void {
  for (const [key, value] of pairs) {
    into.message(id, undefined, (pair) => {
      pair.texts(PAIR.key, [key]);
      pair.texts(PAIR.value, [value]);
    });
  }
}

export function writeTensor(
  into: MessageWriter,
  id: number,
  value: Tensor,
  name = value.name,
): void {
  const { element, dims, data, external } = value;
  const field = value.isListed || element === "string" ? listField(element) : TENSOR.raw;
  into.message(id, value.rest, (message) => {
    message.integers(TENSOR.dims, dims);
    message.integers(TENSOR.element, [ELEMENT_TYPES[element]]);
    if (field > TENSOR.name) message.text(TENSOR.name, name);
    if (!external) writeData(message, field, data);
    if (field < TENSOR.name) message.text(TENSOR.name, name);
    if (!external) return;
    writePairs(message, TENSOR.external, external);
    message.integers(TENSOR.location, [EXTERNAL]);
  });
}

function writeData(into: MessageWriter, id: number, data: TensorData): void {
  if (data.length === 0 && id !== TENSOR.raw) return;
  if (!("buffer" in data)) into.texts(id, data);
  else if (holdsBytes(id)) into.blob(id, bytesOf(data));
  else into.packedIntegers(id, data);
}

export function readSparseTensor(message: Message, complain: Complain): SparseTensor {
  const [values, indices] = [SPARSE.values, SPARSE.indices].map((id) => {
    const inner = message.message(id);
    return inner && readTensor(inner, complain);
  });
  if (!values) complain("is sparse, and has no values");
  const dims = message.integers(SPARSE.dims).map(Number);
  return { values: values ?? tensor("float", []), indices, dims, ...message.rest() };
}

export function writeSparseTensor(
  into: MessageWriter,
  id: number,
  value: SparseTensor,
  name?: string,
): void {
  into.message(id, value.rest, (message) => {
    writeTensor(message, SPARSE.values, value.values, name);
    if (value.indices) writeTensor(message, SPARSE.indices, value.indices);
    message.integers(SPARSE.dims, value.dims);
  });
}
