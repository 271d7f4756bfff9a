/** Draws expressions in the part of Flink's SQL that pipeport takes. */
import type { Random } from "../random.js";

const words = (text: string) => text.split(";");

/** In a form, B is a boolean, R a test against numbers, W a whole number, N any number, T a text, and a small letter a leaf. */
const FORMS: Record<string, string[]> = {
  B: words(
    "{N} = {N};{N} <> {N};{N} < {N};{N} >= {N};{N} > {n};{N} <= {n};{T} = {T};{T} <> {t};{T} < {T};{T} >= {t};" +
      "{B} = {B};{B} AND {B};{B} OR {B};NOT {B};{B} IS TRUE;{B} IS NOT FALSE;{N} IS NULL;{T} IS NOT NULL;" +
      "{N} IS DISTINCT FROM {N};{T} IS NOT DISTINCT FROM {T};{N} BETWEEN {n} AND {n};{N} NOT BETWEEN {N} AND {N};" +
      "{N} NOT BETWEEN {n} AND {n};{R} AND {R};{R} OR {R};{R} OR {R} OR {B};" +
      "{T} BETWEEN {t} AND {t};{N} IN ({n}, {n});{N} NOT IN ({n}, {n}, {n});{N} IN ({n});{W} IN ({w}, {w}, {w});" +
      "{N} IN ({N}, {n});{T} IN ({t}, {t});{T} NOT IN ({t}, {t}, {t});{W} IN ({w}, NULL);CAST({W} AS BOOLEAN);" +
      "IF({B}, {B}, {B});COALESCE({B}, {B});CASE WHEN {R} THEN {B} ELSE {B} END",
  ),
  R: words(
    "{N} < {n};{N} <= {n};{N} > {n};{n} <= {N};{N} = {n};{N} <> {n};{N} BETWEEN {n} AND {n};{N} NOT IN ({n}, {n})",
  ),
  W: words(
    "{W} + {W};{W} - {w};{W} * {W};{W} / {W};MOD({W}, {W});{W} % {w};- {W};ABS({W});CHAR_LENGTH({T});" +
      "CAST({N} AS INT);CAST({N} AS BIGINT);CAST({N} AS SMALLINT);CAST({N} AS TINYINT);CAST({B} AS INT);" +
      "COALESCE({W}, {w});IF({B}, {W}, {W});IFNULL({W}, {W});ROUND({W}, -1);FLOOR({W})",
  ),
  N: words(
    "{W};{W};{W};{W};{W};{W};{N} + {N};{N} - {N};{N} * {N};{N} / {N};{N} * {n};{N} / {n};- {N};ABS({N});FLOOR({N});CEIL({N});" +
      "ROUND({N});ROUND({N}, 1);ROUND({N}, 2);SQRT({N});EXP({N});LN({N});LOG10({N});LOG2({N});LOG({N});LOG({n}, {N});" +
      "POWER({N}, {n});ATAN({N});TANH({N});ASIN({N});ATAN2({N}, {N});DEGREES({N});RADIANS({N});" +
      "CAST({N} AS DOUBLE);CAST({N} AS FLOAT);CAST({N} AS DECIMAL(12, 2));COALESCE({N}, {N});COALESCE({N}, {N}, {n});" +
      "IFNULL({N}, {N});NULLIF({N}, {N});GREATEST({N}, {N});LEAST({N}, {N}, {n});IF({B}, {N}, {N});" +
      "CASE WHEN {B} THEN {N} ELSE {N} END;CASE WHEN {B} THEN {n} WHEN {B} THEN {N} END;CASE {N} WHEN {n} THEN {n} ELSE {n} END",
  ),
  T: words(
    "UPPER({T});LOWER({T});TRIM({T});{T} || {T};CONCAT({T}, {T});IF({B}, {T}, {T});IF({B}, {t}, {t});" +
      "CASE WHEN {B} THEN {T} ELSE {t} END;CASE {T} WHEN {t} THEN {t} WHEN {t} THEN {t} END;COALESCE({T}, {T});" +
      "IFNULL({T}, {T});NULLIF({T}, {t});GREATEST({T}, {T});CAST({W} AS STRING);CAST({W} AS VARCHAR(2));" +
      "CAST({W} AS CHAR(4));CAST({T} AS VARCHAR(3));CAST({T} AS CHAR(4));CAST({T} AS CHAR);CAST({T} AS VARCHAR)",
  ),
};

const COLUMNS: Record<string, string[]> = {
  B: ["flag"],
  W: words("tiny;small;i;k;k;l"),
  N: words("x;x;x;y;y;f;f;i;k;l"),
  T: words("s;s;numeral"),
};
const LITERALS: Record<string, string[]> = {
  B: words("TRUE;FALSE"),
  W: words("0;1;2;3;7;-1;100;3000000000"),
  N: words("0;1;2;7;-1;100;0.1;0.5;1.5;2.5;-2.50;1e0;1e-1;2.5e0"),
  T: words("'a';'A';'ab';'abc';'a ';'';'Paris';'é';'42'"),
};

export const FLINK_COLUMNS = [...new Set(Object.values(COLUMNS).flat())];

/** The planner has rules of its own for an operand that comes twice, so operands are often used again. */
const REPEATS: Record<string, number> = { R: 0.8, B: 0.1, N: 0.1, W: 0.1, T: 0.1 };

/** The kinds of expression on which Flink has rules of its own. They are tried before any is drawn. */
export const KNOWN: readonly string[] = [
  "IF(x > 1, 'yes', 'no')",
  "IF(x < 1, 'low', s)",
  "CAST(s AS CHAR(4))",
  "CAST(i AS VARCHAR(2))",
  "f IN (0.1, 1.5)",
  "k IN (1.5, 7)",
  "COALESCE(f, 0.1)",
  "COALESCE(k, 1.5)",
  "NOT (x > 1)",
  "x > 0.5",
  "f * x",
  "f IS DISTINCT FROM y",
  "LEAST(0.1, f, 100)",
  "SQRT(x)",
  "COALESCE(y, 7 / k)",
  "IFNULL(y, 7 / k)",
  "f < 1e-1",
  "f <= 1e-1",
  "f = 1e-1",
  "f < y",
  "f BETWEEN 0e0 AND 1e-1",
  "i / -1",
  "l / -1",
  "tiny / CAST(-1 AS TINYINT)",
  "-x < 0.0",
  "s < numeral",
  "ATAN2(k, -x)",
  "ATAN2(-x, k)",
  "s >= 'a ' OR FALSE",
  "s = 'a ' OR x > 1",
  "s IN ('a ', 'b')",
  "CAST(IFNULL(s, 'A') AS VARCHAR(3))",
  "NULLIF(IFNULL(s, 'a'), 'abc')",
  "NULLIF(IFNULL(s, numeral), 'abc')",
  "CASE WHEN x > 1 THEN IFNULL(s, 'a') ELSE 'bcd' END",
  "CAST(COALESCE(s, 'A') AS VARCHAR(3))",
  "IF(x > 1, COALESCE(s, 'Paris'), s)",
  "f NOT BETWEEN 2 AND 1e-1",
  "x NOT BETWEEN -2.5 AND 1 + 1",
  "x BETWEEN -2.5 AND 1 + 1",
  "x < 1 OR x >= 1",
  "x < 1 OR x > 1",
  "IF(x > 1, IFNULL(s, 'Paris'), TRIM(s))",
  "IF(x > 1, TRIM(s), IFNULL(s, 'Paris'))",
  "IF(x > 1, IFNULL(s, 'Paris'), s)",
  "IF(x > 1, s, TRIM(s))",
  "CAST(x AS BIGINT)",
  "CAST(SQRT(0.5) AS FLOAT)",
  "IFNULL(f, f) >= f",
  "f >= f",
  "ATAN2(l, ROUND(f))",
  "POWER(y, 7 / k)",
  "CONCAT(s, CAST(7 / k AS STRING))",
  "LOG(y, 7 / k)",
  "f >= ASIN(f)",
  "CASE WHEN x < 1 THEN 1 WHEN x >= 1 THEN 1 ELSE 0 END",
  "CASE WHEN x < 1 THEN 1 WHEN x >= 1 THEN 2 END",
  "CASE WHEN x > 1 THEN FALSE ELSE TRUE END",
];

export function drawExpression(random: Random): string {
  const last: Record<string, string> = {};
  const drawn = (kind: string, depth: number): string => {
    const isLiteral = !Object.hasOwn(FORMS, kind);
    if (isLiteral || (depth === 0 && kind !== "R")) {
      const leaves = isLiteral || random.chance(0.15) ? LITERALS : COLUMNS;
      return random.pick(leaves[kind.toUpperCase()]);
    }
    const form = random.pick(FORMS[kind]);
    if (form === "{W}") return drawn("W", depth);
    // A condition is more often a comparison than a bare column.
    const depthOf = (inner: string) =>
      random.between(0, inner === "B" && kind !== "B" ? 1 : Math.max(0, depth - 1));
    const operand = (inner: string) => {
      const isRepeat = inner in last && inner in FORMS && random.chance(REPEATS[kind]);
      if (!isRepeat) last[inner] = drawn(inner, depthOf(inner));
      return last[inner];
    };
    return `(${form.replace(/\{(.)\}/g, (_, inner) => operand(inner))})`;
  };
  return drawn(random.pick(["B", "B", "N", "N", "N", "T"]), random.between(1, 2));
}
