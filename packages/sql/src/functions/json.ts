import { type Datum, itemsOf, javaDouble, javaFloat, valueTypeOf } from "@pipeport/plan";
import { type DataType, describeType, isIntegral, structType, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import type { Context, Session } from "../context.js";
import { textAt } from "../json/path.js";
import { doubleJson, type Json, numberIn, printJson, quoteJson, readJson } from "../json/read.js";
import { ANY_ORDER } from "../order.js";
import { asFunction } from "../rows/lambda.js";
import { rowWise } from "../rows/row-wise.js";
import { bigOf, inIntegral, javaText } from "../rows/whole-numbers.js";
import { fieldAt, typeAt } from "../syntax/literals.js";
import { Cursor } from "../syntax/tokens.js";
import type { Lowering } from "../tree.js";
import { arrayOf, bitsOf, isFloating, isNullType, isTime, misplaced } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { constantOf, required } from "../value.js";
import {
  bufferOf,
  byRow,
  type FunctionTable,
  generic,
  ordered,
  rowByRow,
  STRING,
} from "./function.js";
import { dateFormat } from "./timestamps.js";

const { string } = types;
const TIMESTAMP_PATTERN = "yyyy-MM-dd'T'HH:mm:ss.SSS";

const textOfPath = byRow([STRING, STRING], string, ([source, path]) => textAt(source, path));

export const JSON_FUNCTIONS: FunctionTable = {
  get_json_object: ordered(ANY_ORDER, textOfPath),
  json_array_length: byRow([STRING], types.integer, ([source]) => {
    const json = readJson(source, true);
    return json?.kind === "array" ? json.items.length : null;
  }),
  json_object_keys: byRow([STRING], arrayOf(string), ([source]) => {
    const json = readJson(source, true);
    return json?.kind === "object" ? json.members.map(([name]) => name) : null;
  }),
  from_json: {
    ...generic(2, 2, ([, schema], typing) => {
      const type = schemaIn(String(required(typing.constantOf(schema), "a schema")), typing);
      const read = readerOf(type, typing);
      return {
        takes: [string],
        ...rowByRow(type, ([source]) => fromJson(String(source), type, read, typing)),
      };
    }),
    takes: [string, string],
  },
  to_json: generic(1, 1, ([{ type }]) => {
    if (valueTypeOf(type) !== "tokens" || type.kind === "binary")
      throw misplaced(type, "an array, a map or a struct");
    const lower: Lowering = (values, context) => {
      const write = writerOf(type, context);
      return rowWise(values, string, context, ([datum]) => write(datum));
    };
    return { gives: string, lower };
  }),
};

/** Fields, as in `a INT, b STRING`, or one type. */
function schemaIn(source: string, { flags }: Session): DataType {
  const cursor = new Cursor(source, flags);
  const type =
    cursor.peek(1).text === "<" ? typeAt(cursor) : structType(cursor.list(() => fieldAt(cursor)));
  if (cursor.peek().kind !== "end") throw cursor.surprise("the end of the schema");
  return type;
}

/** Undefined for a value of the wrong kind. */
type Reader = (json: Json) => Datum | undefined;

/** What is left of a bad record differs between releases, so only the plain cases are answered. */
function fromJson(source: string, type: DataType, read: Reader, { flags }: Session): Datum {
  if (/^[ \t\n\r]*$/.test(source)) return null;
  const json = readJson(source, false);
  const isStruct = "fields" in type;
  if (!json && /^\s*[[{]/.test(source) && source.includes(":"))
    throw new Unsupported("JSON that breaks off");
  if (!isStruct)
    return json?.kind === "object" && type.kind === "array" && "fields" in type.element
      ? (read({ kind: "array", items: [json] }) ?? null)
      : ((json && read(json)) ?? null);
  if (flags.has("nullsBadJson") && json?.kind !== "object") return null;
  return (json && read(json)) ?? type.fields.map(() => null);
}

function readerOf(type: DataType, session: Session): Reader {
  const read = plainReaderOf(type, session);
  return (json) => (json.kind === "word" && json.text === "null" ? null : read(json));
}

function plainReaderOf(type: DataType, session: Session): Reader {
  const whole = (items: readonly (Datum | undefined)[]): Datum | undefined =>
    items.every((item) => item !== undefined) ? items : undefined;
  if (type.kind === "array") {
    const read = readerOf(type.element, session);
    return (json) => (json.kind === "array" ? whole(json.items.map(read)) : undefined);
  }
  if ("key" in type && type.key.kind === "string") {
    const read = readerOf(type.value, session);
    return (json) =>
      json.kind === "object"
        ? json.members.map(([name, value]) => [name, orGiveUp(read(value))])
        : undefined;
  }
  if (!("fields" in type)) return scalarReaderOf(type, session);
  const fields = type.fields.map((field) => {
    const read = readerOf(field.type, session);
    const isPlain = valueTypeOf(field.type) !== "tokens" && session.flags.has("keepsPartialJson");
    return (members: readonly (readonly [string, Json])[]): Datum => {
      const found = members
        .filter(([name]) => name === field.name)
        .map(([, value]) => [value, read(value)] as const);
      const isBad = ([value, datum]: (typeof found)[number]): boolean =>
        datum === undefined && !(isPlain && "text" in value);
      return found.some(isBad)
        ? orGiveUp(undefined)
        : (found.findLast(([, datum]) => datum !== undefined)?.[1] ?? null);
    };
  });
  return (json) => (json.kind === "object" ? fields.map((read) => read(json.members)) : undefined);
}

function orGiveUp(datum: Datum | undefined): Datum {
  if (datum === undefined) throw new Unsupported("JSON that does not fit its schema");
  return datum;
}

function scalarReaderOf(type: DataType, { flags }: Session): Reader {
  if (type.kind === "boolean")
    return (json) => (json.kind === "word" ? json.text === "true" : undefined);
  if (type.kind === "string") {
    return (json) => {
      if (json.kind === "string") return json.text;
      return !flags.has("keepsJsonSpelling") ||
        json.kind === "word" ||
        (json.kind === "number" && printJson(json) === json.text)
        ? printJson(json)
        : orGiveUp(undefined);
    };
  }
  if (isFloating(type)) {
    const narrow = type.kind === "float" ? Math.fround : Number;
    return (json) =>
      json.kind === "number" ||
      (json.kind === "string" && /^(NaN|[+-]?Infinity|[+-]INF)$/.test(json.text))
        ? narrow(json.text === "-0" ? 0 : numberIn(json.text))
        : undefined;
  }
  if (!isIntegral(type) || type.kind === "byte")
    throw new Unsupported(`a ${describeType(type)} in from_json`);
  return (json) => {
    const number =
      json.kind === "number" && /^-?\d+$/.test(json.text) ? BigInt(json.text) : undefined;
    return number !== undefined && BigInt.asIntN(bitsOf(type), number) === number
      ? inIntegral(number, type, { ansi: false })
      : undefined;
  };
}

function writerOf(type: DataType, context: Context): (datum: Datum) => string {
  const write = plainWriterOf(type, context);
  return (datum) => (datum === null ? "null" : write(datum));
}

function plainWriterOf(type: DataType, context: Context): (datum: Datum) => string {
  if (type.kind === "array") {
    const item = writerOf(type.element, context);
    return (items) => `[${itemsOf(items).map(item)}]`;
  }
  if ("fields" in type) {
    const fields = type.fields.map((field) => writerOf(field.type, context));
    return (members) =>
      `{${itemsOf(members).flatMap((member, at) => (member === null ? [] : `${quoteJson(type.fields[at].name)}:${fields[at](member)}`))}}`;
  }
  if ("key" in type && (type.key.kind === "string" || isIntegral(type.key))) {
    const value = writerOf(type.value, context);
    return (pairs) =>
      `{${itemsOf(pairs)
        .map(itemsOf)
        .map(([key, own]) => `${quoteJson(String(key))}:${value(own)}`)}}`;
  }
  if (isFloating(type))
    return (number) => doubleJson(Number(number), type.kind === "float" ? javaFloat : javaDouble);
  if (type.kind === "decimal") return (units) => javaText(bigOf(units), type.scale);
  if (type.kind === "string") return (given) => quoteJson(String(given));
  if (type.kind === "binary") return (bytes) => quoteJson(bufferOf(bytes).toString("base64"));
  if (isIntegral(type) || type.kind === "boolean" || isNullType(type)) return String;
  if (!isTime(type) || "isLocal" in type)
    throw new Unsupported(`a ${describeType(type)} in to_json`);
  const source = type.kind === "date" ? "yyyy-MM-dd" : `${TIMESTAMP_PATTERN}XXX`;
  const pattern = constantOf(string, source);
  const format = asFunction([type], context, ([time], inner) =>
    dateFormat([cast(time, types.timestamp, inner), pattern], inner),
  );
  return (time) => quoteJson(String(format(time)));
}
