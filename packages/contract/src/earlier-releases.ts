/** ONNX files from before the contract had a version. They name their engine, and leave the rest to follow. */
import { isNumeric, type RowFault, type Schema } from "@pipeport/table";
import type { Contract, RecordedTarget } from "./contract.js";
import { METADATA, type Metadata, ROW_STATUS } from "./names.js";
import type { Recorded } from "./recorded.js";

const MOST_CAUSES_SHOWN = 3;

/** Its causes are numbered by `row_status`, as the file has no `row_cause`. */
export function earlierContract(
  columns: Omit<Contract, "targets" | "causes">,
  nullString: string,
  at: (key: string) => Recorded,
): Contract {
  const { engine = "", outputs } = columns;
  const [nulls, causes] = [at("pipeport.nulls"), at("pipeport.status_causes")];
  const classes = at(METADATA.classLabels).texts();
  const earlier = {
    statuses: nulls.get("inputs").members((status) => status.text()),
    outputs: nulls.get("outputs").members((rule) => ({
      with: rule.get("with").texts(),
      unlessNaN: rule.get("unlessNaN").ifAny()?.texts(),
    })),
  };
  const hasFeatures = engine.startsWith("tensorflow");
  return {
    ...columns,
    targets:
      engine.startsWith("spark") && classes.length > 0 ? [indexTarget(classes, outputs)] : [],
    causes: (["skipped", "invalid"] as const).map((status, index) =>
      anyOf(causes.get(status).texts(), status, index + 1),
    ),
    tensors: { nullString, sentinels: new Map(), nullableOutputs: [], hasFeatures, earlier },
  };
}

/** A pipeline or a PMML file as it was converted, with no network. */
export function wasIndependent(metadata: Metadata): boolean {
  const hasNetwork =
    metadata.has(METADATA.feeds) || metadata.get(METADATA.engine)?.startsWith("tensorflow");
  return metadata.has(METADATA.schema) && !hasNetwork;
}

function indexTarget(classes: readonly string[], outputs: Schema): RecordedTarget {
  const numbers = outputs.filter(({ type }) => isNumeric(type)).map(({ name }) => name);
  const hasScores = outputs.some(
    ({ type }) => type.kind === "vector" && type.size === classes.length,
  );
  const isRenamed = hasScores && numbers.length === 1 && /pred/i.test(numbers[0]);
  const column = isRenamed ? numbers[0] : numbers.find((name) => name === "prediction");
  return {
    name: "label",
    predictionIs: "index",
    classes,
    prediction: column ? { column } : undefined,
  };
}

function anyOf(reasons: readonly string[], status: RowFault["status"], code: number): RowFault {
  if (reasons.length === 1) return { status, reason: reasons[0] };
  const more = reasons.length > MOST_CAUSES_SHOWN ? ["..."] : [];
  const shown = [...reasons.slice(0, MOST_CAUSES_SHOWN), ...more].join("; ");
  return { status, reason: `${ROW_STATUS} is ${code} (one of: ${shown})` };
}
