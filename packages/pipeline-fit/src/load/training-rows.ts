import { type ReadOptions, Rows, type Schema, type Table } from "@pipeport/table";
import { ALONE, type Estimator } from "../estimator.js";
import { Outline } from "../outline.js";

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
    return await rows.whole(inputs);
  } catch (error) {
    // If the file lacks a column, this says which stage needs it.
    if (declared) inputsAmong(declared.filter((field) => rows.names.holds(field)));
    throw error;
  } finally {
    rows.close();
  }
}
