/** Which column goes where, from what the user said and what can be taken for granted. */

import { ROW_OUTPUTS } from "@pipeport/contract";
import { InputError, quote, suggestion } from "@pipeport/errors";
import type { Derivation, OnnxParams } from "@pipeport/onnx-scorer";
import { columnName } from "@pipeport/onnx-scorer";
import { definedNames, type Model } from "@pipeport/onnx-tools";
import { type Compiled, type CompileOptions, inputColumn, type PlanColumn } from "@pipeport/plan";
import type { Source } from "@pipeport/runtime";
import { compileSource } from "@pipeport/runtime";
import { toSchema } from "@pipeport/table";

export type Mapping = Pick<
  OnnxParams,
  "feedDict" | "fetchDict" | "softMaxDict" | "argMaxDict" | "threshold"
>;

export interface NetworkColumns {
  /** From each column to the network's value. */
  readonly fetchDict: Readonly<Record<string, string>>;
  readonly derivations: readonly Derivation[];
  /** The columns that are given unless others are selected. */
  readonly shown: readonly string[];
}

export function networkColumns({ graph }: Model, mapping: Mapping): NetworkColumns {
  const { fetchDict = {}, softMaxDict = {}, argMaxDict = {}, threshold } = mapping;
  const fetched = new Map(
    Object.keys(fetchDict).length > 0
      ? Object.entries(fetchDict)
      : graph.outputs.map(({ name }) => [columnName(name), name]),
  );
  const derivations = [
    ...Object.entries(softMaxDict).map(
      ([from, name]) => ({ kind: "softMax", from, name }) as const,
    ),
    ...Object.entries(argMaxDict).map(
      ([from, name]) => ({ kind: "argMax", from, name, threshold }) as const,
    ),
  ];
  const shown = [...fetched.keys()];
  for (const { from, name } of derivations) {
    if (!shown.includes(from)) {
      if (!definedNames(graph).includes(from)) {
        throw new InputError(`The network gives no ${quote(from)}. ${suggestion(from, shown)}`);
      }
      fetched.set(from, from);
    }
    if (shown.includes(name)) throw new InputError(`Two columns are named ${quote(name)}.`);
    shown.push(name);
  }
  return { fetchDict: Object.fromEntries(fetched), derivations, shown };
}

/** The columns for each input of the network. One input and one vector need no mapping. */
export function feedColumns(
  inputs: readonly string[],
  { feedDict = {} }: Mapping,
  offered: () => readonly PlanColumn[],
): string[][] {
  return inputs.map((input) => {
    if (Object.hasOwn(feedDict, input)) return [feedDict[input]].flat();
    if (inputs.length > 1) return [columnName(input)];
    const outputs = offered();
    const vectors = outputs.filter(({ type }) => type.kind === "vector");
    const named = outputs.find(({ name }) => name === columnName(input));
    const candidates = named ? [named] : vectors.length > 0 ? vectors : outputs;
    if (candidates.length === 1) return [candidates[0].name];
    const names = candidates.map(({ name }) => quote(name)).join(", ");
    throw new InputError(
      `The pipeline gives ${names}. Say which it is with --feed ${input}=COLUMN.`,
    );
  });
}

/** The plan for these columns. One that only the schema has goes through untouched. */
export function compileColumns(
  source: Source,
  names: readonly string[],
  options: CompileOptions,
): Compiled {
  const isMade = (name: string): boolean =>
    source.model.has?.(name) ??
    compileSource(source, { ...options, select: [] }).plan.columns.some((at) => at.name === name);
  const declared = options.schema === undefined ? (options.sample ?? []) : toSchema(options.schema);
  const raw = declared.filter(({ name }) => names.includes(name) && !isMade(name));
  const select = names.filter((name) => !raw.some((field) => field.name === name));
  const compiled = compileSource(source, { ...options, select });
  const { inputs, outputs } = compiled.plan;
  const fields = raw.map((field) => inputs.find(({ name }) => name === field.name) ?? field);
  const plan = {
    ...compiled.plan,
    inputs: [...new Set([...inputs, ...fields])],
    outputs: [...outputs, ...fields.map((field) => ({ ...inputColumn(field), name: field.name }))],
  };
  return { ...compiled, plan };
}

/** ONNX has one set of names for a file's inputs and outputs. */
export function checkFree(names: readonly string[], pipeline: Model): void {
  const taken = [...pipeline.graph.inputs.map(({ name }) => name), ...ROW_OUTPUTS];
  const clash = names.find((name) => taken.includes(name));
  if (clash === undefined) return;
  throw new InputError(
    `The pipeline already has a column ${quote(clash)}. Name the network's with --fetch COLUMN=OUTPUT.`,
  );
}
