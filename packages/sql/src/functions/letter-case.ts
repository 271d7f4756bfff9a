/** Lower, upper and title case. */

import { ops, regex, withSigmas } from "@pipeport/plan";
import { types } from "@pipeport/table";
import type { Context, Session } from "../context.js";
import { reduced } from "../lists.js";
import { type RowFunction, rowWise } from "../rows/row-wise.js";
import { arrayOf } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { constantOf, text, type Value, type Values, valued } from "../value.js";
import { type Exactly, withExactFallback } from "../wide.js";
import { byRow, type FunctionTable, STRING, typed } from "./function.js";

const { string } = types;
const lower = typed([string], string, ([a], context) => lowered(a, context));
const upper = typed([string], string, ([a]) => text(ops.upper(a.value)));

export const LETTER_CASE = {
  lower,
  lcase: lower,
  upper,
  ucase: upper,
  initcap: byRow([STRING], string, ([a], session) => capitalized(a, session), inTitleCase),
} satisfies FunctionTable;

const SIGMA_IN_DOUBT = regex.parseJavaPattern("[^ ][^a-zA-ZΆ-ώ ]Σ|Σ[^a-zA-ZΆ-ώ ][^ ]");
/** A word's first letter whose title case is not its upper case: ß, ǆ, ﬁ and their like. */
const ODD_INITIAL = regex.parseJavaPattern(
  String.raw`(?:^| )[ßŉ\u01c4-\u01cc\u01f0-\u01f3ΐΰև\u10d0-\u10ff\u1c90-\u1cbf\u1e96-\u1e9e\u1f50-\u1fff\ufb00-\ufb17]`,
);

/** The plan makes a Σ a ς by Java's rule, which Unicode's differs from beside some marks. */
function lowered(a: Value, context: Context): Value {
  const plain = text(ops.lower(a.value));
  if (context.flags.has("hasJavaLetterCase")) return plain;
  const rows = ops.matches(a.value, SIGMA_IN_DOUBT);
  const reason = "a file cannot tell whether this Σ ends a word";
  const exactly = (exact: Context): Value => rowWise([a], string, exact, inLowerCase);
  return withExactFallback(context, { rows, reason }, () => plain, exactly);
}

const inLowerCase: RowFunction = ([given]) => String(given).toLowerCase();

function inTitleCase([a]: Values, context: Context, exactly: Exactly): Value {
  const isJava = context.flags.has("hasJavaLetterCase");
  const rows = ops.matches(a.value, regex.either(ODD_INITIAL, SIGMA_IN_DOUBT));
  const plain = (inner: Context): Value => {
    const whole = isJava ? ops.lower(a.value) : a.value;
    const words = valued(arrayOf(string), ops.splitAll(whole, regex.literal(" ")), a.missing);
    return reduced(words, constantOf(string, ""), inner, (soFar, word, { value: at }) => {
      const first = ops.substring(word.value, 0, 1);
      const start = ops.length(ops.lower(first));
      const rest = ops.slice(ops.lower(word.value), start, ops.constant(Infinity));
      return text(
        ops.join(soFar.value, ops.choose(ops.greater(at, 0), " ", ""), ops.upper(first), rest),
      );
    });
  };
  const reason = "a file cannot give the title case of such a letter";
  return withExactFallback(context, { rows, reason }, plain, exactly);
}

/** Unicode's rule takes the title case of a word's own first letter, and Java's that of its lower case. */
function capitalized(given: string, { flags }: Session): string {
  const isJava = flags.has("hasJavaLetterCase");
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
