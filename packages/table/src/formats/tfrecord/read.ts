import { isUtf8 } from "node:buffer";
import { InputError } from "@pipeport/errors";
import { ColumnNames } from "../../column-names.js";
import type { Input } from "../../io/input.js";
import type { ReadOptions } from "../../read-options.js";
import { type DataType, type Schema, types } from "../../schema.js";
import { toSchema } from "../../schema-json.js";
import { type Decoded, decodedFrom } from "../decoded.js";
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
  return {
    names,
    namesMayGrow: first && (isWhole ? "in other parts" : "in later rows"),
    sampled: () => columns,
    lossless: () => columns,
    async *batches(schema) {
      for (let block = first; block; block = await nextBlock()) {
        yield toTable(block, schema, new ColumnNames([...names], source));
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

function toTable({ offsets, examples }: Block, schema: Schema, names: ColumnNames): Decoded {
  const columns = schema.map(({ name, type }): [string, unknown[]] => {
    const key = names.names[names.position(name) ?? -1] ?? name;
    return [name, examples.map((example) => cellOf(example.get(key), type))];
  });
  const place = (row: number): string => `${names.source}, offset ${offsets[row]}`;
  return decodedFrom(schema, new Map(columns), new Map(), examples.length, place);
}

/** Every feature is a list. For a scalar column, an empty one is null, and a long one a fault. */
function cellOf(feature: Feature | undefined, type: DataType): unknown {
  if (!feature) return null;
  const { values } = feature;
  const isList = type.kind === "array" || type.kind === "vector" || values.length > 1;
  return isList ? values : (values[0] ?? null);
}
