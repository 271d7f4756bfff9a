import { nearestNames, quote } from "@pipeport/errors";
import { TYPE } from "../format/fields.js";
import { bodyOf, callDepths, functionId, functionsById, MOST_CALL_DEPTH } from "../functions.js";
import type { Graph, GraphNode, LocalFunction, Model, Opsets, ValueType } from "../model.js";
import { describeNode, ML, operatorOf, plainDomain } from "../node.js";
import {
  historyOf,
  knownOperators,
  signatureFaults,
  signatureOf,
  versionOf,
} from "../operators/signature.js";
import { NEWEST_IR } from "../operators/signatures.generated.js";
import { allGraphs, allNodes } from "../walk.js";
import { dataflowFaults, type Finding } from "./dataflow.js";
import { sparseTensorFaults } from "./tensors.js";

const MOST_FUNCTIONS = 10_000;
/** Any other domain may hold operators that the standard does not know. */
const CLOSED_DOMAINS = ["", ML, "ai.onnx.training"];
/** They left the standard, and the checker still lets them pass. */
const EXPERIMENTAL = [
  "ATen",
  "Affine",
  "ConstantFill",
  "Crop",
  "DynamicSlice",
  "GRUUnit",
  "GivenTensorFill",
  "ImageScaler",
  "ParametricSoftplus",
  "Scale",
  "ScaledTanh",
];

/** Every fault that shows without inferring a type. */
export function structureFaults(model: Model): Finding[] {
  const { graph, irVersion, functions = [] } = model;
  return [
    ...about("the model", modelFaults(model)),
    ...[...graph.inputs, ...graph.outputs].flatMap(({ name, type }, at) =>
      about(`the ${at < graph.inputs.length ? "input" : "output"} ${quote(name)}`, [
        portFault(type),
      ]),
    ),
    ...graphFaults(graph, opsetsOf(model), irVersion),
    ...functionFaults(model),
    ...functions.flatMap((each) =>
      graphFaults(bodyOf(each), each.opsets, irVersion).map(({ subject, cause }) => ({
        subject: `${subject}, in the function ${quote(each.name)},`,
        cause,
      })),
    ),
  ];
}

/** Before IR version 3, a model imported nothing and meant opset 1. */
export function opsetsOf({ irVersion, opsets }: Model): Opsets {
  return irVersion < 3 && opsets.size === 0 ? new Map([["", 1]]) : opsets;
}

/** Findings from causes, of which the falsy ones do not hold. */
export function about(subject: string, causes: readonly (string | false | undefined)[]): Finding[] {
  return causes.flatMap((cause) => (cause ? [{ subject, cause }] : []));
}

function repeated(names: readonly string[]): string[] {
  const seen = new Set<string>();
  return [...new Set(names.filter((name) => seen.has(name) || !seen.add(name)))];
}

function modelFaults({ irVersion, opsets, functions = [] }: Model): (string | false)[] {
  return [
    irVersion === 0 && "has no IR version",
    irVersion > NEWEST_IR && `has IR version ${irVersion}, and the newest is ${NEWEST_IR}`,
    irVersion >= 3 && opsets.size === 0 && "imports no operator set",
    irVersion > 0 &&
      irVersion < 3 &&
      opsets.size > 0 &&
      "imports operator sets, which needs IR version 3",
    [...opsets.values()].some((version) => Math.abs(version) >= 2 ** 31) &&
      "imports an opset version that is out of range",
    functions.length > MOST_FUNCTIONS && `has more than ${MOST_FUNCTIONS} functions`,
    ...repeated(functions.map(functionId)).map((id) => `defines the function ${quote(id)} twice`),
  ];
}

function portFault(type: ValueType | undefined): string | false {
  if (!type) return "has no type";
  if ("element" in type) return !type.shape && "has no shape";
  if (type.kind !== "opaque") return !type.item && `is a ${type.kind}, and does not say of what`;
  return (
    !type.rest?.some(({ id }) => id === TYPE.opaque) && "has no element type that ONNX defines"
  );
}

function graphFaults(root: Graph, opsets: Opsets, irVersion: number): Finding[] {
  const ofGraph = (graph: Graph): Finding[] => {
    const inputs = graph.inputs.map(({ name }) => name);
    const weights = [...graph.initializers.keys(), ...(graph.sparseInitializers?.keys() ?? [])];
    const unlisted =
      irVersion > 0 && irVersion <= 3
        ? [...graph.initializers.keys()].filter((name) => !inputs.includes(name))
        : [];
    return about(graph.name ? `the graph ${quote(graph.name)}` : "a graph", [
      !graph.name && "has no name",
      [...graph.inputs, ...graph.outputs].some(({ name }) => !name) &&
        "has an input or output without a name",
      weights.includes("") && "has an initializer without a name",
      ...repeated(inputs).map((name) => `has two inputs named ${quote(name)}`),
      ...repeated(weights).map((name) => `has two initializers named ${quote(name)}`),
      ...unlisted.map(
        (name) => `must list the initializer ${quote(name)} as an input before IR version 4`,
      ),
    ]);
  };
  return [
    ...allGraphs(root).flatMap((graph) => [...ofGraph(graph), ...sparseTensorFaults(graph)]),
    ...dataflowFaults(root),
    ...allNodes(root).flatMap((node) => about(describeNode(node), nodeFaults(node, opsets))),
  ];
}

function nodeFaults(node: GraphNode, opsets: Opsets): (string | false)[] {
  const attributes = Object.entries(node.attributes);
  return [
    node.inputs.length + node.outputs.length === 0 && "has no input and no output",
    ...attributes.map(([name, { kind }]) =>
      name
        ? kind === "unreadable" && `has the attribute ${quote(name)} without a type or a value`
        : "has an attribute without a name",
    ),
    ...(node.opType ? operatorFaults(node, opsets) : ["has no operator"]),
  ];
}

function operatorFaults(node: GraphNode, opsets: Opsets): string[] {
  const [operator, version] = [operatorOf(node), versionOf(opsets, node.domain)];
  if (version === undefined)
    return [`is of the domain ${quote(node.domain || "ai.onnx")}, which is not imported`];
  const signature = signatureOf(operator, version);
  if (signature?.isDeprecated)
    return [`uses an operator that was withdrawn in opset ${signature.since}`];
  if (signature) return signatureFaults(node, signature);
  if (!CLOSED_DOMAINS.includes(plainDomain(node.domain)) || EXPERIMENTAL.includes(operator))
    return [];
  const [first] = historyOf(operator);
  if (first) return [`needs opset ${first.since}, and ${version} is imported`];
  const [nearest] = nearestNames(operator, knownOperators());
  return [`uses an operator that ONNX does not have${nearest ? `. Did you mean ${nearest}?` : ""}`];
}

function functionFaults(model: Model): Finding[] {
  const depths = callDepths(functionsById(model));
  return (model.functions ?? []).flatMap((each) => {
    const depth = depths.get(functionId(each)) ?? 0;
    return about(`the function ${quote(each.name)}`, [
      depth === Number.POSITIVE_INFINITY
        ? "is recursive, or calls a function that is"
        : depth > MOST_CALL_DEPTH && `nests calls more than ${MOST_CALL_DEPTH} deep`,
      ...repeated(each.outputs).map((name) => `has two outputs named ${quote(name)}`),
      ...repeated(each.attributes).map((name) => `has two attributes named ${quote(name)}`),
      ...clashingOperators(each, model.opsets).map(
        (operator) => `imports another version of ${operator} than the model does`,
      ),
    ]);
  });
}

/** The operators of a function's body that mean something else in the model's operator sets. */
export function clashingOperators(local: LocalFunction, opsets: Opsets): string[] {
  const clashing = allNodes(local).filter((node) => {
    const [inner, outer] = [versionOf(local.opsets, node.domain), versionOf(opsets, node.domain)];
    if (inner === undefined || outer === undefined) return false;
    return signatureOf(operatorOf(node), inner) !== signatureOf(operatorOf(node), outer);
  });
  return [...new Set(clashing.map(operatorOf))];
}
