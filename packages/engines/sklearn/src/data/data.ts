/** What passes from one step to the next: a frame, an array or a sparse matrix, without its rows. */

import { type Label, type Node, ops, upTo } from "@pipeport/plan";

/** NumPy's dtypes, as far as answers tell them apart. An `object` is a number among objects. */
export type Dtype =
  | "bool"
  | "int16"
  | "int64"
  | "float32"
  | "float64"
  | "object"
  | "str"
  | "datetime"
  | "timedelta"
  | "other";

/** Columns that lie side by side, and are of one kind. */
export interface Block {
  /** A text, a number or a vector. A bool is 0 or 1, and a time is in seconds. */
  readonly value: Node;
  readonly dtype: Dtype;
  /** What a null is in Python: "NaN", "None" or "NA". Empty where the user's rows have none. */
  readonly nulls?: readonly string[];
  /** Set for a pandas Categorical. */
  readonly categories?: readonly Label[];
  /** What an earlier check leaves: numbers of a modest size, or those and NaN. */
  readonly vetted?: "finite" | "orNaN";
  /** Whether a sparse matrix can store a zero in it. */
  readonly storesZeros?: boolean;
  /** The name of a frame's column that no step has asked for yet. Its value means nothing. */
  readonly unread?: string;
}

export interface Data {
  /** `flat` is an array of one dimension, or a Series. */
  readonly container: "frame" | "array" | "sparse" | "flat";
  readonly blocks: readonly Block[];
  /** A frame's, where they are known. Without them, a step takes its columns by their places. */
  readonly names?: readonly string[];
}

export function dtypeNamed(name: string): Dtype {
  if (name === "bool" || name === "float32") return name;
  if (/^u?int(8|16)$/.test(name)) return "int16";
  if (/^u?int(32|64)$/.test(name)) return "int64";
  if (name.startsWith("datetime")) return "datetime";
  return name.startsWith("timedelta") ? "timedelta" : "float64";
}

export function widthOf({ blocks }: Data): number {
  return blocks.reduce((sum, { value }) => sum + ops.widthOf(value), 0);
}

/** Each column on its own. */
export function columnsOf({ blocks }: Data): Block[] {
  return blocks.flatMap((block) =>
    block.value.width === undefined
      ? block
      : ops.slotsOf(block.value).map((value) => ({ ...block, value })),
  );
}

/** The columns at these places. Those of one vector stay a vector. */
export function taken(data: Data, places: readonly number[]): Data {
  const owners = data.blocks.flatMap((block) =>
    upTo(ops.widthOf(block.value)).map((slot) => ({ block, slot })),
  );
  const runs: { block: Block; slots: number[] }[] = [];
  for (const { block, slot } of places.map((place) => owners[place])) {
    const last = runs.at(-1);
    if (last?.block === block && block.value.width !== undefined) last.slots.push(slot);
    else runs.push({ block, slots: [slot] });
  }
  const blocks = runs.map(({ block, slots }) =>
    block.value.width === undefined ? block : { ...block, value: ops.pick(block.value, slots) },
  );
  const { names } = data;
  return { ...data, blocks, names: names && places.map((place) => names[place]) };
}

/** The dtype of one array that holds them all. */
export function commonDtype(blocks: readonly Block[]): Dtype {
  const has = (...dtypes: Dtype[]): boolean => blocks.some(({ dtype }) => dtypes.includes(dtype));
  if (has("object", "str", "datetime", "timedelta", "other")) return "object";
  if (has("float64") || (has("float32") && has("int64"))) return "float64";
  return (["float32", "int64", "int16"] as const).find((dtype) => has(dtype)) ?? "bool";
}

/** As NumPy holds it: with one dtype, and neither names nor Categoricals. */
export function asArray({ blocks, container }: Data): Data {
  const common = commonDtype(blocks);
  return {
    container: container === "frame" ? "array" : container,
    blocks: blocks.map((block) => ({
      ...block,
      dtype: holdsNumbers(block) ? common : block.dtype,
      categories: undefined,
    })),
  };
}

export function holdsNumbers({ dtype }: Block): boolean {
  return !["str", "datetime", "timedelta", "other"].includes(dtype);
}

/** `hstack`. A dense part that joins a sparse matrix leaves its zeros out. */
export function sideBySide(parts: readonly Data[], container: Data["container"]): Data {
  const blocks = parts.flatMap((part) => part.blocks);
  return container === "frame" ? { container, blocks } : asArray({ container, blocks });
}

/** The same, sparse if any part is. */
export function stacked(...parts: readonly Data[]): Data {
  const isSparse = parts.some(({ container }) => container === "sparse");
  return sideBySide(parts, isSparse ? "sparse" : "array");
}

/** A dense array of doubles. */
export function arrayOf(...values: readonly Node[]): Data {
  return { container: "array", blocks: values.map((value) => ({ value, dtype: "float64" })) };
}

/** What a message calls a column. */
export function columnName({ names }: Data, place: number, { value }: Block): string {
  const input = [value, ...value.inputs].find(({ kind, width }) => kind === "input" && !width);
  const name = names?.[place] ?? (input?.kind === "input" ? input.name : undefined);
  return name === undefined ? `column ${place}` : JSON.stringify(name);
}
