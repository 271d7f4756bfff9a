import { quote } from "@pipeport/errors";
import { numbersOf } from "../inference/site.js";
import type { Graph, Model } from "../model.js";
import { describeNode } from "../node.js";
import { type SparseTensor, sizeOf } from "../tensor.js";
import { allTensors, locate } from "../weights.js";
import type { Finding } from "./dataflow.js";

/** External data must be in a plain file of the model's own folder. */
export function externalDataFaults(model: Model, folder: string): Finding[] {
  return allTensors(model).flatMap(({ name, value }) => {
    if (!value.external) return [];
    const place = locate(value, folder);
    const subject = `the tensor ${quote(name)}`;
    if ("fault" in place) return [{ subject, cause: place.fault }];
    return place.links > 1
      ? [{ subject, cause: "is stored in a file that has several hard links" }]
      : [];
  });
}

export function sparseTensorFaults({ sparseInitializers = new Map(), nodes }: Graph): Finding[] {
  const held = [
    ...[...sparseInitializers].map(([name, value]) => ({
      subject: `the sparse initializer ${quote(name)}`,
      value,
    })),
    ...nodes.flatMap((node) =>
      Object.values(node.attributes).flatMap(({ kind, value }) => {
        const values = kind === "sparseTensor" ? [value] : kind === "sparseTensors" ? value : [];
        return values.map((each) => ({
          subject: `the sparse tensor of ${describeNode(node)}`,
          value: each,
        }));
      }),
    ),
  ];
  return held.flatMap(({ subject, value }) => {
    const cause = sparseFault(value);
    return cause ? [{ subject, cause }] : [];
  });
}

function sparseFault({ dims, values, indices }: SparseTensor): string | undefined {
  const [count] = values.dims;
  if (values.dims.length !== 1) return "needs values of rank 1";
  if (dims.length === 0 || dims.some((size) => size <= 0)) return "needs a shape of positive sizes";
  if (!indices) return count === 0 ? undefined : "has no indices";
  if (indices.element !== "int64") return `has ${indices.element} indices, and needs int64`;
  // An index is either a position in the flattened tensor, or a row of coordinates.
  const bounds = indices.dims.length === 1 ? [sizeOf(dims)] : dims;
  if (![`${count}`, `${count},${dims.length}`].includes(indices.dims.join())) {
    return `has ${count} values, and indices of shape [${indices.dims.join(", ")}]`;
  }
  if (indices.external) return undefined;
  const numbers = numbersOf(indices);
  for (let [at, previous] = [0, -1]; at < count; at++) {
    const index = numbers.slice(at * bounds.length, (at + 1) * bounds.length);
    if (index.some((each, axis) => each < 0 || each >= bounds[axis]))
      return `has the index ${index}, which is out of range`;
    const position = index.reduce((flat, each, axis) => flat * bounds[axis] + each, 0);
    if (position <= previous) return `has the index ${index} out of order`;
    previous = position;
  }
  return undefined;
}
