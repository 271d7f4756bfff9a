/** Lower, upper and title case. */

import { type Node, ops, regex, withSigmas } from "@pipeport/plan";
import { types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { isEqual } from "../comparison.js";
import { rowWise } from "../rows/row-wise.js";
import { Unsupported } from "../unsupported.js";
import { type Context, givesUpIf, type Release, text, type Value } from "../value.js";
import { withExactFallback } from "../wide.js";
import { byRow, type FunctionTable, type SqlFunction, STRING } from "./function.js";

const { string } = types;
const lower = inCase(lowered);
const upper = inCase(({ value }) => text(ops.upper(value)));
export const LETTER_CASE: FunctionTable = {
  lower,
  lcase: lower,
  upper,
  ucase: upper,
  initcap: byRow([STRING], string, ([a], { release }) => capitalized(a, release)),
};

/** The text that each change of case was given. */
const originals = new WeakMap<Node, Value>();

/** Spark's optimizer drops the inner of two changes of case, so `lower(upper('ß'))` is not "ss". */
function inCase(change: (given: Value, context: Context) => Value): SqlFunction {
  return {
    least: 1,
    most: 1,
    takes: [string],
    build([operand], context) {
      const given = cast(operand(context, string), string, context);
      const original = context.mergesCases ? originals.get(given.value) : undefined;
      const result = change(original ?? given, context);
      if (original && operand.column !== undefined) {
        const differs = ops.not(isEqual(result, change(given, context), context));
        const reason = "two changes of case may be merged across statements";
        givesUpIf(context, ops.and(differs, ops.not(given.missing)), reason);
      }
      if (result.value.kind !== "constant") originals.set(result.value, original ?? given);
      return result;
    },
  };
}

/** From Spark 4, a Σ is ς by Unicode's rule, and before that by Java's, which the plan has. */
function lowered(a: Value, context: Context): Value {
  const plain = text(ops.lower(a.value));
  if (context.release.isBefore(4)) return plain;
  const rows = ops.matches(a.value, SIGMA_IN_DOUBT);
  const reason = "a file cannot tell whether this Σ ends a word";
  return withExactFallback(
    context,
    { rows, reason },
    () => plain,
    (exact) => rowWise([a], string, exact, ([given]) => String(given).toLowerCase()),
  );
}

const SIGMA_IN_DOUBT = regex.parseJavaPattern("[^ ][^a-zA-ZΆ-ώ ]Σ|Σ[^a-zA-ZΆ-ώ ][^ ]");

/** Spark 4 takes the title case of a word's own first letter, and earlier ones that of its lower case. */
function capitalized(given: string, release: Release): string {
  const isJava = release.isBefore(4);
  const words = (isJava ? withSigmas(given).toLowerCase() : given).split(" ");
  return words
    .map((word) => {
      const [first = ""] = word;
      return titleCase(first, isJava) + word.toLowerCase().slice(first.toLowerCase().length);
    })
    .join(" ");
}

function titleCase(letter: string, keepsLength: boolean): string {
  const [upper = "", ...rest] = letter.toUpperCase();
  if (/[\u01c6\u01c9\u01cc\u01f3\u10d0-\u10ff]/.test(letter.toLowerCase()))
    return { ǆ: "ǅ", ǉ: "ǈ", ǌ: "ǋ", ǳ: "ǲ" }[letter.toLowerCase()] ?? letter;
  if (rest.length === 0) return upper;
  if (/[\u1f80-\u1fff]/.test(letter)) throw new Unsupported("a Greek letter with an iota below it");
  return keepsLength
    ? letter
    : letter === "ŉ"
      ? upper + rest[0]
      : upper + rest.join("").toLowerCase();
}
