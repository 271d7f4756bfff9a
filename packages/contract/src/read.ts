import { InputError } from "@pipeport/errors";
import { parseSchema, type RowFault, type Schema } from "@pipeport/table";
import type { Contract, FieldRoles, Place, RecordedTarget, Sentinels } from "./contract.js";
import { earlierContract, wasIndependent } from "./earlier-releases.js";
import { CONTRACT_VERSION, METADATA, type Metadata } from "./names.js";
import { Recorded } from "./recorded.js";

/** Undefined for anyone else's file, and for a network of ours that takes tensors and not columns. */
export function readContract(metadata: Metadata, source: string): Contract | undefined {
  const version = metadata.get(METADATA.contract);
  if (version !== undefined && version !== String(CONTRACT_VERSION)) {
    throw new InputError(
      `${source} follows version ${version} of pipeport's contract, and this release reads ` +
        `${CONTRACT_VERSION}. Upgrade pipeport.`,
    );
  }
  if (!metadata.has(METADATA.schema)) return undefined;
  const at = (key: string): Recorded => Recorded.at(metadata, key, source);
  const schema = (key: string): Schema =>
    parseSchema(metadata.get(key) ?? "", `The ${key} of ${source}`);
  const [nullString, fields] = [
    metadata.get(METADATA.nullString) ?? "",
    at(METADATA.fields).ifAny(),
  ];
  const columns = {
    inputs: schema(METADATA.schema),
    outputs: schema(METADATA.outputSchema),
    engine: metadata.get(METADATA.engine),
    timeZone: metadata.get(METADATA.timeZone),
    warnings: at(METADATA.warnings).texts(),
  };
  if (version === undefined) return earlierContract(columns, nullString, at);
  return {
    ...columns,
    targets: at(METADATA.targets).items().map(targetOf),
    causes: at(METADATA.causes).items().map(causeOf),
    fields: fields && rolesOf(fields),
    tensors: {
      nullString,
      sentinels: at(METADATA.sentinels).members(sentinelsOf),
      nullableOutputs: at(METADATA.nullableOutputs).texts(),
      hasFeatures: at(METADATA.exampleFeatures).isTrue(),
    },
  };
}

/** Whether an ONNX file says that no row's answer depends on the others of its batch. */
export function hasIndependentRows(metadata: Metadata): boolean {
  return metadata.has(METADATA.contract)
    ? metadata.get(METADATA.independentRows) === "true"
    : wasIndependent(metadata);
}

/** Whether pipeport made a graph from an engine's model. */
export function isConverted(metadata: Metadata): boolean {
  return metadata.has(METADATA.engine) || metadata.has(METADATA.schema);
}

function targetOf(target: Recorded): RecordedTarget {
  const classes = target.get("classes").ifAny()?.items();
  return {
    name: target.get("name").text(),
    predictionIs: target.get("predictionIs").oneOf(["value", "index", "label"]),
    classes: classes?.map((label) => label.label()),
    prediction: placeOf(target.get("prediction")),
    probability: placeOf(target.get("probability")),
  };
}

function placeOf(place: Recorded): Place | undefined {
  if (!place.ifAny()) return undefined;
  return { column: place.get("column").text(), slot: place.get("slot").ifAny()?.number() };
}

function causeOf(cause: Recorded): RowFault {
  const status = cause.get("status").oneOf(["skipped", "invalid"]);
  const gap = cause.get("unsupported").isTrue() && { isUnsupported: true };
  return { status, reason: cause.get("reason").text(), ...gap };
}

function sentinelsOf(column: Recorded): Sentinels {
  const given = (key: string): Recorded | undefined => column.get(key).ifAny();
  return {
    null: given("null")?.numberOrText(),
    nan: given("nan")?.number(),
    lastNaN: given("lastNaN")?.number(),
    omitted: given("omitted")?.number(),
    nullItem: given("nullItem")?.numberOrText(),
  };
}

function rolesOf(roles: Recorded): FieldRoles {
  return {
    causes: roles.get("causes").texts(),
    nulls: roles.get("nulls").members((field) => field.text()),
    inputs: roles.get("inputs").members((role) => ({
      column: role.get("column").text(),
      is: role.get("is").oneOf(["null", "sizeMismatch", "sparse", "negativeZero", "seconds"]),
    })),
  };
}
