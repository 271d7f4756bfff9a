import { type Model, operatorOf } from "@pipeport/onnx-tools";

/** The attribute in which each operator lists the texts that it knows. */
const LISTS = new Map([
  ["ai.onnx.ml.LabelEncoder", "keys_strings"],
  ["ai.onnx.ml.OneHotEncoder", "cats_strings"],
  ["ai.onnx.ml.CategoryMapper", "cats_strings"],
]);
const RESHAPERS = ["Identity", "Reshape", "Flatten", "Squeeze", "Unsqueeze"];

/** The texts that the graph looks an input up among. */
export function categoriesOfInput({ graph }: Model, input: string): string[] {
  const aliases = new Set([input]);
  return graph.nodes.flatMap((node) => {
    if (!aliases.has(node.inputs[0])) return [];
    if (RESHAPERS.includes(operatorOf(node))) aliases.add(node.outputs[0]);
    const list = node.attributes[LISTS.get(operatorOf(node)) ?? ""];
    return list?.kind === "strings" ? list.value : [];
  });
}
