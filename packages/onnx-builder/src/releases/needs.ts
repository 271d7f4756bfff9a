import { METADATA } from "@pipeport/contract";
import { RefusalError } from "@pipeport/errors";
import {
  allGraphs,
  allNodes,
  type GraphNode,
  inferNodeTypes,
  type Model,
  operatorOf,
} from "@pipeport/onnx-tools";
import { KERNELS, NEWEST_PROBED, VERSIONS } from "./arrivals.generated.js";
import {
  laterReleaseRemedy,
  OLDEST_RELEASE,
  parseRelease,
  type Release,
  spellRelease,
} from "./release.js";

/** Before this release, a cast to a narrower type and the cast back were both dropped. */
export const KEEPS_CASTS: Release = 17;
/** TreeEnsemble had a signature from 1.18, and no kernel. */
export const HAS_TREE_ENSEMBLE: Release = 21;

/** What probes of one input's type do not show. */
const BY_HAND: Readonly<Record<string, Release>> = {
  "ai.onnx.ml.TreeEnsemble": HAS_TREE_ENSEMBLE,
  "com.microsoft.MurmurHash3": OLDEST_RELEASE,
  "com.microsoft.Tokenizer": OLDEST_RELEASE,
};
/** From this release, LabelEncoder maps text to text and floats to floats. */
const MAPS_TO_SAME_TYPE: Release = 15;

/** The first release that has a kernel for a type, beyond what the opset itself needs. */
export function kernelRelease(operator: string, opset: number, element: string): Release {
  return kernelOf(operator, opset)?.[2][element] ?? OLDEST_RELEASE;
}

function kernelOf(operator: string, opset: number): (typeof KERNELS)[string][number] | undefined {
  const history = Object.hasOwn(KERNELS, operator) ? KERNELS[operator] : [];
  return history.findLast(([since]) => since <= opset);
}

/** The first release that reads a version of an operator set, or of the IR. */
export function versionRelease(domain: string, version: number): Release {
  const known = Object.hasOwn(VERSIONS, domain) ? VERSIONS[domain] : {};
  const isNewer = Object.keys(known).some((each) => Number(each) < version);
  return known[version] ?? (isNewer ? NEWEST_PROBED + 1 : OLDEST_RELEASE);
}

/** What a model has, with the first release that runs it rightly. */
function needsOf(model: Model): Map<string, Release> {
  const needs = new Map([[`IR version ${model.irVersion}`, versionRelease("ir", model.irVersion)]]);
  for (const [domain, version] of model.opsets)
    needs.set(`opset ${version} of ${domain || "ai.onnx"}`, versionRelease(domain, version));
  const [nodes, elements] = [allNodes(model.graph), elementsIn(model)];
  const makers = new Map(nodes.map((node) => [node.outputs[0], node]));
  const local = new Set(model.functions?.map(({ domain }) => domain));
  for (const node of nodes) {
    const operator = operatorOf(node);
    const [, at = 0, late = {}] = kernelOf(operator, model.opsets.get(node.domain) ?? 0) ?? [];
    const element = elements.get(node.inputs[at]) ?? "";
    if (late[element]) needs.set(`${operator} on ${element}`, late[element]);
    if (Object.hasOwn(BY_HAND, operator)) needs.set(operator, BY_HAND[operator]);
    else if (!Object.hasOwn(VERSIONS, node.domain) && !local.has(node.domain))
      needs.set(`${operator}, whose history is not known`, NEWEST_PROBED);
    for (const kind of ["strings", "floats"]) {
      if (node.attributes[`keys_${kind}`] && node.attributes[`values_${kind}`])
        needs.set(`${operator} from ${kind} to ${kind}`, MAPS_TO_SAME_TYPE);
    }
    const before = makers.get(node.inputs[0]);
    if (node.opType === "Cast" && before && isRounding(before, node, elements))
      needs.set("a cast that rounds, followed by another", KEEPS_CASTS);
  }
  return needs;
}

/** Whether a cast loses digits that the next cast, to a wider number, would otherwise get. */
function isRounding(first: GraphNode, next: GraphNode, elements: Map<string, string>): boolean {
  const [from, via, to] = [first.inputs[0], first.outputs[0], next.outputs[0]].map((name) =>
    ["float16", "float", "double"].indexOf(elements.get(name) ?? ""),
  );
  return first.opType === "Cast" && via >= 0 && via < from && via < to;
}

function elementsIn(model: Model): Map<string, string> {
  const elements = new Map<string, string>();
  for (const { inputs, initializers } of allGraphs(model.graph)) {
    for (const { name, type } of inputs)
      if (type?.kind === "tensor" && type.element) elements.set(name, type.element);
    for (const [name, { element }] of initializers) elements.set(name, element);
  }
  for (const [{ outputs }, types] of inferNodeTypes(model)) {
    for (const [at, type] of types.entries())
      if (type?.kind === "tensor" && type.element) elements.set(outputs[at], type.element);
  }
  return elements;
}

/** The model with its earliest release in its metadata. One later than `asked` is refused. */
export function withEarliestRelease(model: Model, asked: string | undefined): Model {
  const needs = [...needsOf(model)];
  const earliest = Math.max(OLDEST_RELEASE, ...needs.map(([, release]) => release));
  const limit = asked === undefined ? earliest : parseRelease(asked);
  const blockers = needs
    .filter(([, release]) => release > limit)
    .map(([what, release]) => ({
      subject: "the graph",
      cause: `has ${what}, which needs ONNX Runtime ${spellRelease(release)}`,
      remedy: laterReleaseRemedy(earliest),
    }));
  if (blockers.length > 0)
    throw new RefusalError(`write ONNX for ONNX Runtime ${spellRelease(limit)}`, blockers);
  const metadata = new Map(model.metadata).set(METADATA.minRuntime, spellRelease(earliest));
  return { ...model, metadata };
}
