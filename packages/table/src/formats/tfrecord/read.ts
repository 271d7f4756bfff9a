import { isUtf8 } from "node:buffer";
import { InputError, quote } from "@pipeport/errors";
import { ColumnNames, foldName } from "../../column-names.js";
import type { Input } from "../../io/input.js";
import { checkAllKept } from "../../kept.js";
import { givenNotation, type Notation } from "../../notation.js";
import type { ReadOptions } from "../../read-options.js";
import {
  type DataType,
  describeType,
  type Field,
  isIntegral,
  isNumeric,
  type Schema,
  types,
} from "../../schema.js";
import { toSchema } from "../../schema-json.js";
import { type Decoded, decodedBy } from "../decoded.js";
import type { OpenFile } from "../format.js";
import { decodeExample, type Example, type Feature } from "./example.js";
import { type FramedRecord, recordBlocks } from "./records.js";

const BLOCK_BYTES = 1 << 20;

interface Block {
  readonly offsets: readonly number[];
  readonly examples: readonly Example[];
}

export async function openTfRecord(input: Input, options: ReadOptions): Promise<OpenFile> {
  const { bytes, source } = input;
  const records = recordBlocks(bytes, source, Math.max(options.sampleBytes ?? 0, BLOCK_BYTES));
  const names = new Set<string>();
  const nextBlock = async (): Promise<Block | undefined> => {
    const { value } = await records.next();
    const block: Block | undefined = value && decodeBlock(value, source);
    for (const example of block?.examples ?? []) for (const name of example.keys()) names.add(name);
    return block;
  };
  const first = await nextBlock();
  const isWhole = !bytes.isLive && (await bytes.peek(1)).length === 0;
  const hint = options.schemaHint === undefined ? [] : toSchema(options.schemaHint);
  const guessed = [...names]
    .filter((name) => !hint.some((field) => field.name === name))
    .sort()
    .map((name) => ({ name, type: typeOf(first?.examples ?? [], name) }));
  const columns = [...hint, ...guessed];
  const notation = givenNotation(options);
  return {
    names,
    namesMayGrow: first && (isWhole ? "in other parts" : "in later rows"),
    sampled: () => columns,
    notation,
    kept(name, _keeping, earlier) {
      const own = columns.find((field) => foldName(field.name) === foldName(name));
      return { name, type: earlier ?? own?.type ?? types.string };
    },
    async *batches(schema, keepsAll) {
      for (let block = first; block; block = await nextBlock()) {
        if (keepsAll) checkAllKept(names, schema, () => source);
        yield toTable(block, schema, new ColumnNames([...names], source), notation);
      }
    },
  };
}

function decodeBlock(records: readonly FramedRecord[], source: string): Block {
  const examples = records.map(({ offset, content }) => {
    try {
      return decodeExample(content);
    } catch {
      throw new InputError(`${source}: the record at offset ${offset} is not a tf.Example.`);
    }
  });
  return { offsets: records.map(({ offset }) => offset), examples };
}

/** A feature is an array if any record has several values, and text if all its bytes are UTF-8. */
function typeOf(examples: readonly Example[], name: string): DataType {
  const features = examples.flatMap((example) => example.get(name) ?? []);
  const isText = features.every(({ kind, values }) => kind !== "bytes" || values.every(isUtf8));
  const elements = {
    bytes: isText ? types.string : types.binary,
    float: types.float,
    int64: types.long,
  };
  const element = elements[features[0]?.kind ?? "bytes"];
  return features.some(({ values }) => values.length > 1) ? { kind: "array", element } : element;
}

function toTable(
  { offsets, examples }: Block,
  schema: Schema,
  names: ColumnNames,
  notation: Notation,
): Decoded {
  const place = (row: number): string => `${names.source}, offset ${offsets[row]}`;
  const valuesOf = ({ name, type, isKept }: Field): unknown[] => {
    const key = names.names[names.position(name) ?? -1] ?? name;
    const changed = isKept ? examples.findIndex((example) => !holds(type, example.get(key))) : -1;
    if (changed < 0) return examples.map((example) => cellOf(example.get(key), type));
    throw new InputError(
      `${place(changed)}: the kept feature ${quote(name)} is not the ${describeType(type)} that ` +
        "it was taken for. Give its type with --schema-hint.",
    );
  };
  return decodedBy(schema, valuesOf, { rowCount: examples.length, place, notation });
}

/** Whether a column of the type is of the feature's own kind. */
function holds(type: DataType, feature: Feature | undefined): boolean {
  if (!feature?.values.length) return true;
  if (type.kind === "array") return holds(type.element, feature);
  if (isIntegral(type) || type.kind === "boolean") return feature.kind === "int64";
  return feature.kind === (isNumeric(type) || type.kind === "vector" ? "float" : "bytes");
}

/** Every feature is a list. For a scalar column, an empty one is null, and a long one a fault. */
function cellOf(feature: Feature | undefined, type: DataType): unknown {
  if (!feature) return null;
  const { values } = feature;
  const isList = type.kind === "array" || type.kind === "vector" || values.length > 1;
  return isList ? values : (values[0] ?? null);
}
