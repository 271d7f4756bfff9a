import {
  contractOfPlan,
  METADATA,
  metadataOf,
  NULL_STRING,
  ROW_CAUSE,
  ROW_NULLS,
  ROW_OUTPUTS,
  ROW_STATUS,
  sentinelsFor,
} from "@pipeport/contract";
import { InputError, quote, RefusalError } from "@pipeport/errors";
import { type ElementType, type Model, renameValues, type ValueInfo } from "@pipeport/onnx-tools";
import {
  cutPointsOf,
  describeStage,
  type Node,
  nodesOf,
  ops,
  type Plan,
  type PlanColumn,
  planForFiles,
  rootsOf,
} from "@pipeport/plan";
import type { DataType } from "@pipeport/table";
import { ELEMENTS } from "./elements.js";
import { Emitter } from "./emitter.js";
import { checkNeverNull } from "./lists/lists.js";
import { emit } from "./operations.js";
import { withLowestVersions } from "./opsets.js";
import { DEFAULT_RELEASE } from "./releases/release.js";
import { needsNullFlag, nullFlags, verdictOf } from "./row-outputs.js";
import { isSparse } from "./sparse.js";
import { holdsNumbers, outputTokens } from "./text/terms.js";
import { withZerosApart } from "./zeros.js";

/** A plan as an ONNX model, in double precision. */
export function onnxModel(
  source: Plan,
  release = DEFAULT_RELEASE,
  warnings: readonly string[] = [],
): Model {
  const asFile = planForFiles(source);
  const plan = withZerosApart(asFile.plan);
  const sentinels = sentinelsFor(asFile);
  const tests = new Map(asFile.inputTests.map((test) => [test.node, test]));
  const emitter = new Emitter(plan, tests, sentinels, release, emit);
  const { graph } = emitter;
  const inputNames = new Set(plan.inputs.map(({ name }) => name));
  const reserved = new Set([...inputNames, ...ROW_OUTPUTS]);
  checkNames(plan, reserved);
  for (const name of new Set([
    ...reserved,
    ...[...plan.outputs, ...plan.columns].map(({ name }) => name),
  ]))
    graph.name(name);

  const isFit = (node: Node): boolean => node.type !== "tokens" && !isSparse(node);
  for (const cutPoint of cutPointsOf(nodesOf(rootsOf(plan)), isFit)) emitter.value(cutPoint);

  const verdict = plan.guards.length > 0 ? verdictOf(plan.guards, emitter) : undefined;
  const isTurnedAway = verdict?.isTurnedAway ?? ops.FALSE;
  const names = new Map<string, string>();
  const outputs = plan.outputs.map((column) => {
    if (!inputNames.has(column.name))
      names.set(outputValue(column, isTurnedAway, emitter), column.name);
    return portOf(column.name, column.value, column.type);
  });
  const tell = (name: string, value: string, element: ElementType, ...row: number[]): void => {
    names.set(value, name);
    outputs.push({ name, type: { kind: "tensor", element, shape: ["N", ...row] } });
  };
  if (verdict) {
    tell(ROW_STATUS, verdict.status, "int64");
    tell(ROW_CAUSE, verdict.cause, "int64");
  }
  const nullable = plan.outputs.filter(needsNullFlag);
  if (nullable.length > 0) tell(ROW_NULLS, nullFlags(nullable, emitter), "bool", nullable.length);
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
  const nullableOutputs = nullable.map(({ name }) => name);
  const tensors = { nullString: NULL_STRING, sentinels, nullableOutputs, hasFeatures: false };
  const metadata = metadataOf({ ...contractOfPlan(plan, warnings), tensors });
  return {
    ...withLowestVersions(built, emitter.leastOpset),
    producerName: "pipeport",
    metadata: metadata.set(METADATA.independentRows, "true"),
  };
}

/** A value of its own, which is NaN or null in each row that has no answer. */
function outputValue(column: PlanColumn, isTurnedAway: Node, emitter: Emitter): string {
  const { value, missing } = column;
  if (value.kind === "list" && value.type === "tokens") checkNeverNull(column, emitter);
  if (value.type === "tokens") return outputTokens(value, column.type, emitter);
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
function checkNames({ inputs, outputs }: Plan, reserved: ReadonlySet<string>): void {
  const clash = inputs.find(({ name }) => ROW_OUTPUTS.includes(name));
  if (clash) {
    throw new InputError(
      `The input column ${quote(clash.name)} has the name of an output that tells of each row.`,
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
