import protobuf from "protobufjs/minimal.js";

/** One feature of a tf.Example. An integer is a bigint only where a number cannot hold it. */
export type Feature =
  | { readonly kind: "bytes"; readonly values: Uint8Array[] }
  | { readonly kind: "float"; readonly values: number[] }
  | { readonly kind: "int64"; readonly values: (number | bigint)[] };

/** A feature that is named but has no kind is undefined. */
export type Example = ReadonlyMap<string, Feature | undefined>;

const FIELDS = { bytes: 1, float: 2, int64: 3 } as const;
const [FEATURES, FEATURE_LISTS] = [1, 2];
const DELIMITED = 2;

/** Each field's number and content. That of a list of numbers is the same, packed or not. */
function fieldsOf(bytes: Buffer): [number, Buffer][] {
  const fields: [number, Buffer][] = [];
  for (const reader = new protobuf.Reader(bytes); reader.pos < reader.len; ) {
    const tag = reader.uint32();
    const length = (tag & 7) === DELIMITED ? reader.uint32() : undefined;
    const start = reader.pos;
    if (length === undefined) reader.skipType(tag & 7);
    else reader.skip(length);
    fields.push([tag >>> 3, bytes.subarray(start, reader.pos)]);
  }
  return fields;
}

function contentsOf(bytes: Buffer, id: number): Buffer[] {
  return fieldsOf(bytes).flatMap(([own, content]) => (own === id ? [content] : []));
}

/**
 * Throws for bytes that are no message. Of a tf.SequenceExample, each feature list is one feature,
 * with its steps end to end.
 */
export function decodeExample(bytes: Buffer): Example {
  const example = new Map<string, Feature | undefined>();
  for (const [id, group] of fieldsOf(bytes)) {
    if (id !== FEATURES && id !== FEATURE_LISTS) continue;
    for (const entry of contentsOf(group, 1)) {
      const parts = new Map(fieldsOf(entry));
      const value = parts.get(2) ?? Buffer.of();
      const steps = id === FEATURES ? [value] : contentsOf(value, 1);
      example.set(String(parts.get(1) ?? ""), decodeFeature(steps));
    }
  }
  return example;
}

function decodeFeature(steps: readonly Buffer[]): Feature | undefined {
  const lists = steps.flatMap((step) => fieldsOf(step).slice(-1));
  if (lists.length === 0) return undefined;
  const [[kind]] = lists;
  if (lists.some(([id]) => id !== kind)) throw new Error("a feature list has two kinds");
  return decodeList(
    kind,
    lists.flatMap(([, list]) => contentsOf(list, 1)),
  );
}

function decodeList(id: number, contents: Buffer[]): Feature | undefined {
  if (id === FIELDS.bytes) {
    return { kind: "bytes", values: contents.map((content) => new Uint8Array(content)) };
  }
  const reader = new protobuf.Reader(contents.length === 1 ? contents[0] : Buffer.concat(contents));
  const all = <Item>(next: () => Item): Item[] => {
    const items: Item[] = [];
    while (reader.pos < reader.len) items.push(next());
    return items;
  };
  if (id === FIELDS.float) return { kind: "float", values: all(() => reader.float()) };
  if (id !== FIELDS.int64) return undefined;
  const values = all(() => {
    const { low, high } = reader.int64();
    const value = high * 2 ** 32 + (low >>> 0);
    return Number.isSafeInteger(value) ? value : (BigInt(high) << 32n) + BigInt(low >>> 0);
  });
  return { kind: "int64", values };
}

export function encodeExample(example: ReadonlyMap<string, Feature>): Uint8Array {
  const writer = protobuf.Writer.create();
  const tagged = (id: number): protobuf.Writer => writer.uint32((id << 3) | DELIMITED);
  const within = (id: number, fill: () => void): void => {
    tagged(id).fork();
    fill();
    writer.ldelim();
  };
  const writeList = ({ kind, values }: Feature): void => {
    if (kind === "bytes") for (const value of values) tagged(1).bytes(value);
    else if (values.length > 0) {
      within(1, () => {
        if (kind === "float") for (const value of values) writer.float(value);
        else
          for (const value of values) writer.int64(typeof value === "bigint" ? `${value}` : value);
      });
    }
  };
  within(1, () => {
    for (const [name, feature] of example) {
      within(1, () => {
        tagged(1).string(name);
        within(2, () => within(FIELDS[feature.kind], () => writeList(feature)));
      });
    }
  });
  return writer.finish();
}
