import { existsSync } from "node:fs";
import { InputError, quote } from "@pipeport/errors";
import { readText } from "@pipeport/files";
import { parseConf } from "@pipeport/plan";
import type { ScorerOptions, Source } from "@pipeport/runtime";
import {
  checkSignature,
  type FeatureNames,
  named,
  openSource,
  sampleOfFile,
} from "@pipeport/runtime";
import {
  EPOCH_UNITS,
  parseSchema,
  type ReadOptions,
  type Schema,
  sessionZone,
} from "@pipeport/table";
import type { InferredOptionTypes, Options } from "yargs";
import { loadPlugins } from "./plugins.js";
import { warn } from "./print.js";

/** A flag that takes one string. yargs would make a list of one that is given twice. */
export function single(describe: string) {
  const coerce = (value: string | string[]): string =>
    Array.isArray(value) ? value[value.length - 1] : value;
  return { type: "string", requiresArg: true, describe, coerce } as const satisfies Options;
}

export function numeric(describe: string) {
  return { type: "number", requiresArg: true, describe } as const satisfies Options;
}

export function repeatable(describe: string) {
  return { type: "string", array: true, requiresArg: true, describe } as const satisfies Options;
}

export const MODELS = {
  type: "string",
  array: true,
  demandOption: true,
  describe:
    "A saved pipeline's folder or zip, a SavedModel, or a .pmml or .onnx file. Pipelines are joined in order",
} as const;

export const JSON_FLAG = { json: { type: "boolean", describe: "Report as JSON" } } as const;

/** The flags that say how a model is read. */
export const MODEL_FLAGS = {
  schema: single("The input columns: a file of Spark's schema JSON, or 'name type, ...'"),
  sample: single("A file of rows to take the input types from, where there is no schema"),
  select: repeatable("An output column, intermediate or final. May repeat"),
  signature: single("SavedModel: the signature [default: serving_default, or the only one]"),
  tags: single("SavedModel: the tags of its graph, as a,b [default: serve]"),
  plugin: repeatable("An ES module that exports stages of your own. May repeat"),
  "stand-in": repeatable("UID=SQL: a statement over __THIS__ in the place of a stage. May repeat"),
  ansi: {
    type: "boolean",
    describe: "Spark's session had ANSI mode on, or --no-ansi",
  },
  "time-zone": single("Spark's session time zone, such as Europe/Paris"),
  conf: repeatable("KEY=VALUE: another setting of Spark's session. May repeat"),
  "harmless-param": repeatable(
    "An unknown param that changes no answer: NAME or UID.NAME. May repeat",
  ),
  "input-vectors": {
    choices: ["dense", "sparse"],
    describe: "How the engine holds the input vectors, for the stages to which that matters",
  },
} as const;

/** The flags that name what a model fitted on a LibSVM file knows only by position. */
export const NAMING_FLAGS = {
  "feature-names": single("A column for each slot of the model's vector: a,b,c"),
  label: single("The label and its classes: Species=setosa,versicolor,virginica"),
} as const;

/** The flags that say how a file of rows is read. */
export const ROW_FLAGS = {
  "input-format": single(
    "csv, tsv, jsonl, parquet, arrow, xlsx, libsvm or tfrecord [default: as it shows]",
  ),
  encoding: single("Of a text file with no byte-order mark [default: UTF-8]"),
  "date-order": { choices: ["dmy", "mdy"], describe: "What comes first in 01/02/2024" },
  "epoch-unit": {
    choices: EPOCH_UNITS,
    describe: "What a number counts since 1970 [default: days for a date, s for a timestamp]",
  },
  sheet: single("Excel: the sheet [default: the one that has the model's columns]"),
  delimiter: single("CSV: the character between fields [default: , ; | or tab, as fits]"),
  decimal: { choices: [".", ","], describe: "CSV: the decimal mark" },
  escape: { choices: ['"', "\\"], describe: "CSV: what comes before a quote inside quotes" },
  header: { type: "boolean", describe: "CSV: --no-header takes the columns from --schema" },
  "null-value": repeatable("CSV: a text that stands for null in any column. May repeat"),
  verbatim: {
    type: "boolean",
    describe:
      "Take spaces after a delimiter, and empty rows or totals at the end, as data. --no-verbatim leaves them out, and # lines too",
  },
  "num-features": numeric("LibSVM: the vector's size [default: the model's]"),
  "vector-type": { choices: ["sparse", "dense"], describe: "LibSVM: how vectors are held" },
  "schema-hint": {
    ...single("TFRecord: the types of some features, as struct<image:array<float>>"),
    alias: "schema_hint",
  },
  "zero-based": { type: "boolean", describe: "LibSVM: the file counts its indices from 0" },
} as const;

type ModelFlags = InferredOptionTypes<typeof MODEL_FLAGS>;
type NamingFlags = InferredOptionTypes<typeof NAMING_FLAGS>;
type RowFlags = InferredOptionTypes<typeof ROW_FLAGS>;

export function readOptions(flags: Partial<RowFlags & Pick<ModelFlags, "time-zone">>): ReadOptions {
  return {
    timeZone: flags["time-zone"],
    format: flags["input-format"],
    encoding: flags.encoding,
    dateOrder: flags["date-order"],
    epochUnit: flags["epoch-unit"],
    sheet: flags.sheet,
    delimiter: flags.delimiter,
    decimal: flags.decimal,
    escape: flags.escape,
    header: flags.header,
    nullValues: flags["null-value"],
    verbatim: flags.verbatim,
    warn: (message) => warn([message]),
    numFeatures: flags["num-features"],
    vectorType: flags["vector-type"],
    schemaHint: flags["schema-hint"] ? schemaFrom(flags["schema-hint"]) : undefined,
    zeroBased: flags["zero-based"],
  };
}

export async function modelOptions(
  flags: Partial<ModelFlags & RowFlags>,
): Promise<ScorerOptions & { schema?: Schema }> {
  return {
    schema: flags.schema === undefined ? undefined : schemaFrom(flags.schema),
    sample:
      flags.sample === undefined
        ? undefined
        : await sampleOfFile(flags.sample, { ...sampleOptions(flags), isForTypes: true }),
    select: flags.select,
    signature: flags.signature,
    tags: flags.tags?.split(","),
    ansi: flags.ansi,
    timeZone: flags["time-zone"] && sessionZone(flags["time-zone"]).id,
    conf: flags.conf && parseConf(flags.conf),
    inputVectors: flags["input-vectors"],
    harmlessParams: flags["harmless-param"],
    standIns: flags["stand-in"] && Object.fromEntries(flags["stand-in"].map(standIn)),
    stages: await loadPlugins(flags.plugin ?? []),
  };
}

function standIn(given: string): [uid: string, statement: string] {
  const [, uid, statement] = /^([^=\s]+)\s*=(.+)$/s.exec(given) ?? [];
  if (!uid) throw new InputError(`--stand-in takes UID=SQL, not ${quote(given)}.`);
  return [uid, statement];
}

/** A sample is spelled as the input is, but has its own format and header. */
export function sampleOptions(flags: Partial<RowFlags>): ReadOptions {
  return { ...readOptions(flags), format: undefined, header: undefined };
}

function schemaFrom(given: string): Schema {
  const isText = !existsSync(given) && /[\s:<{]/.test(given) && !/\.(json|txt|ddl)$/i.test(given);
  return isText ? parseSchema(given) : parseSchema(readText(given), given);
}

export function featureNames(flags: NamingFlags): FeatureNames {
  const [, name, classes] = /^([^=]*)(?:=(.*))?$/s.exec(flags.label ?? "") ?? [];
  return {
    featureNames: flags["feature-names"]?.split(",").map((feature) => feature.trim()),
    label: name ? { name, classes: classes?.split(",") ?? [] } : undefined,
  };
}

export async function openModel(
  flags: ModelFlags & NamingFlags & { model: string[] },
  more: ScorerOptions = {},
): Promise<{ source: Source; options: ScorerOptions }> {
  const options = await modelOptions(flags);
  const source = await openSource(flags.model, { ...options, ...more });
  checkSignature(source, options);
  return named(source, { ...options, ...featureNames(flags) });
}
