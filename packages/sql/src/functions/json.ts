import { type Datum, itemsOf, javaDouble, javaFloat, valueTypeOf } from "@pipeport/plan";
import { type DataType, describeType, isIntegral, structType, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { textAt } from "../json/path.js";
import { doubleJson, type Json, numberIn, printJson, quoteJson, readJson } from "../json/read.js";
import { asFunction } from "../rows/lambda.js";
import { rowWise } from "../rows/row-wise.js";
import { bigOf, inIntegral, javaText } from "../rows/whole-numbers.js";
import { fieldAt, typeAt } from "../syntax/literals.js";
import { Cursor, tokenize } from "../syntax/tokens.js";
import { arrayOf, bitsOf, isFloating, isNullType, isTime, misplaced } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { type Context, constantOf, fixedText, type Session } from "../value.js";
import {
  bufferOf,
  byRow,
  changedIn,
  eager,
  type FunctionTable,
  neverFolded,
  STRING,
  strict,
  typed,
} from "./function.js";
import { dateFormat } from "./timestamps.js";

const { string } = types;
const TIMESTAMP_PATTERN = "yyyy-MM-dd'T'HH:mm:ss.SSS";

const textOfPath = byRow([STRING, STRING], string, ([source, path]) => textAt(source, path));

export const JSON_FUNCTIONS: FunctionTable = {
  get_json_object: changedIn(4, neverFolded(textOfPath), eager(textOfPath)),
  json_array_length: byRow([STRING], types.integer, ([source]) => {
    const json = readJson(source, true);
    return json?.kind === "array" ? json.items.length : null;
  }),
  json_object_keys: byRow([STRING], arrayOf(string), ([source]) => {
    const json = readJson(source, true);
    return json?.kind === "object" ? json.members.map(([name]) => name) : null;
  }),
  from_json: typed([string, string], ([a, schema], context) => {
    const type = schemaIn(fixedText(schema, "a schema"));
    const read = readerOf(type, context);
    return rowWise([a], type, context, ([source]) => fromJson(String(source), type, read, context));
  }),
  to_json: strict(1, 1, ([a], context) => {
    if (valueTypeOf(a.type) !== "tokens" || a.type.kind === "binary")
      throw misplaced(a.type, "an array, a map or a struct");
    const write = writerOf(a.type, context);
    return rowWise([a], string, context, ([datum]) => write(datum));
  }),
};

/** Fields, as in `a INT, b STRING`, or one type. */
function schemaIn(source: string): DataType {
  const cursor = new Cursor(tokenize(source));
  const type =
    cursor.peek(1).text === "<" ? typeAt(cursor) : structType(cursor.list(() => fieldAt(cursor)));
  if (cursor.peek().kind !== "end") throw cursor.surprise("the end of the schema");
  return type;
}

/** Undefined for a value of the wrong kind. */
type Reader = (json: Json) => Datum | undefined;

/** What is left of a bad record differs between releases, so only the plain cases are answered. */
function fromJson(source: string, type: DataType, read: Reader, { release }: Session): Datum {
  if (/^[ \t\n\r]*$/.test(source)) return null;
  const json = readJson(source, false);
  const isStruct = "fields" in type;
  if (!json && /^\s*[[{]/.test(source) && source.includes(":"))
    throw new Unsupported("JSON that breaks off");
  if (!isStruct)
    return json?.kind === "object" && type.kind === "array" && "fields" in type.element
      ? (read({ kind: "array", items: [json] }) ?? null)
      : ((json && read(json)) ?? null);
  if (release.isBefore(3) && json?.kind !== "object") return null;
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
    const isPlain = valueTypeOf(field.type) !== "tokens" && !session.release.isBefore(3, 5);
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

function scalarReaderOf(type: DataType, { release }: Session): Reader {
  if (type.kind === "boolean")
    return (json) => (json.kind === "word" ? json.text === "true" : undefined);
  if (type.kind === "string") {
    return (json) => {
      if (json.kind === "string") return json.text;
      // From Spark 4, what is no string is kept as it was spelled, blanks and all.
      return release.isBefore(4) ||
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
  const pattern = constantOf(
    string,
    type.kind === "date" ? "yyyy-MM-dd" : `${TIMESTAMP_PATTERN}XXX`,
  );
  const format = asFunction([type], context, ([time], inner) =>
    dateFormat([cast(time, types.timestamp, inner), pattern], inner),
  );
  return (time) => quoteJson(String(format(time)));
}
