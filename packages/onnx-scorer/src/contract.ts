import { isJsonObject, parseJson } from "@pipeport/files";
import { METADATA, ROW_STATUS } from "@pipeport/onnx-builder";
import type { Model } from "@pipeport/onnx-tools";
import { parseSchema, type RowFault, type Schema } from "@pipeport/table";

/** What a file that pipeport wrote says of its columns. */
export interface Contract {
  readonly inputs: Schema;
  readonly outputs: Schema;
  readonly nullString: string;
  /** The inputs are features of tf.Example, to which a value and a list of one are the same. */
  readonly hasFeatures: boolean;
  /** For a classifier whose prediction is an index: the label of each. */
  readonly labels?: readonly string[];
  /** The fault for each `row_status` above 0. Absent where the file has no such output. */
  readonly faults?: readonly RowFault[];
}

/** Undefined for anyone else's file. */
export function contractOf(model: Model, source: string): Contract | undefined {
  const { metadata, graph } = model;
  if (!metadata.has(METADATA.schema)) return undefined;
  const schema = (key: string): Schema =>
    parseSchema(metadata.get(key) ?? "", `The ${key} of ${source}`);
  const hasStatus = graph.outputs.some(({ name }) => name === ROW_STATUS);
  return {
    inputs: schema(METADATA.schema),
    outputs: schema(METADATA.outputSchema),
    nullString: metadata.get(METADATA.nullString) ?? "",
    hasFeatures: isFromTensorFlow(model),
    labels: indexedLabels(model, source),
    faults: hasStatus ? statusFaults(model, source) : undefined,
  };
}

/* A file records its engine, and not these two facts, which follow from that. */

export function isFromTensorFlow({ metadata }: Model): boolean {
  return metadata.get(METADATA.engine)?.startsWith("tensorflow") ?? false;
}

function indexedLabels({ metadata }: Model, source: string): string[] | undefined {
  const classes = parseJson(metadata.get(METADATA.classLabels) ?? "null", source);
  const isIndex = metadata.get(METADATA.engine)?.startsWith("spark");
  return isIndex && Array.isArray(classes) ? classes.map(String) : undefined;
}

/** The graph gives a row's status but not its cause, so the reason lists those that it can have. */
function statusFaults({ metadata }: Model, source: string): RowFault[] {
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
