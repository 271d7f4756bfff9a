/** The settings of a Spark session that can change a row's answer, beside its zone and ANSI mode. */

import type { DataType } from "@pipeport/table";
import type { Flag, Use } from "./uses.js";

/** A key is given without `spark.sql.`, and a value in lower case. */
type Setting = readonly [key: string, value: string];
type Followed = readonly [...Setting, flag: Flag, isOn: boolean, onlyIfAnsiIs?: boolean];
/** It is refused where the statement's text, or something that it uses, passes the test. */
type Refused = readonly [...Setting, test: RegExp | UseTest, onlyIfAnsiIs?: boolean];
type UseTest = (use: Use) => boolean;

/** Each of these gives the session a rule of another release. */
export const FOLLOWED: readonly Followed[] = [
  ["chunkBase64String.enabled", "false", "wrapsBase64", false],
  ["icu.caseMappings.enabled", "false", "hasJavaLetterCase", true],
  ["legacy.consecutiveStringLiterals.enabled", "true", "doublesQuotes", false],
  ["legacy.decimal.retainFractionDigitsOnTruncate", "true", "keepsDecimalScale", true],
  ["legacy.literal.pickMinimumPrecision", "false", "countsLiteralDigits", false],
  ["legacy.negativeIndexInArrayInsert", "true", "insertsBeforeLast", true],
  ["legacy.timeParserPolicy", "corrected", "throwsForLooseTimes", false],
  ["legacy.timeParserPolicy", "exception", "throwsForLooseTimes", true],
  ["legacy.truncateForEmptyRegexSplit", "true", "dropsRestOfSplit", true],
  ["legacy.typeCoercion.datetimeToString.enabled", "true", "comparesTimesAsText", true, false],
  ["variable.substitute", "false", "substitutesVariables", false],
];

const ARITHMETIC = /^([-+*/%]|div|p?mod|try_(add|subtract|multiply|divide|mod))$/;
/** A backslash, or a quote that is doubled inside a text. */
const ESCAPE = /\\|''(?<=^(?:[^']*'[^']*')*[^']*'[^']*'')|\w""/;
const readsJson = calls(/^from_json$/);
const makesMap = calls(/^(map|map_from_\w+|map_concat|str_to_map|transform_keys)$/);
const recodes = calls(/^(encode|decode bytes|(try_)?to_binary|to_(var)?char)$/, hasBytes);

export const REFUSED: readonly Refused[] = [
  ["analyzer.preferColumnOverLcaInArrayIndex", "false", /\[/],
  ["ansi.doubleQuotedIdentifiers", "true", /"/, true],
  ["decimalOperations.allowPrecisionLoss", "false", calls(ARITHMETIC, fillsDecimal)],
  ["function.concatBinaryAsString", "true", calls(/^(concat|\|\|)$/, hasBytes)],
  ["function.eltOutputAsString", "true", calls(/^elt$/, hasBytes)],
  ["json.enableExactStringParsing", "false", readsJson],
  ["json.enablePartialResults", "false", readsJson],
  ["jsonGenerator.ignoreNullFields", "false", calls(/^to_json$/)],
  ["legacy.allowNegativeScaleOfDecimal", "true", /\d\.?e\+?\d+bd/i],
  ["legacy.allowNullComparisonResultInArraySort", "true", calls(/^array_sort$/)],
  ["legacy.allowZeroIndexInFormatString", "true", calls(/^(format_string|printf)$/)],
  ["legacy.castComplexTypesToString.enabled", "true", printsCollection],
  ["legacy.codingErrorAction", "true", recodes],
  ["legacy.createEmptyCollectionUsingStringType", "true", /\b(array|map)\s*\(\s*\)/i],
  ["legacy.disableMapKeyNormalization", "true", makesMap],
  ["legacy.exponentLiteralAsDecimal.enabled", "true", /\b[\d.]+e[-+]?\d+/i],
  ["legacy.followThreeValuedLogicInArrayExists", "false", calls(/^exists$/)],
  ["legacy.fromDayTimeString.enabled", "true", hasInterval],
  ["legacy.interval.enabled", "true", hasInterval],
  ["legacy.javaCharsets", "true", recodes],
  ["legacy.json.allowEmptyString.enabled", "true", readsJson],
  ["legacy.json.enableDateTimeParsingFallback", "false", readsJson],
  ["legacy.json.enableDateTimeParsingFallback", "true", readsJson],
  ["legacy.lpadRpadAlwaysReturnString", "true", calls(/^[lr]pad$/, hasBytes)],
  // Spark 4 appends by inserting at -1.
  ["legacy.negativeIndexInArrayInsert", "true", calls(/^array_append$/)],
  ["legacy.sizeOfNull", "false", calls(/^(size|cardinality)$/), false],
  ["legacy.timeParserPolicy", "legacy", hasTimePattern],
  ["mapKeyDedupPolicy", "last_win", makesMap],
  ["mapZipWithUsesJavaCollections", "false", calls(/^map_zip_with$/)],
  ["parser.escapedStringLiterals", "true", ESCAPE],
  ["parser.quotedRegexColumnNames", "true", /`/],
  ["preserveCharVarcharTypeInfo", "true", /\b(var)?char\s*\(\s*\d/i],
  ["timestampNanosTypes.enabled", "true", /:\d\d\.\d{7}/],
  ["timestampType", "timestamp_ntz", namesTimestamp],
];

function calls(names: RegExp, also: UseTest = () => true): UseTest {
  return (use) => names.test(use.name) && also(use);
}

function typesIn({ operands, gives }: Use): DataType[] {
  return [...operands, gives];
}

function hasBytes(use: Use): boolean {
  return typesIn(use).some(({ kind }) => kind === "binary");
}

function hasInterval(use: Use): boolean {
  return typesIn(use).some((type) => type.kind === "other" && type.name.startsWith("interval"));
}

/** Digits are given up only where a result would need more than a decimal has. */
function fillsDecimal({ gives }: Use): boolean {
  return gives.kind === "decimal" && gives.precision === 38;
}

function printsCollection({ name, operands: [from], gives }: Use): boolean {
  const isCollection = from?.kind === "array" || (from?.kind === "other" && from.name !== "void");
  return name === "cast" && isCollection && gives.kind === "string";
}

/** A date is cast to text by a pattern too, and a timestamp is not. */
function hasTimePattern({ name, operands, gives }: Use): boolean {
  if (name === "cast") return operands[0].kind === "date" && gives.kind === "string";
  const isOfTime = ["date", "timestamp"].includes(operands[0]?.kind);
  if (/^(try_)?to_(date|timestamp\w*)$/.test(name)) return operands.length > 1 && !isOfTime;
  if (/unix_timestamp$/.test(name)) return !isOfTime;
  if (/^to_(var)?char$/.test(name)) return isOfTime;
  return /^(date_format|from_unixtime|(from|to)_json)$/.test(name);
}

/** Where the statement says "timestamp", and not of which kind. */
function namesTimestamp({ name, gives, isImplied }: Use): boolean {
  const isSpelled = /^(cast|literal|(try_)?(to|make)_timestamp)$/.test(name) && !isImplied;
  const isInstant = gives.kind === "timestamp" && !("isLocal" in gives);
  return name === "from_json" || (isSpelled && isInstant);
}
