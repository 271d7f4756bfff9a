/** The names that a converted file and those who score it agree on. docs/artifacts.md defines each. */

/** It rises only when a scorer of the one before would misread a file. */
export const CONTRACT_VERSION = 1;
export const PIPEPORT_VERSION = "0.2.0";

/** The output that is 0 for a scored row, 1 for a skipped one and 2 for an invalid one. */
export const ROW_STATUS = "row_status";
/** The output that is 0 for a scored row, and else the number of its cause, from 1. */
export const ROW_CAUSE = "row_cause";
/** The output with a flag for each of the nullable outputs. */
export const ROW_NULLS = "row_nulls";
/** The outputs that tell of a row, and are no columns. */
export const ROW_OUTPUTS: readonly string[] = [ROW_STATUS, ROW_CAUSE, ROW_NULLS];

export const STATUS_CODES = { skipped: 1, invalid: 2 } as const;

/** What stands for a null string, and pads arrays of strings. */
export const NULL_STRING = "\u2400null";

export const METADATA = {
  contract: "pipeport.contract",
  version: "pipeport.version",
  engine: "pipeport.engine",
  warnings: "pipeport.warnings",
  schema: "pipeport.schema",
  outputSchema: "pipeport.output_schema",
  timeZone: "pipeport.time_zone",
  targets: "pipeport.targets",
  classLabels: "pipeport.class_labels",
  causes: "pipeport.causes",

  minRuntime: "pipeport.min_onnxruntime",
  independentRows: "pipeport.independent_rows",
  nullString: "pipeport.null_string",
  sentinels: "pipeport.sentinels",
  nullableOutputs: "pipeport.nullable_outputs",
  exampleFeatures: "pipeport.example_features",
  feeds: "pipeport.feeds",

  fields: "pipeport.fields",
} as const;

export type Metadata = ReadonlyMap<string, string>;
