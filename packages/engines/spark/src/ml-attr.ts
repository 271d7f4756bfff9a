import { isJsonObject } from "@pipeport/files";
import { type Attribute, type SymbolicColumn, upTo } from "@pipeport/plan";
import type { Field } from "@pipeport/table";

/** Reads Spark's `ml_attr` metadata: one attribute, or a group of them by kind. */
export function attributesOf({ metadata }: Pick<Field, "metadata">): SymbolicColumn["attribute"] {
  const json = metadata?.ml_attr;
  if (!isJsonObject(json)) return undefined;
  if (!isJsonObject(json.attrs)) {
    return "num_attrs" in json ? undefined : () => attributeFrom(json, json.type);
  }
  const bySlot = new Map<unknown, Attribute>();
  for (const [kind, entries] of Object.entries(json.attrs)) {
    for (const entry of Array.isArray(entries) ? entries.filter(isJsonObject) : []) {
      bySlot.set(entry.idx, attributeFrom(entry, kind));
    }
  }
  return (slot) => bySlot.get(slot) ?? {};
}

function attributeFrom(json: Readonly<Record<string, unknown>>, kind: unknown): Attribute {
  const count = kind === "binary" ? 2 : json.num_vals;
  const numbered = typeof count === "number" ? upTo(count).map(String) : undefined;
  return {
    name: typeof json.name === "string" ? json.name : undefined,
    categories: Array.isArray(json.vals) ? json.vals.map(String) : numbered,
    isBinary: kind === "binary",
  };
}

/** The `ml_attr` metadata in which Spark passes on names and categories. */
export function metadataOf({
  type,
  attribute,
}: Pick<SymbolicColumn, "type" | "attribute">): Field["metadata"] {
  if (!attribute) return undefined;
  if (type.kind !== "vector") {
    const own = attribute(0);
    return { ml_attr: { type: kindOf(own), ...entryOf(own) } };
  }
  let group: unknown;
  return {
    // A vector can be very wide, and its metadata is seldom read.
    get ml_attr(): unknown {
      group ??= groupOf(type.size ?? 0, attribute);
      return group;
    },
  };
}

function groupOf(size: number, attribute: (slot: number) => Attribute): unknown {
  const attrs: Record<string, unknown[]> = {};
  for (let idx = 0; idx < size; idx++) {
    const own = attribute(idx);
    const kind = kindOf(own);
    attrs[kind] ??= [];
    attrs[kind].push({ idx, ...entryOf(own) });
  }
  return { attrs, num_attrs: size };
}

function kindOf({ isBinary, categories }: Attribute): string {
  if (isBinary) return "binary";
  return categories ? "nominal" : "numeric";
}

function entryOf({ name, categories }: Attribute): object {
  return { ...(name === undefined ? {} : { name }), ...(categories && { vals: categories }) };
}
