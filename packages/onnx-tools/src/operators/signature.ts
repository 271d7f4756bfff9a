import { quote, suggestion } from "@pipeport/errors";
import type { GraphNode, Opsets, ValueType } from "../model.js";
import { plainDomain } from "../node.js";
import type { Signature, Slot } from "./definitions.js";
import { NEWEST_OPSETS, SIGNATURES } from "./signatures.generated.js";

export const NEWEST_VERSIONS: Opsets = new Map(NEWEST_OPSETS);
const built = new Map<string, readonly Signature[]>();

/** Every version of an operator, the oldest first. */
export function historyOf(operator: string): readonly Signature[] {
  if (!built.has(operator) && Object.hasOwn(SIGNATURES, operator))
    built.set(operator, SIGNATURES[operator]());
  return built.get(operator) ?? [];
}

export function signatureOf(operator: string, version: number): Signature | undefined {
  return historyOf(operator).findLast(({ since }) => since <= version);
}

export function knownOperators(): string[] {
  return Object.keys(SIGNATURES);
}

export function versionOf(opsets: Opsets, domain: string): number | undefined {
  return plainDomain(domain) === ""
    ? (opsets.get("") ?? opsets.get("ai.onnx"))
    : opsets.get(domain);
}

export function slotAt(slots: readonly Slot[], at: number): Slot | undefined {
  return slots[at] ?? (slots.at(-1)?.option === "variadic" ? slots.at(-1) : undefined);
}

/** A type without its shape, as the standard spells it. Undefined where a part is unknown. */
export function typeKey(type: ValueType | undefined): string | undefined {
  if (!type || type.kind === "opaque") return undefined;
  // Runtimes make a sparse initializer dense before any node reads it.
  if ("element" in type) return `tensor(${type.element})`;
  const item = typeKey(type.item);
  if (type.kind === "map") return item && `map(${type.key},${item})`;
  return item && `${type.kind === "sequence" ? "seq" : "optional"}(${item})`;
}

/** Each way in which a node's slots and attributes do not fit, as the rest of a sentence. */
export function signatureFaults(node: GraphNode, signature: Signature): string[] {
  return [
    ...slotFaults("input", node.inputs, signature.inputs, signature.leastInputs),
    ...slotFaults("output", node.outputs, signature.outputs, signature.leastOutputs),
    ...attributeFaults(node, signature),
  ];
}

function slotFaults(
  noun: string,
  names: readonly string[],
  slots: readonly Slot[],
  least: number,
): string[] {
  const most = slots.at(-1)?.option === "variadic" ? Number.POSITIVE_INFINITY : slots.length;
  if (names.length < least || names.length > most) {
    const wanted =
      least === most ? least : names.length < least ? `at least ${least}` : `at most ${most}`;
    return [`has ${names.length} ${noun}${names.length === 1 ? "" : "s"}, and takes ${wanted}`];
  }
  return slots
    .filter(({ option }, at) => !option && names[at] === "")
    .map(({ name }) => `leaves its required ${noun} ${name} blank`);
}

function attributeFaults({ opType, attributes }: GraphNode, signature: Signature): string[] {
  const faults = signature.required
    .filter((name) => !Object.hasOwn(attributes, name))
    .map((name) => `lacks the attribute ${quote(name)}`);
  for (const [name, attribute] of Object.entries(attributes)) {
    const kind = attribute.kind === "reference" ? attribute.of : attribute.kind;
    if (Object.hasOwn(signature.attributes, name)) {
      const wanted = signature.attributes[name];
      if (kind !== wanted) faults.push(`has ${quote(name)} as ${kind}, and takes it as ${wanted}`);
      // The standard leaves names with two underscores to runtimes, and any to this one operator.
    } else if (!name.startsWith("__") && opType !== "LayerNormalization") {
      const hint = suggestion(name, Object.keys(signature.attributes)).slice(0, -1);
      faults.push(
        `has the unknown attribute ${quote(name)} (${hint[0].toLowerCase()}${hint.slice(1)})`,
      );
    }
  }
  return faults;
}
