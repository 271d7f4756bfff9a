import { Outline } from "@pipeport/pipeline-model";
import { decodeBatch, type ReadOptions, Rows, type Schema, Table } from "@pipeport/table";
import { ALONE, type Estimator } from "../estimator.js";

/**
 * Reads the columns of a file that an estimator needs. Without a schema, their types are those that
 * all the values suggest, or where a stage could not take that type, the one that it needs.
 */
export async function readTrainingRows(
  estimator: Estimator,
  path: string,
  schema: Schema | undefined,
  options: ReadOptions,
): Promise<Table> {
  const inputsAmong = (fields: Schema): Schema => {
    const outline = new Outline(fields, schema === undefined);
    estimator.outline(outline, ALONE);
    return outline.inputs;
  };
  const declared = schema && inputsAmong(schema);
  const sampleBytes = schema ? undefined : Infinity;
  const rows = await Rows.open(path, declared ?? [], { sampleBytes, ...options });
  try {
    const inputs = declared ?? inputsAmong(rows.sampled());
    const tables: Table[] = [];
    for await (const batch of rows.batches(inputs)) tables.push(decodeBatch(batch).table);
    return Table.concat(inputs, tables);
  } catch (error) {
    // If the file lacks a column, this says which stage needs it.
    if (declared) inputsAmong(declared.filter((field) => rows.names.holds(field)));
    throw error;
  } finally {
    rows.close();
  }
}
