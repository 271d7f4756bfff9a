import {
  classesToShow,
  faultOf,
  type Node,
  ops,
  outputSchema,
  type Plan,
  type PlanColumn,
} from "@pipeport/plan";
import { schemaToJson } from "@pipeport/table";
import type { Contract, FieldRoles, Place, TensorRules } from "./contract.js";
import { CONTRACT_VERSION, METADATA, PIPEPORT_VERSION } from "./names.js";

type Entries = Readonly<Record<string, string | undefined>>;

/** What is the same in both formats. */
export function contractOfPlan(plan: Plan, warnings: readonly string[] = []): Contract {
  const { inputs, outputs, engine, timeZone } = plan;
  const targets = plan.targets.map(({ name, predictionIs, classes, prediction, probability }) => ({
    name,
    predictionIs,
    classes,
    prediction: placeOf(prediction, outputs),
    probability: probability && placeOf(probability, outputs),
  }));
  const causes = plan.guards.map(faultOf);
  return { inputs, outputs: outputSchema(plan), engine, timeZone, warnings, targets, causes };
}

function placeOf(node: Node, outputs: readonly PlanColumn[]): Place | undefined {
  const whole = outputs.find(({ value }) => value === node);
  if (whole) return { column: whole.name };
  const vector = outputs.find(({ value }) => value === node.inputs[0]);
  if (node.kind === "pick" && vector) return { column: vector.name, slot: node.slots[0] };
  const [first] = ops.partsOf(node);
  const holder = outputs.find(({ value }) => ops.partsOf(value).includes(first));
  if (!holder) return undefined;
  const parts = ops.partsOf(holder.value);
  const before = parts.slice(0, parts.indexOf(first));
  return { column: holder.name, slot: before.reduce((sum, part) => sum + ops.widthOf(part), 0) };
}

/** What every file of ours says, though it be a network with no columns. */
export function originMetadata(
  engine: string | undefined,
  warnings: readonly string[],
): Map<string, string> {
  return present({
    [METADATA.contract]: String(CONTRACT_VERSION),
    [METADATA.version]: PIPEPORT_VERSION,
    [METADATA.engine]: engine,
    [METADATA.warnings]: unlessEmpty(warnings),
  });
}

export function metadataOf(contract: Contract): Map<string, string> {
  const { inputs, outputs, targets, tensors, fields } = contract;
  const causes = contract.causes.map(({ status, reason, isUnsupported = false }) => ({
    status,
    reason,
    unsupported: isUnsupported,
  }));
  const own = present({
    [METADATA.schema]: JSON.stringify(schemaToJson(inputs)),
    [METADATA.outputSchema]: JSON.stringify(schemaToJson(outputs)),
    [METADATA.timeZone]: contract.timeZone,
    [METADATA.targets]: unlessEmpty(targets),
    [METADATA.classLabels]: targets.length === 1 ? unlessEmpty(classesToShow(targets[0])) : "",
    [METADATA.causes]: unlessEmpty(causes),
    ...(tensors && tensorEntries(tensors)),
    [METADATA.fields]: fields && fieldsJson(fields),
  });
  return new Map([...originMetadata(contract.engine, contract.warnings), ...own]);
}

function tensorEntries(rules: TensorRules): Entries {
  const { nullString, sentinels, nullableOutputs, hasFeatures } = rules;
  return {
    [METADATA.nullString]: nullString,
    [METADATA.sentinels]: sentinels.size > 0 ? JSON.stringify(Object.fromEntries(sentinels)) : "",
    [METADATA.nullableOutputs]: unlessEmpty(nullableOutputs),
    [METADATA.exampleFeatures]: hasFeatures ? "true" : "",
  };
}

function fieldsJson({ causes, nulls, inputs }: FieldRoles): string {
  return JSON.stringify({
    causes,
    nulls: Object.fromEntries(nulls),
    inputs: Object.fromEntries(inputs),
  });
}

function unlessEmpty(list: readonly unknown[] = []): string | undefined {
  return list.length > 0 ? JSON.stringify(list) : undefined;
}

function present(entries: Entries): Map<string, string> {
  return new Map(Object.entries(entries).flatMap(([key, value]) => (value ? [[key, value]] : [])));
}
