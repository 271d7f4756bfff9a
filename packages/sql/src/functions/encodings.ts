import { isUtf8 } from "node:buffer";
import { quote } from "@pipeport/errors";
import type { Datum } from "@pipeport/plan";
import { isNumeric, types } from "@pipeport/table";
import { MAY_CATCH } from "../order.js";
import { fail, rowWise } from "../rows/row-wise.js";
import { bigOf } from "../rows/whole-numbers.js";
import { Unsupported } from "../unsupported.js";
import { fixedText } from "../value.js";
import {
  BINARY,
  bufferOf,
  byRow,
  type FunctionTable,
  generic,
  ofBytes,
  ofFirst,
  ordered,
  rowByRow,
  STRING,
  tried,
} from "./function.js";

const { string, binary } = types;
const STRICT_BASE64 = /^(?:[\w+/]{4})*(?:[\w+/]{2}(?:==)?|[\w+/]{3}=?)?$/;

const toBinary = ofFirst(
  [string, string],
  binary,
  ([a, name], context) => {
    const readers: Readonly<Record<string, (given: string) => Datum>> = {
      hex: (given) => fromHex(given) ?? fail("the text is not hexadecimal"),
      base64: (given) =>
        !given.includes("_") && STRICT_BASE64.test(given.replace(/\s/g, ""))
          ? fromBase64(given)
          : fail("the text is not Base64"),
      utf8: bufferOf,
      "utf-8": bufferOf,
    };
    const format = name ? fixedText(name).toLowerCase() : "hex";
    if (!Object.hasOwn(readers, format))
      throw new Unsupported(`the format ${quote(format)} of bytes`);
    return rowWise([a], binary, context, ([given]) => readers[format](String(given)));
  },
  { minArgs: 1 },
);
const decode = byRow([BINARY, STRING], string, ([bytes, charset]) => {
  const { name, swaps, mark } = charsetNamed(charset);
  const given = Buffer.from(bytes);
  if (mark || given.length % (name === "utf16le" ? 2 : 1) !== 0)
    throw new Unsupported("bytes whose order is in doubt");
  const result = (swaps ? given.swap16() : given).toString(name);
  if (!result.isWellFormed() || !encoded(result, charset).equals(bytes))
    throw new Unsupported(`bytes that are not ${charset}`);
  return result;
});
const hexOfBytes = ofBytes(string, (bytes) => bytes.toString("hex").toUpperCase());

export const ENCODINGS = {
  base64: byRow([BINARY], string, ([bytes], { flags }) => {
    const whole = bufferOf(bytes).toString("base64");
    return flags.has("wrapsBase64") ? whole.replace(/.{76}(?!$)/g, "$&\r\n") : whole;
  }),
  unbase64: byRow([STRING], binary, ([a]) => fromBase64(a)),
  hex: generic(1, 1, (operands, typing) => {
    if (!isNumeric(operands[0].type)) return hexOfBytes.overload(operands, typing);
    const digits = ([bits]: readonly Datum[]): string =>
      BigInt.asUintN(64, bigOf(bits)).toString(16).toUpperCase();
    return { takes: [types.long], ...rowByRow(string, digits) };
  }),
  unhex: byRow([STRING], binary, ([a]) => fromHex(a)),
  to_binary: toBinary,
  try_to_binary: ordered(MAY_CATCH, tried(toBinary)),
  encode: byRow([STRING, STRING], binary, ([a, charset]) => encoded(a, charset)),
  "decode bytes": decode,
  is_valid_utf8: ofBytes(types.boolean, isUtf8),
  make_valid_utf8: ofBytes(string, String),
  validate_utf8: ofBytes(string, (bytes) =>
    isUtf8(bytes) ? String(bytes) : fail("the bytes are not UTF-8"),
  ),
  try_validate_utf8: ofBytes(string, (bytes) => (isUtf8(bytes) ? String(bytes) : null)),
} satisfies FunctionTable;

function fromHex(given: string): Buffer | null {
  return /^[\da-f]*$/i.test(given)
    ? Buffer.from(given.length % 2 === 0 ? given : `0${given}`, "hex")
    : null;
}

/** Other characters are passed over. */
function fromBase64(given: string): Buffer {
  const kept = given.replace(/[^A-Za-z\d+/=]/g, "");
  if (!STRICT_BASE64.test(kept)) throw new Unsupported("text that is not Base64");
  return Buffer.from(kept, "base64");
}

interface Charset {
  readonly name: BufferEncoding;
  readonly beyond?: RegExp;
  readonly swaps?: boolean;
  readonly mark?: string;
}

const CHARSETS = new Map<string, Charset>([
  ["UTF-8", { name: "utf8" }],
  ["US-ASCII", { name: "latin1", beyond: /[\u0080-\uffff]/ }],
  ["ISO-8859-1", { name: "latin1", beyond: /[\u0100-\uffff]/ }],
  ["UTF-16LE", { name: "utf16le" }],
  ["UTF-16BE", { name: "utf16le", swaps: true }],
  ["UTF-16", { name: "utf16le", swaps: true, mark: "\ufeff" }],
]);

function charsetNamed(name: string): Charset {
  const charset = CHARSETS.get(name.toUpperCase());
  if (!charset) throw new Unsupported(`the character set ${name}`);
  return charset;
}

function encoded(given: string, charset: string): Buffer {
  const { name, beyond, swaps, mark = "" } = charsetNamed(charset);
  if (beyond?.test(given)) throw new Unsupported(`a character that ${charset} lacks`);
  const bytes = Buffer.from(given && mark + given, name);
  return swaps ? bytes.swap16() : bytes;
}
