import { InputError, quote } from "@pipeport/errors";
import { type DataType, type Field, type Rows, type Schema, types } from "@pipeport/table";

export interface Keeping {
  /** The input columns to write before the scores. */
  readonly keep: readonly string[] | "all";
  /** The columns whose types the user has stated. */
  readonly declared: Schema;
  readonly inputs: Schema;
  readonly outputs: Schema;
  readonly outputFormat: string;
  sampled(): Schema;
}

const TEXTUAL = ["csv", "tsv"];
const TYPED = ["parquet", "tfrecord"];

/** The columns to pass through, each with the type that changes its values least. */
export function keptColumns(rows: Rows, keeping: Keeping): Schema {
  const { keep, outputs } = keeping;
  const { names } = rows;
  const own = rows.lossless();
  const wanted = keep === "all" ? own.map(({ name }) => name) : [...new Set(keep)];
  const clash = wanted.find((name) => outputs.some((output) => output.name === name));
  if (clash !== undefined) {
    throw new InputError(
      `The column ${quote(clash)} would be written twice: from the input, and from the model. ` +
        "Choose columns with --keep or --select.",
    );
  }
  const find = (schema: Schema, name: string): DataType | undefined =>
    schema.find((field) => field.name.toLowerCase() === name.toLowerCase())?.type;
  return wanted.map((name): Field => {
    const at = names.position(name);
    const fallback =
      rows.format === "jsonl" ? ({ kind: "other", name: "json" } as const) : types.string;
    const lossless = own.find((field) => field.name === names.names[at ?? -1])?.type ?? fallback;
    const isText = TEXTUAL.includes(rows.format);
    const needsType = isText
      ? !TEXTUAL.includes(keeping.outputFormat)
      : rows.format === "jsonl" && TYPED.includes(keeping.outputFormat);
    if (!needsType) return { name, type: lossless };
    const [declared, input] = [find(keeping.declared, name), find(keeping.inputs, name)];
    // No later row can spoil text, and a column that the model reads must fit its type anyway.
    if (declared || (isText && !input)) return { name, type: declared ?? lossless };
    const sampled = find(keeping.sampled(), name);
    if (input)
      return {
        name,
        type: sampled?.kind === "boolean" && input.kind !== "string" ? sampled : input,
      };
    return { name, type: widened(sampled ?? types.string) };
  });
}

function widened(type: DataType): DataType {
  if (type.kind === "integer") return types.long;
  return type.kind === "vector" ? { kind: "array", element: types.double } : type;
}
