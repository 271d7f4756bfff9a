/** Hostile values: limits of each type, ties, blanks, NaN and odd Unicode. */
import { parseSchema, type Schema } from "@pipeport/table";
import type { JsonRow } from "./oracle.js";
import type { Random } from "./random.js";

const words = (text: string) => text.split("|");

const DOUBLES = [
  0,
  1,
  -1,
  0.5,
  1.5,
  2.5,
  -2.5,
  0.1,
  0.3,
  1.005,
  0.125,
  3,
  8,
  10,
  100,
  1000,
  1e-7,
  1e7,
  123456.789,
  -41.25,
  2147483648,
  1e15,
  9.3e18,
  1e300,
  5e-324,
  Math.PI,
  "NaN",
  "Infinity",
  "-Infinity",
];
const INTS = [
  0, 1, -1, 2, 3, -3, 5, 7, 10, 12, 16, 31, 60, 100, 2024, 65536, 2147483647, -2147483648,
];
const TEXTS = words(
  "||a|A|abc|ab| a b |a,b,,c|a@b.org|Paris|LONDON|aaa|a-b_c.d|\tx\n|Straße|İstanbul|ΟΔΟΣ ΑΣ1Β|é|😀x|日本語|100%|null|k:1,j:2|true|N|YWJj|4f|79927398713|\0a",
);
const NUMERALS = words(
  "0|1|-1|42| 7 |+5|1.5|-0.25|.5|5.|1e3|1E-2|007|1,234.50|$1,234.50|2147483648|9223372036854775807|9007199254740993|12345678901234567890.5|NaN|inf|-Infinity|1d|0x1F|１２|1 2|abc|",
);
const TIMES = words(
  "2024-02-29|2023-02-29|2024-2-9|2024|2024-03|2024-03-10 02:30:00|2024-11-03T01:30:00|2021-12-31 23:59:59.999999|2020-01-01T00:00:00Z|2020-06-01 12:00:00+05:30|1969-12-31 23:59:59.5| 2020-01-01 |03/04/2021|31/12/1999 23:59:59|20200131|Jan 5, 2021|2020-13-01|2020-01-01 24:00:00|x|",
);
const DOCUMENTS = words(
  String.raw`{"a":1,"b":"x"}|{"a":[1,2,{"b":null}],"b":1.50}|{"a":{"b":"é\n"},"a":2}|[1,"a",[2]]|[{"a":1},{"a":"z"}]|{'a':true}|{"a":1e3} x|{"a":|{}|[]|"s"|7|null||{"a":"1","b":12345678901234567890}`,
);
const URLS = words(
  "https://example.org/a/b?x=1&y=2#top|http://u:p@Host.example:8080|ftp://10.0.0.1/f%20g|//example.org/p|/only/path?x=|mailto:a@example.org|http://a_b.example/|http://example.org/a b|http://é.example/é|file:///tmp/x|http://|a+b%21|%zz|",
);
const DAYS = words(
  "1970-01-01|1969-12-31|2000-02-29|2024-02-29|2023-02-28|2021-01-31|2020-12-31|2021-01-03|2024-03-10|2019-06-15|1900-03-01|9999-12-31",
);
const INSTANTS = words(
  "1970-01-01T00:00:00|1969-12-31T23:59:59.5|2024-03-10T07:00:00|2024-03-10T02:30:00|2024-11-03T05:30:00|2024-11-03T06:30:00|2024-02-29T12:34:56.789012|2021-01-31T23:59:59.999999|2020-12-31T15:00:00|2023-10-29T01:00:00.001|1950-06-01T00:00:00|2400-01-01T00:00:00.000001|9999-12-31T23:59:59.999999",
);

interface Column {
  readonly name: string;
  readonly type: string;
  draw(random: Random): unknown;
}

const among = (values: readonly unknown[]) => (random: Random) => random.pick(values);
const orNull = (draw: Column["draw"]) => (random: Random) =>
  random.chance(0.1) ? null : draw(random);
const arrayOf = (draw: Column["draw"]) => (random: Random) =>
  random.list(random.between(0, 4), () => orNull(draw)(random));
const double = (random: Random) =>
  random.chance(0.3) ? random.between(-99999, 99999) / 1000 : random.pick(DOUBLES);
const few = among(words("a|b|abc|A|"));
const small = among([0, 1, 2, 3, -1, 7]);

const KINDS: [names: string, type: string, draw: Column["draw"]][] = [
  ["flag", "boolean", among([true, false])],
  ["tiny", "byte", among([0, 1, -1, 3, 127, -128])],
  ["small", "short", among([0, 2, -7, 100, 32767, -32768])],
  ["i j", "integer", among(INTS)],
  ["k", "integer", small],
  [
    "l m",
    "long",
    among([
      ...INTS,
      1700000000,
      1700000000123,
      1700000000123456789n,
      1700000000123458289n,
      9007199254740993n,
      2n ** 63n - 1n,
      -(2n ** 63n),
    ]),
  ],
  ["f", "float", among([0, 1, -1.5, 0.1, 2.5, 16777216, 3.4e38, 1e-10, "NaN", "Infinity"])],
  ["x y", "double", double],
  ["price", "decimal(10,2)", among(words("0|1|-1|0.05|2.5|-2.5|1.01|19.99|1000|99999999.99"))],
  ["rate", "decimal(12,8)", among(words("0|0.00000001|0.5|-0.12345678|3|9999.99999999"))],
  [
    "wide",
    "decimal(38,10)",
    among(words("0|1|-7.25|0.0000000001|123456789.0123456789|-1234567890123456789012345678.5")),
  ],
  ["s Name", "string", among(TEXTS)],
  ["numeral", "string", among(NUMERALS)],
  ["time_text", "string", among(TIMES)],
  ["js", "string", among(DOCUMENTS)],
  ["url", "string", among(URLS)],
  ["d born", "date", among(DAYS)],
  ["ts seen", "timestamp", among(INSTANTS.map((instant) => `${instant}Z`))],
  ["bytes", "binary", among(words("|YWJj|AP8=|w6k="))],
  ["tags terms", "array<string>", arrayOf(few)],
  ["nums", "array<integer>", arrayOf(small)],
  ["xs", "array<double>", arrayOf(among([0, 1.5, -2, "NaN"]))],
  ["grid", "array<array<integer>>", arrayOf(arrayOf(small))],
  [
    "who",
    "struct<a:string,b:integer>",
    (random) => ({ a: orNull(few)(random), b: orNull(small)(random) }),
  ],
  [
    "pairs",
    "array<struct<a:string,b:integer>>",
    arrayOf((random) => ({ a: few(random), b: small(random) })),
  ],
  [
    "attrs",
    "map<string,integer>",
    (random) =>
      Object.fromEntries(
        random.list(random.between(0, 3), () => [few(random), orNull(small)(random)]),
      ),
  ],
];

export const COLUMNS: Column[] = KINDS.flatMap(([names, type, draw]) =>
  names.split(" ").map((name) => ({ name, type, draw: orNull(draw) })),
);

export function schemaOf(columns: readonly Column[]): Schema {
  return parseSchema(columns.map(({ name, type }) => `${name} ${type}`).join(", "));
}

export function drawRows(random: Random, columns: readonly Column[], count: number): JsonRow[] {
  return random.list(count, () =>
    Object.fromEntries(columns.map(({ name, draw }) => [name, draw(random)])),
  );
}

/** The columns that an expression names, and the first, so that there is one. */
export function columnsIn(expression: string, schema: Schema): Schema {
  return schema.filter(({ name }, at) => at === 0 || new RegExp(`\\b${name}\\b`).test(expression));
}

export const ZONES = words(
  "UTC|America/New_York|Asia/Kolkata|Europe/Paris|Australia/Lord_Howe|-03:30",
);

const quoted = (text: string) => `'${text.replace(/['\\]/g, "\\$&")}'`;

export const LITERALS: Record<string, string[]> = {
  boolean: words("true|false"),
  integer: words("0|1|1|2|2|3|-1|-2|4|5|10|16|256|2147483647"),
  long: words("0L|7L|1000000000L|9007199254740993"),
  double: words("0D|2D|10D|0.5D|-1.5D|1e-3|double('NaN')"),
  "decimal(10,2)": words("0.5|1.25|100.0|-0.001|3BD"),
  string: [...TEXTS, ...words("@|,|-|b|0|1.5|2024-3-1")].map(quoted),
  date: words("DATE '2020-02-29'|DATE '2024-03-10'"),
  timestamp: words("TIMESTAMP '2024-03-10 02:30:00'|TIMESTAMP '2020-01-31 00:00:00.5'"),
  timestamp_ntz: words("TIMESTAMP_NTZ '2024-03-10 02:30:00'|to_timestamp_ntz(ts)"),
  interval: words(
    "INTERVAL 1 DAY|INTERVAL 13 MONTHS|INTERVAL '-5' HOUR|INTERVAL '1 02:03:04.5' DAY TO SECOND|INTERVAL 2 YEARS|INTERVAL 90 MINUTES",
  ),
  void: ["NULL"],
};

const PATTERNS =
  String.raw`a b+ [a-c] \d+ \s+ \W , \. @ ^a c$ (a)(b)? (\w+)@(\w+) (?i)[A-Z] (a|b)* (?:(a)|b)+ (.)\1 (a*)* x? \p{Lu} (?iu)é ^\s*|\s*$ (?<=a). .`.split(
    " ",
  );

/** The texts that mean something to a function, by its name. */
const MEANINGFUL: [RegExp, string[]][] = [
  [/regexp|rlike|^split$/, [...PATTERNS, "$1", "<$0>", ""]],
  [/like/, words("a%|%b%|_|a_c|%|100\\%|%É%")],
  [/utc|timezone|make_timestamp/, ZONES],
  [
    /trunc|extract|date_?part|timestamp(add|diff)/,
    words(
      "YEAR|quarter|MM|month|week|DAY|hour|minute|second|millisecond|microsecond|DOW|doy|yearofweek",
    ),
  ],
  [/next_day/, words("Mo|FRIDAY|sun|x")],
  [
    /date|time/,
    words(
      "yyyy-MM-dd|MM/dd/yyyy|dd/MM/yyyy HH:mm:ss|yyyyMMdd|yyyy-MM|MMM d, yyyy|EEEE|E MMMM|h:mm a|yy D Q|yyyy-MM-dd HH:mm:ss.SSSSSS|yyyy-MM-dd'T'HH:mm:ssXXX|HH Z",
    ),
  ],
  [
    /from_json/,
    words(
      "a INT|a STRING, b DOUBLE|a ARRAY<INT>|a BOOLEAN, b BIGINT|MAP<STRING,STRING>|ARRAY<STRING>",
    ),
  ],
  [/json/, words("$|$.a|$.b|$.a.b|$.a[1]|$[0]|$[*].a|$.a[*]|$['a']|a")],
  [/url/, words("HOST|PATH|QUERY|REF|PROTOCOL|FILE|AUTHORITY|USERINFO|x")],
  [/to_number/, words("999|$9,999.99|S9.99|000|9,999.99MI")],
  [
    /to_(var)?char/,
    words(
      "999|$9,999.99|S9.99|000|9,999.99MI|MI90.9|99,999.PR|$099D0S|S$999|.99|yyyy-MM|hex|base64|utf-8",
    ),
  ],
  [/format_string|printf/, words("%s|%d|%03d|%5s;%-4s;|%.2f|%,.1f|%e|%x|%+d%%|%b|%2$s%1$S")],
  [/code$/, words("UTF-8|utf-16|UTF-16BE|ISO-8859-1|US-ASCII")],
  [/to_binary/, words("hex|base64|utf-8")],
  [/struct|\[\]|element_at/, words("a|b|B")],
  [/mask|pad|trim|split_part|substring_index/, words("a|,|@|-|ab|0")],
];

export function literalsFor(name: string): string[] | undefined {
  return MEANINGFUL.find(([names]) => names.test(name))?.[1].map(quoted);
}
