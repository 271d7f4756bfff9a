/** `to_number` and `to_char`, which read and write by a format such as `$9,999.99`. */

import { quote } from "@pipeport/errors";
import { types, unitsOfText } from "@pipeport/table";
import { decimal, impliedDecimal } from "../coercion.js";
import { fail } from "../rows/row-wise.js";
import { bigOf, plainText, sizeOf } from "../rows/whole-numbers.js";
import type { Overload, Typed } from "../tree.js";
import { isTime } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { required } from "../value.js";
import { ENCODINGS } from "./encodings.js";
import {
  amended,
  type Builtin,
  type FunctionTable,
  generic,
  rowByRow,
  type Typing,
  tried,
} from "./function.js";
import { TIMESTAMPS } from "./timestamps.js";

const { string } = types;
const FORMAT =
  /^(?<before>(?:S|MI)?\$?)(?<whole>(?:[09]+(?:[,G][09]+)*)?)(?<point>[.D]?)(?<fraction>[09]*)(?<after>(?:S|MI|PR)?)$/;

type Format = Readonly<Record<"before" | "whole" | "point" | "fraction" | "after", string>>;

function constantText(operand: Typed, typing: Typing): string {
  return String(required(typing.constantOf(operand, string), "a format"));
}

function formatIn(operand: Typed, typing: Typing): Format {
  const format = constantText(operand, typing).toUpperCase();
  const { before, whole, point, fraction, after } = FORMAT.exec(format)?.groups ?? {};
  if (!(whole || fraction) || (after && /[SM]/.test(before)))
    throw new Unsupported(`the format ${quote(format)} of a number`);
  return { before, whole, point, fraction, after };
}

const UNFIT = "the text does not fit the format";

function reading({ before, whole, point, fraction, after }: Format): Overload {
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
  return rowByRow(type, ([datum], { flags }) => {
    const found = shape.exec(String(datum))?.groups ?? fail(UNFIT);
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
    if (!found.opens !== !found.closes || !fits(early, groups) || !fits(late, [fraction]))
      fail(UNFIT);
    // Earlier releases read no digits as 0, or throw, and their later patches may not.
    const hasDigits = /[^,]/.test(early + late);
    if (!hasDigits && flags.has("needsDigits")) fail(UNFIT);
    if (/[^\d,]/.test(early + late) || (!found.point && late) || !hasDigits)
      throw new Unsupported("a number in an unusual form");
    const sign = found.sign === "-" || found.closes ? "-" : "";
    return unitsOfText(`${sign}0${early.replaceAll(",", "")}.${late}`, type.scale) ?? null;
  });
}

const toNumber: Builtin = {
  ...generic(2, 2, ([, format], typing) => ({
    takes: [string],
    ...reading(formatIn(format, typing)),
  })),
  takes: [string, string],
};

const toChar = generic(2, 2, (operands, typing) => {
  const [{ type }, format] = operands;
  if (isTime(type)) return TIMESTAMPS.date_format.overload(operands, typing);
  if (type.kind === "binary")
    return bytesAsText(constantText(format, typing)).overload(operands, typing);
  const [number, parts] = [impliedDecimal(type), formatIn(format, typing)];
  return {
    takes: [number],
    ...rowByRow(string, ([units]) => written(bigOf(units), number.scale, parts)),
  };
});

export const NUMBER_FORMATS: FunctionTable = {
  to_number: toNumber,
  try_to_number: tried(toNumber),
  to_char: toChar,
  to_varchar: toChar,
};

function bytesAsText(format: string): Builtin {
  const name = format.toLowerCase().trim();
  if (name === "utf-8") return ENCODINGS["decode bytes"];
  if (name === "hex") return ENCODINGS.hex;
  if (name === "base64") return amended(ENCODINGS.base64, () => ({ takes: [] }));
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
