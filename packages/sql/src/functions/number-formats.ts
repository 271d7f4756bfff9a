/** `to_number` and `to_char`, which read and write by a format such as `$9,999.99`. */

import { quote } from "@pipeport/errors";
import { types, unitsOfText } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { decimal, impliedDecimal } from "../coercion.js";
import { fail, rowWise } from "../rows/row-wise.js";
import { bigOf, plainText, sizeOf } from "../rows/whole-numbers.js";
import { isTime } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { type Context, fixedText, type Value } from "../value.js";
import { ENCODINGS } from "./encodings.js";
import { applied, type FunctionTable, strict, tried, typed } from "./function.js";
import { TIMESTAMPS } from "./timestamps.js";

const { string } = types;
const FORMAT =
  /^(?<before>(?:S|MI)?\$?)(?<whole>(?:[09]+(?:[,G][09]+)*)?)(?<point>[.D]?)(?<fraction>[09]*)(?<after>(?:S|MI|PR)?)$/;

type Format = Readonly<Record<"before" | "whole" | "point" | "fraction" | "after", string>>;

function formatIn(given: Value): Format {
  const format = fixedText(given, "a format").toUpperCase();
  const { before, whole, point, fraction, after } = FORMAT.exec(format)?.groups ?? {};
  if (!(whole || fraction) || (after && /[SM]/.test(before)))
    throw new Unsupported(`the format ${quote(format)} of a number`);
  return { before, whole, point, fraction, after };
}

const toNumber = typed([string, string], ([a, given], context) => {
  const { before, whole, point, fraction, after } = formatIn(given);
  const groups = whole.split(/[,G]/).reverse();
  const type = decimal(groups.join("").length + fraction.length, fraction.length);
  const parts = `${after === "PR" ? "<" : ""}${before}${whole && "W"}${point && "."}${fraction && "F"}${after}`;
  // Only the end of the text excuses a dollar sign. Blanks count for nothing among digits.
  const digits = String.raw`[\p{Nd},\t-\r\x1c-\x20\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000]`;
  const patterns: Readonly<Record<string, string>> = {
    "<": "(?<opens><?)",
    S: "(?<sign>[+-]?)",
    MI: "(?<sign>-?)",
    $: String.raw`(?:\$|$)`,
    W: `(?<whole>${digits}*)(?!${digits})`,
    ".": String.raw`(?<point>\.?)`,
    F: `(?<fraction>${digits}*)`,
    PR: "(?<closes>>?)",
  };
  const shape = new RegExp(`^${parts.replace(/MI|PR|./g, (part) => patterns[part])}$`, "u");
  return rowWise([a], type, context, ([datum]) => {
    const found = shape.exec(String(datum))?.groups ?? fail();
    const [early, late] = [found.whole, found.fraction].map((text = "") =>
      text.replace(/[^\p{Nd},]/gu, ""),
    );
    const fits = (text: string, wanted: readonly string[]): boolean => {
      const sizes = text
        .split(",")
        .map(({ length }) => length)
        .reverse();
      return (
        sizes.length <= wanted.length &&
        wanted.every(({ length, 0: first }, at) =>
          first === "0" && wanted === groups
            ? (sizes[at] ?? 0) === length
            : (sizes[at] ?? 0) <= length,
        )
      );
    };
    if (!found.opens !== !found.closes || !fits(early, groups) || !fits(late, [fraction])) fail();
    // Earlier releases read no digits as 0, or throw, and their later patches may not.
    const hasDigits = /[^,]/.test(early + late);
    if (!hasDigits && !context.release.isBefore(4, 1)) fail();
    if (/[^\d,]/.test(early + late) || (!found.point && late) || !hasDigits)
      throw new Unsupported("a number in an unusual form");
    const sign = found.sign === "-" || found.closes ? "-" : "";
    return unitsOfText(`${sign}0${early.replaceAll(",", "")}.${late}`, type.scale) ?? null;
  });
});

const toChar = strict(2, 2, (values, context) => {
  const [given, format] = values;
  if (isTime(given.type)) return applied(TIMESTAMPS.date_format, values, context);
  if (given.type.kind === "binary") return bytesAsText(given, format, context);
  const [type, parts] = [impliedDecimal(given.type), formatIn(cast(format, string, context))];
  return rowWise([cast(given, type, context)], string, context, ([units]) =>
    written(bigOf(units), type.scale, parts),
  );
});

export const NUMBER_FORMATS: FunctionTable = {
  to_number: toNumber,
  try_to_number: tried(toNumber),
  to_char: toChar,
  to_varchar: toChar,
};

function bytesAsText(bytes: Value, format: Value, context: Context): Value {
  const name = fixedText(format, "a format").toLowerCase().trim();
  if (name === "utf-8") return applied(ENCODINGS.decode, [bytes, format], context);
  if (name === "hex" || name === "base64") return applied(ENCODINGS[name], [bytes], context);
  throw new Unsupported(`the format ${quote(name)} of bytes`);
}

/** A sign stands next to the digits, and the blanks of unused places beyond it. */
function written(units: bigint, scale: number, format: Format): string {
  const { before, whole, point, after } = format;
  const isNegative = units < 0n;
  const signs: Readonly<Record<string, string>> = isNegative
    ? { S: "-", MI: "-", PR: ">" }
    : { S: "+", MI: " ", PR: "  " };
  const [early, late] = placesOf(plainText(sizeOf(units), scale), format);
  let text =
    (after === "PR" && isNegative ? "<" : "") + before.replace(/S|MI/, (mark) => signs[mark]);
  for (const [at, group] of whole.split(/[,G]/).entries()) {
    if (at > 0) text += /\d$/.test(text) ? "," : " ";
    const own = early.splice(0, group.length).join("");
    text += group.startsWith("0") ? own.replaceAll(" ", "0") : own;
  }
  text = text.replace(/^([-+<])( +)/, "$2$1");
  if (point) text = text.replace(/ $/, "0") + (late ? `.${late}` : " ");
  const closing = signs[after] ?? "";
  return closing.trim() === "" ? text + closing : text.replace(/ *$/, (blanks) => closing + blanks);
}

/** The characters for each place before the point, and after it. A number that does not fit is all #. */
function placesOf(size: string, { whole, fraction }: Format): [string[], string] {
  const [early, late = ""] = size.split(".");
  const [first, second] = [early.replace(/^0+/, ""), late.replace(/0+$/, "")];
  const count = whole.replace(/[,G]/g, "").length;
  return first.length > count || second.length > fraction.length
    ? [[..."#".repeat(count)], "#".repeat(fraction.length)]
    : [[...first.padStart(count)], second.padEnd(fraction.length, "0")];
}
