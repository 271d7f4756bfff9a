import type { GraphNode } from "./model.js";
import { type Tensor, tensor } from "./tensor.js";

/** The value of a Constant node, in whichever attribute it is, unless it is sparse. */
export function constantOf({ attributes }: GraphNode): Tensor | undefined {
  const [attribute] = Object.values(attributes);
  switch (attribute?.kind) {
    case "tensor":
      return attribute.value;
    case "int":
      return tensor("int64", attribute.exact?.[0] ?? attribute.value);
    case "ints":
      return tensor("int64", attribute.exact ?? attribute.value);
    case "float":
    case "floats":
      return tensor("float", attribute.value);
    case "string":
    case "strings":
      return tensor("string", attribute.value);
    default:
      return undefined;
  }
}
