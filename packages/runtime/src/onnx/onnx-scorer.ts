import { InputError, quote, suggestion } from "@pipeport/errors";
import { isJsonObject, parseJson } from "@pipeport/files";
import { METADATA, ROW_STATUS } from "@pipeport/onnx-builder";
import { type Outline, readOutline, withMoreOutputs } from "@pipeport/onnx-tools";
import { misfitFaults } from "@pipeport/pipeline-model";
import { type Field, parseSchema, type RowFault, type Schema, Table, types } from "@pipeport/table";
import type { InferenceSession, Tensor } from "onnxruntime-node";
import type { Scorer } from "../scorer.js";
import { loadEngine, openSession } from "./engine.js";
import { toColumn, toTensor } from "./tensors.js";

/** Scores a file that follows pipeport's contract, in ONNX Runtime. */
export async function onnxScorer(
  file: Uint8Array,
  source: string,
  select: readonly string[] = [],
): Promise<Scorer> {
  const outline = readOutline(file, source);
  const { metadata } = outline;
  const inputs = schemaIn(outline, METADATA.schema, source);
  const outputs = selected(schemaIn(outline, METADATA.outputSchema, source), select, source);
  const nullString = metadata.get(METADATA.nullString) ?? "";
  const statuses = statusFaults(outline, source);
  const engine = await loadEngine();
  const session = await openSession(engine, file, source);
  const run = (on: InferenceSession, table: Table): Promise<Record<string, Tensor>> => {
    const feeds = inputs.map(({ name }) => [
      name,
      toTensor(engine, table.column(name), table.rowCount, nullString),
    ]);
    return on.run(Object.fromEntries(feeds));
  };

  return {
    inputs,
    outputs,
    async score(batch) {
      const table = batch.conformedTo(inputs);
      const results = await run(session, table);
      const faults = new Map(misfitFaults(table));
      const codes = results[ROW_STATUS]?.data ?? [];
      for (let row = 0; row < codes.length; row++) {
        if (codes[row] !== 0n) faults.set(row, statuses[Number(codes[row]) - 1]);
      }
      const columns = outputs.map((field) => toColumn(results[field.name], field, nullString));
      return new Table(outputs, columns, table.rowCount, new Map([...faults, ...table.faults]));
    },
    async trace(batch, columns) {
      const made = new Set(outline.nodes.flatMap((node) => node.outputs));
      const names = columns.filter((name) => made.has(name));
      const extra = names.filter((name) => !outline.outputs.some((output) => output.name === name));
      const opened = await openSession(engine, withMoreOutputs(file, extra), source);
      const results = await run(opened, batch.conformedTo(inputs));
      const fields = names.map((name) => ({ name, type: typeOf(results[name]) }));
      const traced = fields.map((field) => toColumn(results[field.name], field, nullString));
      return new Table(fields, traced, batch.rowCount).row(0);
    },
  };
}

function typeOf({ type, dims }: Tensor): Field["type"] {
  if (type !== "string") return { kind: "vector" };
  return (dims[1] ?? 1) === 1 ? types.string : { kind: "array", element: types.string };
}

function schemaIn({ metadata }: Outline, key: string, source: string): Schema {
  const text = metadata.get(key);
  if (text) return parseSchema(text, `The ${key} of ${source}`);
  throw new InputError(`${source} was not written by pipeport: its metadata has no ${key}.`);
}

function selected(outputs: Schema, select: readonly string[], source: string): Schema {
  if (select.length === 0) return outputs;
  return [...new Set(select)].map((name) => {
    const field = outputs.find((output) => output.name === name);
    if (field) return field;
    const known = outputs.map((output) => output.name);
    throw new InputError(`${source} has no output ${quote(name)}. ${suggestion(name, known)}`);
  });
}

/** The graph gives a row's status but not its cause, so the reason lists those that it can have. */
function statusFaults({ metadata }: Outline, source: string): RowFault[] {
  const causes = parseJson(metadata.get(METADATA.statusCauses) ?? "{}", source);
  return (["skipped", "invalid"] as const).map((status, at) => {
    const listed = isJsonObject(causes) && Array.isArray(causes[status]) ? causes[status] : [];
    const shown = listed.length > 3 ? [...listed.slice(0, 3), "..."] : listed;
    const reason =
      listed.length === 1
        ? String(listed[0])
        : `${ROW_STATUS} is ${at + 1} (one of: ${shown.join("; ")})`;
    return { status, reason };
  });
}
