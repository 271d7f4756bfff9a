import type { Attribute } from "../model.js";
import { bytesOf, type Tensor } from "../tensor.js";

const ITEMS_SAMPLED = 16;

/** Text that equal tensors share, and that tells most others apart without reading them through. */
export function glance({ element, dims, data }: Tensor): string {
  const length = Math.min(data.length, ITEMS_SAMPLED);
  const sample = Array.from({ length }, (_, at) => data[Math.floor((at * data.length) / length)]);
  return `${element}[${dims}] ${sample}`;
}

/** Whether two tensors hold the same bits. Data in another file counts as different. */
export function sameTensor(a: Tensor, b: Tensor): boolean {
  if (a.external || b.external || glance(a) !== glance(b)) return false;
  if ("buffer" in a.data && "buffer" in b.data)
    return Buffer.compare(bytesOf(a.data), bytesOf(b.data)) === 0;
  return a.data.length === b.data.length && [...a.data].every((text, at) => text === b.data[at]);
}

/** Whether two attributes hold the same value. Graphs, types and the like count as different. */
export function sameAttribute(a: Attribute, b: Attribute | undefined): boolean {
  if (a.kind !== b?.kind || a.exact?.join() !== b.exact?.join()) return false;
  if (a.kind === "tensor" && b.kind === "tensor") return sameTensor(a.value, b.value);
  const [left, right] = [a.value, b.value].map((value): readonly unknown[] =>
    Array.isArray(value) ? value : [value],
  );
  return left.length === right.length && left.every((item, at) => Object.is(item, right[at]));
}
