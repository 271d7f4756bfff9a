import { InputError, quote } from "@pipeport/errors";
import { isJsonObject, parseJson } from "@pipeport/files";
import type { InferredOptionTypes } from "yargs";
import { single } from "./model-flags.js";

/** The flags of TensorFlowOnSpark's inference application. */
export const ON_SPARK_FLAGS = {
  export_dir: single("The SavedModel, in place of MODEL. --output is then a folder"),
  input_mapping: single('JSON from column to input tensor: {"image": "x"}'),
  output_mapping: single('JSON from output tensor to column: {"Relu": "features"}'),
  verbose: { type: "boolean", describe: "Show the input's columns and first rows" },
} as const;

interface OwnFlags {
  readonly model: string[];
  readonly output: string;
  readonly feed: string[] | undefined;
  readonly fetch: string[] | undefined;
}

/** The same command in pipeport's own flags, whose mappings point the other way. */
export function inOwnFlags(flags: InferredOptionTypes<typeof ON_SPARK_FLAGS> & OwnFlags): OwnFlags {
  const { export_dir: folder, model, output } = flags;
  if ((folder === undefined) === (model.length === 0)) {
    throw new InputError("Name one model: as MODEL, or with --export_dir. See pipeport --help.");
  }
  const isFolder = folder !== undefined && output !== "-" && !output.endsWith("/");
  return {
    model: folder === undefined ? model : [folder],
    output: isFolder ? `${output}/` : output,
    feed: withReversed(flags.feed, flags.input_mapping, "--input_mapping"),
    fetch: withReversed(flags.fetch, flags.output_mapping, "--output_mapping"),
  };
}

function withReversed(
  own: string[] | undefined,
  mapping: string | undefined,
  flag: string,
): string[] | undefined {
  if (mapping === undefined) return own;
  const json = parseJson(mapping, flag);
  if (!isJsonObject(json) || Object.values(json).some((name) => typeof name !== "string")) {
    throw new InputError(`${flag} takes a JSON object of names, not ${quote(mapping)}.`);
  }
  const reversed = Object.entries(json).map(([from, to]) => JSON.stringify({ [String(to)]: from }));
  return [...(own ?? []), ...reversed];
}
