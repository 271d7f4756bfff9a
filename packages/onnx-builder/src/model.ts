import { InputError, quote, RefusalError } from "@pipeport/errors";
import { type Model, renameValues, type ValueInfo } from "@pipeport/onnx-tools";
import {
  classesToShow,
  cutPointsOf,
  describeStage,
  type Guard,
  guardReason,
  type Node,
  nodesOf,
  ops,
  outputSchema,
  type Plan,
  type PlanColumn,
  planForFiles,
  rootsOf,
  soleTarget,
} from "@pipeport/plan";
import { type DataType, schemaToJson } from "@pipeport/table";
import { METADATA, NULL_STRING, ROW_STATUS } from "./contract.js";
import { ELEMENTS } from "./elements.js";
import { Emitter } from "./emitter.js";
import { nullsOf } from "./nulls.js";
import { emit } from "./operations.js";
import { withLowestVersions } from "./opsets.js";
import { DEFAULT_RELEASE } from "./releases/release.js";
import { isSparse } from "./sparse.js";
import { holdsNumbers, outputTokens } from "./text/terms.js";

/** A plan as an ONNX model, in double precision. */
export function onnxModel(source: Plan, release = DEFAULT_RELEASE): Model {
  const { plan } = planForFiles(source);
  if (plan.inputs.length === 0) throw new InputError("The outputs depend on no input column.");
  const emitter = new Emitter(plan, release, emit);
  const { graph } = emitter;
  const inputNames = new Set(plan.inputs.map(({ name }) => name));
  const status = statusOf(plan.guards);
  const hasStatus = plan.guards.length > 0;
  const reserved = new Set([...inputNames, ROW_STATUS]);
  checkNames(plan, reserved, hasStatus);
  for (const name of new Set([
    ...reserved,
    ...[...plan.outputs, ...plan.columns].map(({ name }) => name),
  ]))
    graph.name(name);

  const isFit = (node: Node): boolean => node.type !== "tokens" && !isSparse(node);
  for (const cutPoint of cutPointsOf(nodesOf(rootsOf(plan)), isFit)) emitter.value(cutPoint);

  const isTurnedAway = hasStatus ? ops.greater(status, 0) : ops.FALSE;
  const names = new Map<string, string>();
  const outputs = plan.outputs.map((column) => {
    if (!inputNames.has(column.name))
      names.set(outputValue(column, isTurnedAway, emitter), column.name);
    return portOf(column.name, column.value, column.type);
  });
  if (hasStatus) {
    const codes = emitter.cast(
      emitter.op("Squeeze", [emitter.batched(status), emitter.ints([1])]),
      "int64",
    );
    names.set(codes, ROW_STATUS);
    outputs.push({ name: ROW_STATUS, type: { kind: "tensor", element: "int64", shape: ["N"] } });
  }
  if (emitter.blockers.length > 0) throw new RefusalError("write ONNX", emitter.blockers);

  // A value that is one of the pipeline's columns gets its name, so that it can be fetched.
  const taken = new Set([...reserved, ...names.values()]);
  for (const { name, value } of plan.columns.toReversed()) {
    const emitted = value.kind === "constant" ? undefined : emitter.values.get(value);
    if (!emitted || inputNames.has(emitted) || names.has(emitted) || taken.has(name)) continue;
    names.set(emitted, name);
    taken.add(name);
  }
  const inputs = plan.inputs.map(({ name, type }) => portOf(name, ops.input(name, type), type));
  const built = renameValues(graph.build("pipeline", inputs, outputs), names);
  return {
    ...withLowestVersions(built, emitter.leastOpset),
    producerName: "pipeport",
    metadata: metadataOf(plan).set(METADATA.nulls, JSON.stringify(nullsOf(source))),
  };
}

/** Guards in a row that give one status are one choice, since Or costs far less than Where. */
function statusOf(guards: readonly Guard[]): Node {
  if (guards.length === 0) return ops.constant(0);
  const [{ status }] = guards;
  const change = guards.findIndex((guard) => guard.status !== status);
  const end = change < 0 ? guards.length : change;
  const holds = ops.or(...guards.slice(0, end).map(({ when }) => when));
  return ops.choose(holds, status === "skipped" ? 1 : 2, statusOf(guards.slice(end)));
}

/** A value of its own, which is NaN or null in each row that has no answer. */
function outputValue(
  { value, type, missing }: PlanColumn,
  isTurnedAway: Node,
  emitter: Emitter,
): string {
  if (value.type === "tokens") return outputTokens(value, type, emitter);
  const isBlank = ops.or(isTurnedAway, value.width === undefined ? ops.FALSE : missing);
  const blank = value.type === "text" ? emitter.strings(null) : emitter.doubles(Number.NaN);
  const plain = emitter.batched(value);
  const masked = ops.is(isBlank, 0)
    ? plain
    : emitter.op("Where", [emitter.value(isBlank), blank, plain]);
  if (value.width === undefined) return emitter.op("Squeeze", [masked, emitter.ints([1])]);
  return masked === plain ? emitter.op("Identity", [plain]) : masked;
}

function portOf(name: string, { type, width }: Node, dataType: DataType): ValueInfo {
  const element = type === "tokens" && holdsNumbers(dataType) ? "double" : ELEMENTS[type];
  const inner = type === "tokens" ? [`length(${name})`] : width === undefined ? [] : [width];
  return { name, type: { kind: "tensor", element, shape: ["N", ...inner] } };
}

/** ONNX has one set of names for inputs and outputs, though an input may be an output as it is. */
function checkNames(
  { inputs, outputs }: Plan,
  reserved: ReadonlySet<string>,
  hasStatus: boolean,
): void {
  if (hasStatus && inputs.some(({ name }) => name === ROW_STATUS)) {
    throw new InputError(
      `The input column ${quote(ROW_STATUS)} has the name of the status output.`,
    );
  }
  const blockers = outputs
    .filter(
      ({ name, value }) => reserved.has(name) && !(value.kind === "input" && value.name === name),
    )
    .map(({ name, stage }) => ({
      subject: describeStage(stage),
      cause: `gives the output ${quote(name)} the name of another value, which ONNX forbids`,
      remedy: "Give the column a name of its own, or --select others.",
    }));
  if (blockers.length > 0) throw new RefusalError("write ONNX", blockers);
}

function metadataOf(plan: Plan): Map<string, string> {
  const causes = (status: string): string[] =>
    plan.guards.filter((guard) => guard.status === status).map(guardReason);
  const entries = {
    [METADATA.schema]: JSON.stringify(schemaToJson(plan.inputs)),
    [METADATA.outputSchema]: JSON.stringify(schemaToJson(outputSchema(plan))),
    [METADATA.nullString]: NULL_STRING,
    [METADATA.classLabels]: JSON.stringify(classesToShow(soleTarget(plan))),
    [METADATA.engine]: plan.engine,
    [METADATA.timeZone]: plan.timeZone,
    [METADATA.statusCauses]: JSON.stringify({
      skipped: causes("skipped"),
      invalid: causes("invalid"),
    }),
  };
  return new Map(Object.entries(entries).flatMap(([key, value]) => (value ? [[key, value]] : [])));
}
