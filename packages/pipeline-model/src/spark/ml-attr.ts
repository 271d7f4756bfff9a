import type { Field } from "@pipeport/table";
import type { Attribute, SymbolicColumn } from "../lowering/column.js";

type Described = Pick<Field, "name" | "type"> & Pick<SymbolicColumn, "attribute">;

/** A column's field, with the `ml_attr` metadata in which Spark passes on names and categories. */
export function fieldOf({ name, type, attribute }: Described): Field {
  if (!attribute) return { name, type };
  if (type.kind !== "vector") {
    const own = attribute(0);
    return { name, type, metadata: { ml_attr: { type: kindOf(own), ...entryOf(own) } } };
  }
  let group: unknown;
  const metadata = {
    // A vector can be very wide, and its metadata is seldom read.
    get ml_attr(): unknown {
      group ??= groupOf(type.size ?? 0, attribute);
      return group;
    },
  };
  return { name, type, metadata };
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
