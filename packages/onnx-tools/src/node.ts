import { quote } from "@pipeport/errors";
import type { GraphNode } from "./model.js";
import type { Tensor } from "./tensor.js";

export const ML = "ai.onnx.ml";

/** The standard domain has two spellings. */
export function plainDomain(domain: string): string {
  return domain === "ai.onnx" ? "" : domain;
}

/** "Add", or "ai.onnx.ml.ZipMap". */
export function operatorOf({ domain, opType }: Pick<GraphNode, "domain" | "opType">): string {
  return plainDomain(domain) ? `${domain}.${opType}` : opType;
}

/** A node as a user would look for it. Many have no name, but each output has one writer. */
export function describeNode({ name, opType, outputs }: Omit<GraphNode, "attributes">): string {
  const noun = opType ? `the ${opType} node` : "the node";
  const output = outputs.find(Boolean);
  if (name) return `${noun} ${quote(name)}`;
  return output ? `${noun} that writes ${quote(output)}` : noun;
}

/* Each of these gives undefined where the node has no such attribute of that kind. */

export function numberAttribute({ attributes }: GraphNode, name: string): number | undefined {
  const found = attributes[name];
  return found?.kind === "int" || found?.kind === "float" ? found.value : undefined;
}

export function numbersAttribute(
  { attributes }: GraphNode,
  name: string,
): readonly number[] | undefined {
  const found = attributes[name];
  return found?.kind === "ints" || found?.kind === "floats" ? found.value : undefined;
}

export function textAttribute({ attributes }: GraphNode, name: string): string | undefined {
  const found = attributes[name];
  return found?.kind === "string" ? found.value : undefined;
}

export function textsAttribute(
  { attributes }: GraphNode,
  name: string,
): readonly string[] | undefined {
  const found = attributes[name];
  return found?.kind === "strings" ? found.value : undefined;
}

export function tensorAttribute({ attributes }: GraphNode, name: string): Tensor | undefined {
  const found = attributes[name];
  return found?.kind === "tensor" ? found.value : undefined;
}
