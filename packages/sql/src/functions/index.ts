import { parseType, types } from "@pipeport/table";
import { sqlTypeName } from "../syntax/column-name.js";
import { constantOf } from "../value.js";
import { ARITHMETIC } from "./arithmetic.js";
import { ARRAYS_BY_ROW } from "./array-rows.js";
import { ARRAYS } from "./arrays.js";
import { BITS } from "./bits.js";
import { COMPARISONS } from "./comparisons.js";
import { DATE_FIELDS } from "./date-fields.js";
import { DATES } from "./dates.js";
import { ENCODINGS } from "./encodings.js";
import { type FunctionTable, generic, macro } from "./function.js";
import { HASHING } from "./hashes.js";
import { JSON_FUNCTIONS } from "./json.js";
import { LAMBDAS } from "./lambdas.js";
import { LETTER_CASE } from "./letter-case.js";
import { LOGIC } from "./logic.js";
import { MAPS } from "./maps.js";
import { MATHS } from "./maths.js";
import { MEMBERS } from "./members.js";
import { NUMBER_FORMATS } from "./number-formats.js";
import { PATTERNS } from "./patterns.js";
import { PRINTING } from "./printing.js";
import { ROUNDING } from "./rounding.js";
import { STRINGS } from "./strings.js";
import { SUBSTRINGS } from "./substrings.js";
import { TIMES_FROM_PARTS } from "./time-parts.js";
import { TIMESTAMPS } from "./timestamps.js";
import { URLS } from "./urls.js";
import { WORDS } from "./words.js";

const CASTS =
  "boolean tinyint smallint int bigint float double decimal string date timestamp binary".split(
    " ",
  );

export const SQL_FUNCTIONS: FunctionTable = {
  ...ARITHMETIC,
  ...ROUNDING,
  ...MATHS,
  ...BITS,
  ...COMPARISONS,
  ...LOGIC,
  ...STRINGS,
  ...LETTER_CASE,
  ...SUBSTRINGS,
  ...PATTERNS,
  ...WORDS,
  ...PRINTING,
  ...NUMBER_FORMATS,
  ...ENCODINGS,
  ...HASHING,
  ...URLS,
  ...JSON_FUNCTIONS,
  ...DATE_FIELDS,
  ...DATES,
  ...TIMESTAMPS,
  ...TIMES_FROM_PARTS,
  ...ARRAYS,
  ...ARRAYS_BY_ROW,
  ...MAPS,
  ...MEMBERS,
  ...LAMBDAS,
  ...Object.fromEntries(
    CASTS.map((name) => [
      name,
      macro(1, 1, ([operand]) => ({ kind: "cast", operand, type: parseType(name), tries: false })),
    ]),
  ),
  typeof: generic(1, 1, ([{ type }]) => ({
    gives: types.string,
    order: { probesFrom: 0 },
    lower: () => constantOf(types.string, sqlTypeName(type)),
  })),
};

const AGGREGATE =
  /^(sum|count(_.*)?|avg|mean|(min|max)(_by)?|median|mode|(first|last|any)(_value)?|corr|covar_.*|std|stddev.*|var(iance|_.*)|collect_.*|(approx_)?percentile.*|approx_count_distinct|skewness|kurtosis|.*_agg)$/;
const GENERATOR = /^((pos)?explode(_outer)?|inline(_outer)?|stack|json_tuple)$/;
const UNSTEADY =
  /^(rand.*|uniform|uuid|now|shuffle|curdate|localtimestamp|current_.*|monotonically_increasing_id|spark_partition_id|input_file_.*)$/;

/** What a name is that is not in a dialect's table, and why it is not. */
export function describeUnknown(name: string): string {
  if (Object.hasOwn(SQL_FUNCTIONS, name)) return `${name}, which pipeport has only for Spark's SQL`;
  if (AGGREGATE.test(name)) return `the aggregate ${name}, which is not row by row`;
  if (GENERATOR.test(name))
    return `the generator ${name}, which does not give one value for each row`;
  if (UNSTEADY.test(name)) return `${name}, whose value differs from run to run`;
  return `${name}, which is a UDF or a function that pipeport lacks`;
}
