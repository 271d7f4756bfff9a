/** What pipeport knew when it fitted a pipeline. Spark passes over this member of the metadata. */

import type { JsonRecord } from "@pipeport/files";
import type { PipelineRecord } from "@pipeport/pipeline-model";
import { parseSchema, schemaToJson } from "@pipeport/table";
import type { JsonTexts } from "../format/json-text.js";

const MEMBER = "pipeportSchema";

export function recordAsMetadata({ schema }: PipelineRecord): JsonTexts {
  return new Map(schema ? [[MEMBER, JSON.stringify(schemaToJson(schema))]] : []);
}

/** `fit` has no session, and so always has the default settings. */
export function recordIn(metadata: JsonRecord): PipelineRecord {
  if (!metadata.has(MEMBER)) return {};
  const schema = parseSchema(JSON.stringify(metadata.json[MEMBER]), metadata.source);
  return { schema, settings: { hasDefaults: true } };
}
