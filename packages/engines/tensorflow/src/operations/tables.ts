import { basename } from "node:path";
import { InputError, quote } from "@pipeport/errors";
import { type Attribute, type ElementType, type Tensor, tensor } from "@pipeport/onnx-tools";
import type { Call, Operation, Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import {
  attempt,
  Blocked,
  type Dense,
  type LookUpTable,
  rankOf,
  Unsupported,
} from "../convert/values.js";
import { requireLoading } from "./variables.js";

/** What a column of a vocabulary file can be, besides a field's position. */
const [WHOLE_LINE, LINE_NUMBER] = [-2, -1];

/** Each has a twin whose name ends in V2, and whose handle is a resource. */
const WITH_TWINS: Operations = {
  HashTable: table,
  MutableHashTable: table,
  MutableHashTableOfTensors: table,
  InitializeTable: filling((call) => ({ keys: call.constant(1), values: call.tensor(2) })),
  LookupTableImport: filling((call) => ({ keys: call.constant(1), values: call.tensor(2) })),
  InitializeTableFromTextFile: filling(readVocabulary),
  LookupTableSize: (call, g) => g.scalar("int64", new Set<unknown>(contentOf(call).keys.data).size),
  LookupTableFind(call, g) {
    const { keys, values } = contentOf(call);
    const [places, fallback] = [positionsIn(g, keys, call.tensor(1)), call.tensor(2)];
    if (rankOf(fallback) >= rankOf(values)) throw new Unsupported("has a default for each key");
    // A key that is not found has the position -1, which is the default's.
    const choices = g.op("Concat", [values, g.op("Unsqueeze", [fallback, [0]])], { axis: 0 });
    return g.op("Gather", [choices, places]);
  },
};

export const TABLES: Operations = {
  ...WITH_TWINS,
  ...Object.fromEntries(Object.entries(WITH_TWINS).map(([name, each]) => [`${name}V2`, each])),
  AsString(call, g) {
    const [x, { attributes }] = [call.tensor(0), call];
    if (x.element === "string") return x;
    if (x.element === "bool")
      return g.where(x, g.scalar("string", "true"), g.scalar("string", "false"));
    if (!x.element.includes("int") || attributes.integer("width", -1) > 0) {
      throw new Unsupported("formats a number in a way that ONNX's Cast does not");
    }
    return g.cast(x, "string");
  },
};

/** Where each item of `x` is among the keys, or -1. Of equal keys, the last counts. */
export function positionsIn(g: Emitter, keys: Tensor, x: Dense): Dense {
  const places = new Map(Array.from<unknown>(keys.data).map((key, at) => [String(key), at]));
  if (places.size === 0) return g.fill("int64", -1, g.op("Shape", [x]));
  const texts = [...places.keys()];
  const isText = keys.element === "string";
  const listed: Attribute = isText
    ? { kind: "strings", value: texts }
    : { kind: "ints", value: texts.map(Number), exact: texts.map(BigInt) };
  return g.op("ai.onnx.ml.LabelEncoder", [isText ? x : g.long(x)], {
    [isText ? "keys_strings" : "keys_int64s"]: listed,
    values_int64s: [...places.values()],
    default_int64: -1,
  });
}

function table(call: Call, g: Emitter): LookUpTable {
  const { node, attributes, frame } = call;
  const key = attributes.text("shared_name") || node;
  const types = { key: call.element("key_dtype"), value: call.element("value_dtype") };
  // A static table must be filled before it is read. A mutable one starts empty.
  const content = node.op.startsWith("Mutable")
    ? { keys: tensor(types.key, []), values: g.list(types.value, []) }
    : undefined;
  const known = frame.session.tables.get(key) ?? { kind: "table", name: node.name, types, content };
  frame.session.tables.set(key, known);
  return known;
}

function tableOf(call: Call): LookUpTable {
  const value = call.value(0);
  if (value.kind === "table") return value;
  throw value.kind === "blocked" ? value : new Unsupported("takes a table of unknown making");
}

function contentOf(call: Call): { keys: Tensor; values: Dense } {
  const { name, content } = tableOf(call);
  if (content instanceof Blocked) throw content;
  if (content) return content;
  throw new Unsupported(`reads the table ${quote(name)}, which loading the model does not fill`);
}

/** What stops a table from being filled is kept, for whatever reads the table. */
function filling(read: (call: Call, g: Emitter) => LookUpTable["content"]): Operation {
  return (call, g) => {
    requireLoading(call);
    tableOf(call).content = attempt(call.node, () => read(call, g));
    return [];
  };
}

function readVocabulary(call: Call, g: Emitter): LookUpTable["content"] {
  const { attributes, frame } = call;
  const { folder } = frame.session.model;
  const name = basename(String(call.constant(1).data[0]));
  if (!folder.hasFolder("assets") || !folder.folder("assets").has(name)) {
    throw new Unsupported(`reads ${quote(name)}, which is not in ${folder.pathOf("assets")}`);
  }
  const text = Buffer.from(folder.folder("assets").read(name)).toString().replaceAll("\r", "");
  const size = attributes.integer("vocab_size", -1);
  const lines = text.replace(/\n$/, "").split("\n", size < 0 ? undefined : size);
  const path = folder.folder("assets").pathOf(name);
  if (lines.length < size) throw new InputError(`${path} has ${lines.length} lines, not ${size}.`);
  const column = (attribute: string, element: ElementType): Tensor => {
    const index = attributes.integer(attribute);
    const fields = lines.map((line, at) => {
      if (index === LINE_NUMBER) return at + attributes.integer("offset");
      const field =
        index === WHOLE_LINE ? line : line.split(attributes.text("delimiter", "\t"))[index];
      const fits = element === "string" || (field?.trim() && !Number.isNaN(Number(field)));
      if (line !== "" && field !== undefined && fits) return field;
      throw new InputError(`${path}, line ${at + 1}: expected ${element}, found ${quote(line)}.`);
    });
    return tensor(element, fields);
  };
  const { types } = tableOf(call);
  return {
    keys: column("key_index", types.key),
    values: g.constant(column("value_index", types.value)),
  };
}
