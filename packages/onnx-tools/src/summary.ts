import type { Attribute, Model } from "./model.js";
import { operatorOf } from "./node.js";
import { bitsOf, byteSize, sizeOf, type Tensor } from "./tensor.js";
import { describeValueType } from "./value-type.js";
import { allNodes } from "./walk.js";
import { allTensors } from "./weights.js";

export interface Summary {
  /** In subgraphs and functions too. */
  readonly nodes: number;
  /** How many nodes each operator has, the most frequent first. */
  readonly operators: Readonly<Record<string, number>>;
  /** The items of every tensor, and of every list of floats, which is where ai.onnx.ml has them. */
  readonly parameters: number;
  readonly parameterBytes: number;
}

export function summarize(model: Model): Summary {
  const nodes = [model.graph, ...(model.functions ?? [])].flatMap(allNodes);
  const counts = new Map<string, number>();
  for (const operator of nodes.map(operatorOf))
    counts.set(operator, (counts.get(operator) ?? 0) + 1);
  const sorted = [...counts].sort(([a, many], [b, more]) => more - many || (a < b ? -1 : 1));
  const tensors = allTensors(model).map(({ value }) => value);
  const total = (sizes: readonly number[]): number => sizes.reduce((sum, size) => sum + size, 0);
  const floats = total(
    nodes.flatMap(({ attributes }) =>
      Object.values(attributes).map(({ kind, value }) => (kind === "floats" ? value.length : 0)),
    ),
  );
  return {
    nodes: nodes.length,
    operators: Object.fromEntries(sorted),
    parameters: total(tensors.map(({ dims }) => sizeOf(dims))) + floats,
    parameterBytes: total(tensors.map(byteSize)) + 4 * floats,
  };
}

const MOST_SHOWN = 8;

function listed(
  items: ArrayLike<number | bigint | string>,
  spell: (item: number | bigint | string) => string,
): string {
  const shown = Array.from({ length: Math.min(items.length, MOST_SHOWN) }, (_, at) =>
    spell(items[at]),
  );
  return `[${shown.join(", ")}${items.length > MOST_SHOWN ? `, ... ${items.length} in all` : ""}]`;
}

const plainly = (item: number | bigint | string): string =>
  typeof item === "string" ? JSON.stringify(item) : String(item);
/** A float has about seven digits, and the rest of a double's are noise. */
const asFloat = (item: number | bigint | string): string =>
  String(Number(Number(item).toPrecision(7)));

/** A tensor's type, and its first items where they are at hand and are plain numbers or text. */
export function describeTensor({ element, dims, data, external }: Tensor): string {
  const type = describeValueType({ kind: "tensor", element, shape: dims });
  if (external) return `${type} in ${external.get("location")}`;
  const isEncoded =
    /float\d|complex/.test(element) || (element !== "string" && bitsOf(element) < 8);
  return isEncoded ? type : `${type} ${listed(data, element === "float" ? asFloat : plainly)}`;
}

/** An attribute's value on one short line. */
export function describeAttribute({ kind, value, exact }: Attribute): string {
  switch (kind) {
    case "int":
    case "string":
      return plainly(exact?.[0] ?? value);
    case "ints":
    case "strings":
      return listed(exact ?? value, plainly);
    case "float":
      return asFloat(value);
    case "floats":
      return listed(value, asFloat);
    case "tensor":
      return describeTensor(value);
    case "graph":
      return `graph of ${value.nodes.length} nodes`;
    case "type":
      return describeValueType(value);
    case "reference":
      return `@${value}`;
    default:
      return kind;
  }
}
