import type { Dimension, ValueType } from "../model.js";
import type { Signature } from "../operators/definitions.js";
import { slotAt, typeKey } from "../operators/signature.js";
import { isElementType } from "../tensor.js";
import { describeValueType } from "../value-type.js";
import type { Inferred, Site } from "./site.js";
import { InferenceError } from "./sizes.js";

export function withoutShape(type: ValueType | undefined): ValueType | undefined {
  if (!type || type.kind === "opaque") return type;
  return "element" in type
    ? { kind: type.kind, element: type.element }
    : { ...type, item: withoutShape(type.item) };
}

export function mapSizes(
  type: ValueType | undefined,
  change: (size: Dimension) => Dimension,
): ValueType | undefined {
  return type && "element" in type ? { ...type, shape: type.shape?.map(change) } : type;
}

/** What holds for a value that has one of two types. */
export function eitherType(
  a: ValueType | undefined,
  b: ValueType | undefined,
): ValueType | undefined {
  if (a?.kind !== "tensor" || b?.kind !== "tensor" || a.shape?.length !== b.shape?.length)
    return withoutShape(a ?? b);
  return {
    kind: "tensor",
    element: a.element,
    shape: a.shape?.map((size, at) => (size === b.shape?.[at] ? size : undefined)),
  };
}

/** Whether no value can have both types. */
export function contradicts(a: ValueType | undefined, b: ValueType | undefined): boolean {
  if (!a || !b || a.kind === "opaque" || b.kind === "opaque") return false;
  if ("element" in a && "element" in b) {
    const [left, right] = [a.shape, b.shape];
    if (a.element !== b.element) return true;
    if (!left || !right) return false;
    const differs = (size: Dimension, at: number): boolean =>
      typeof size === "number" && typeof right[at] === "number" && size !== right[at];
    return left.length !== right.length || left.some(differs);
  }
  if ("element" in a || "element" in b || a.kind !== b.kind) return true;
  return (a.kind === "map" && b.kind === "map" && a.key !== b.key) || contradicts(a.item, b.item);
}

/** All that two types which do not contradict say. A declared symbol wins over an inferred one. */
export function bothTypes(
  declared: ValueType | undefined,
  inferred: ValueType | undefined,
): ValueType | undefined {
  if (declared?.kind !== "tensor" || inferred?.kind !== "tensor") return declared ?? inferred;
  const shape = declared.shape?.map((size, at) => {
    const found = inferred.shape?.[at];
    return typeof found === "number" ? found : (size ?? found);
  });
  return { ...declared, shape: shape ?? inferred.shape };
}

/** Holds a node's inputs and outputs to its signature, and completes the outputs' types from it. */
export function typedOutputs(
  site: Site,
  signature: Signature,
  infer: () => readonly Inferred[],
): (ValueType | undefined)[] {
  const bound = new Map<string, ValueType>();
  const bind = (side: "inputs" | "outputs", at: number, type: ValueType | undefined): void => {
    const [slot, key] = [slotAt(signature[side], at), typeKey(type)];
    if (!slot || !type || !key) return;
    const spelled = (each: ValueType): string => describeValueType(withoutShape(each));
    if (!signature.types[slot.type].includes(key)) {
      throw new InferenceError(
        `cannot have ${spelled(type)} as its ${side.slice(0, -1)} ${slot.name}`,
      );
    }
    if (slot.isMixed) return;
    const earlier = bound.get(slot.type);
    if (earlier && typeKey(earlier) !== key) {
      throw new InferenceError(
        `has ${spelled(earlier)} and ${spelled(type)} where it needs one type`,
      );
    }
    bound.set(slot.type, type);
  };
  for (const at of site.inputs.keys()) bind("inputs", at, site.type(at));
  const inferred = infer();
  return site.node.outputs.map((_, at) => {
    const { type, element, shape } = inferred[at] ?? {};
    const { type: variable = "", isMixed } = slotAt(signature.outputs, at) ?? {};
    const given = element ? ({ kind: "tensor", element } as const) : undefined;
    const found =
      type ??
      given ??
      withoutShape(isMixed ? undefined : bound.get(variable)) ??
      onlyType(signature.types[variable]);
    bind("outputs", at, found);
    return found && "element" in found && !type
      ? { kind: "tensor", element: found.element, shape }
      : found;
  });
}

function onlyType(allowed: readonly string[]): ValueType | undefined {
  const [, element = ""] = /^tensor\((\w+)\)$/.exec(allowed.length === 1 ? allowed[0] : "") ?? [];
  return isElementType(element) ? { kind: "tensor", element } : undefined;
}
