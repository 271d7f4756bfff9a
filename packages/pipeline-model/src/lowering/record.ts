import type { SampledField, Settings } from "@pipeport/plan";
import type { Schema } from "@pipeport/table";
import type { EngineVersion } from "../engine-version.js";

/** What is known of a pipeline as a whole. */
export interface PipelineRecord {
  readonly version?: EngineVersion;
  /** The input columns that it was fitted on. Few saves have them. */
  readonly schema?: Schema;
  /** Less certain than a schema, as it was taken from some rows. */
  readonly signature?: readonly SampledField[];
  readonly settings?: Settings;
}

/** One sample, of all that the records and some rows show of the input columns. */
export function evidenceOfInputs(
  records: readonly PipelineRecord[],
  rows: readonly SampledField[] = [],
): SampledField[] {
  const fields = new Map(rows.map((field) => [field.name, field]));
  for (const field of records.flatMap(({ signature = [] }) => signature))
    fields.set(field.name, agreed(field, fields.get(field.name)));
  for (const field of records.toReversed().flatMap(({ schema = [] }) => schema))
    fields.set(field.name, field);
  return [...fields.values()];
}

/** The rows choose among the types that a signature leaves open. */
function agreed(signed: SampledField, seen: SampledField | undefined): SampledField {
  if (!signed.mayBe || !seen) return signed;
  const kinds = [seen.type, ...(seen.mayBe ?? [])].map(({ kind }) => kind);
  const [type, ...mayBe] = [signed.type, ...signed.mayBe].filter(({ kind }) =>
    kinds.includes(kind),
  );
  return type ? { name: signed.name, type, mayBe } : signed;
}
